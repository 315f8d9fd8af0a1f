import type { Table, Trigger } from '@shared/schema/model';
import type { AlterStatement } from '@shared/sql/alter-statement';
import { has } from '@shared/sql/capabilities';
import type { Flavor } from '@shared/sql/flavor';
import { toolCanName } from './tool';

export const NAMED_CHECK = 'it has a named CHECK, which this server cannot move to a copy under the same name';

export function describeObstacle(table: string, obstacle: string): string {
  return `${table} cannot be altered through a copy: ${obstacle}.`;
}

export function tableObstacle(table: Table): string | undefined {
  if (table.options.engine?.toLowerCase() !== 'innodb') return 'only InnoDB keeps a table and its copy in step';
  if (table.options.systemVersioned) return "a copy would lack the rows' history";
  const hidden = table.unsupported ?? table.columns.find(({ blindSpot }) => blindSpot)?.name;
  return hidden && `part of its definition cannot be repeated exactly (${hidden})`;
}

export function statementObstacle(
  statement: AlterStatement,
  { database, table }: { database: string; table: string },
): string | undefined {
  if (statement.on('', new Map()).includes('\uFFFD')) return 'the statement is not in UTF-8';
  if (statement.ignoresErrors) return 'ALTER IGNORE drops rows';
  if (statement.renamesTable) return 'the same statement renames it';
  return [database, table].every(toolCanName) ? undefined : 'pt-online-schema-change cannot be given its name';
}

export function swapObstacle(flavor: Flavor, [trigger]: Trigger[]): string | undefined {
  if (!trigger || has(flavor, 'renamesLockedTables')) return undefined;
  return `on this server its trigger ${trigger.name} would miss the writes made during the swap`;
}
