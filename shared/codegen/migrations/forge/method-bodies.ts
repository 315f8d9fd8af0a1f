import type { Change, Plan, Table } from '../../../schema/model';
import { allowingZeroDates, changeSql, meetsZeroDates } from '../../../schema/plan';
import { has } from '../../../sql/capabilities';
import type { Direction, MigrationDraft } from '../formats/format';
import { alterTableSteps } from './alter-table';
import { createTableSteps } from './create-table';
import { call, type Dialect, type ForgeContext, rawSteps, type Step } from './dialect';
import { forgeTableName } from './keys';
import { phpBody } from './php-body';
import { tableNames } from './table-names';

/** A table that states no encoding takes its database's, where Forge would give it the project's. */
function withDatabaseEncoding(table: Table, { before, after }: Plan): Table {
  const { charset, collation } = before.charset ? before : after;
  if (table.options.charset || table.options.collation || !charset) return table;
  return { ...table, options: { ...table.options, charset, collation } };
}

function forgeSteps(change: Change, plan: Plan, context: ForgeContext): Step[] | undefined {
  switch (change.kind) {
    case 'create-table':
      return createTableSteps(withDatabaseEncoding(change.table, plan), context);
    case 'alter-table':
      return alterTableSteps(change, context);
    case 'drop-table': {
      const name = forgeTableName(change.table.name, context);
      const { prefix } = context.settings;
      // CodeIgniter 4 takes a leading prefix off the name, and would drop another table.
      return name === undefined || (prefix && name.startsWith(prefix)) ? undefined : [call('dropTable', name)];
    }
    case 'rename-table': {
      const [from, to] = [change.from, change.to].map((name) => forgeTableName(name, context));
      return from === undefined || to === undefined ? undefined : [call('renameTable', from, to)];
    }
    default:
      return undefined;
  }
}

/** The insides of `up()` and `down()`: Forge calls wherever Forge can say the thing, and raw SQL for the rest. */
export function methodBodies(draft: MigrationDraft, dialect: Dialect): { up: string; down: string } {
  const { plan, settings } = draft;
  const context = { dialect, settings, tables: tableNames(plan, settings) };
  const stepsOf = (change: Change): Step[] =>
    forgeSteps(change, plan, context) ??
    changeSql(change, context.tables.sqlOptions).map((sql) => ({ kind: 'sql', sql, keepLayout: true }));
  // A project may run in strict mode, in which MySQL refuses zero dates.
  const refusesZeroDates = has(context.tables.sqlOptions.vendor, 'refusesZeroDates');
  const body = ({ comments, changes }: Direction): string =>
    phpBody(
      comments,
      allowingZeroDates(
        changes,
        (change) => refusesZeroDates && meetsZeroDates(change, changes),
        stepsOf,
        (sql) => rawSteps([sql]),
      ).filter(({ length }) => length > 0),
      dialect,
    );
  return { up: body(draft.up), down: body(draft.down) };
}
