import { isDeepEqual } from '../../base/deep-equal';
import { countOf, formatBytes } from '../../base/format';
import { describeFinding } from '../../codegen/migrations/row-findings';
import { findNamed, type Plan, type Rename, renameColumns, type Schema, type Table } from '../../schema/model';
import type { RowFinding } from '../../schema/risk';
import { findTable } from '../../sql/table-names';
import type { TableMove } from './lineage';
import { findingAt, type LintFinding, type LintRule, type RanStatement } from './model';

// What a real database adds to the findings of one statement on one table.

export interface Evidence {
  /** `rows` is exact unless the table is large. */
  size: { rows: number; bytes: number };
  isLarge: boolean;
  /** Absent where the rows were not asked. */
  rows?: readonly RowFinding[];
  /** Statements or files before this one may change the rows, so they need not be as they were seen. */
  stale: boolean;
}

const RULE_OF: Record<RowFinding['kind'], LintRule> = {
  dropped: 'data-loss',
  lost: 'data-loss',
  cut: 'values-cut',
  'not-convertible': 'values-cut',
  null: 'values-cut',
  duplicate: 'rows-refused',
  orphan: 'rows-refused',
  check: 'rows-refused',
};

/** The one statement as a plan that starts from the real table, under the names that it has there. */
export function planOnRealTable(
  { tracked, before, after, columns }: TableMove,
  statement: RanStatement,
  live: Schema,
): Plan | undefined {
  const real = findTable(live, live.tables, tracked.origin ?? '');
  if (!real || !before || before === after) return undefined;
  const holding = (tables: readonly Table[]): Schema => ({
    ...live,
    tables,
    views: [],
    triggers: [],
    routines: [],
    events: [],
    sequences: undefined,
  });
  if (!after) return { before: holding([real]), after: holding([]), renames: [] };

  const present = columns.flatMap((move) => {
    const column = move.before && findNamed(real.columns, move.tracked.origin ?? '');
    return column && move.before ? [{ old: move.before, now: move.after, column }] : [];
  });
  const named = renameColumns(before, new Map(present.map(({ old, column }) => [old.name.toLowerCase(), column.name])));
  const sameEncoding = before.options.collation === after.options.collation;
  // A column that the statement leaves alone is not asked about, even where the real one has drifted.
  const startColumns = present.map(({ old, now, column }) =>
    sameEncoding && isDeepEqual(old, now) ? (findNamed(named.columns, column.name) ?? column) : column,
  );
  const renames = present.flatMap(({ now, column }): Rename[] =>
    now && now.name !== column.name ? [{ kind: 'column', table: real.name, from: column.name, to: now.name }] : [],
  );
  const parents = live.tables.filter(
    (table) => table !== real && after.foreignKeys.some(({ referencedTable }) => referencedTable === table.name),
  );
  // Rows cannot be looked up in a parent that the release has made or renamed.
  const foreignKeys = after.foreignKeys.filter(
    ({ referencedTable, referencedDatabase }) =>
      referencedDatabase ||
      findTable(live, live.tables, referencedTable) ||
      !findTable(live, statement.before.tables, referencedTable),
  );
  return {
    before: holding([{ ...named, name: real.name, columns: startColumns }, ...parents]),
    after: holding([{ ...after, name: real.name, foreignKeys }, ...parents]),
    renames,
  };
}

function suffers({ count, error }: RowFinding): boolean {
  return count > 0 || error !== undefined;
}

function describeRows(rows: readonly RowFinding[], stale: boolean): string {
  const found = rows.map((row) => describeFinding(row).replace(/\.?$/, '.')).join(' ');
  return `In the table ${found}${stale ? ' Earlier statements may change those rows.' : ''}`;
}

function describeSize({ size, isLarge }: Evidence): string {
  return `The table has ${isLarge ? 'about ' : ''}${countOf(size.rows, 'row')} (${formatBytes(size.bytes)}).`;
}

function weighed(finding: LintFinding, evidence: Evidence): LintFinding {
  const { size, isLarge, stale } = evidence;
  const adding = (sentence: string, more: Partial<LintFinding> = {}): LintFinding => ({
    ...finding,
    message: `${finding.message} ${sentence}`,
    size,
    ...more,
  });
  if (finding.rule === 'blocks-writes') return adding(describeSize(evidence), isLarge ? {} : { level: 'warning' });
  const asked = evidence.rows?.filter(({ kind }) => RULE_OF[kind] === finding.rule) ?? [];
  const rows = asked.filter(suffers);
  if (rows.length > 0) return adding(describeRows(rows, stale), { rows });
  const isClear = evidence.rows !== undefined && !stale && (asked.length > 0 || size.rows === 0);
  return isClear
    ? adding('No row in the database is affected at present.', { level: 'warning' })
    : adding(describeSize(evidence));
}

/** `findings` are those of this statement on this table. Evidence can lower their level, and can add to them. */
export function withEvidence(
  findings: readonly LintFinding[],
  statement: RanStatement,
  move: TableMove,
  evidence: Evidence,
): LintFinding[] {
  const { size, stale } = evidence;
  const table = move.before?.name;
  const result = findings.map((finding) => weighed(finding, evidence));
  const refused = evidence.rows?.filter((row) => RULE_OF[row.kind] === 'rows-refused' && suffers(row)) ?? [];
  if (refused.length > 0) {
    const isCertain = !stale && refused.some(({ count }) => count > 0);
    const message = `The statement ${isCertain ? 'would' : 'may'} fail. ${describeRows(refused, stale)}`;
    result.push({
      ...findingAt(statement, 'rows-refused', isCertain ? 'error' : 'warning', message, table),
      size,
      rows: refused,
    });
  }
  if (move.update?.everyRow && evidence.isLarge) {
    const message = `Every row of ${table} is locked until this statement ends. ${describeSize(evidence)}`;
    result.push({ ...findingAt(statement, 'blocks-writes', 'error', message, table), size });
  }
  return result;
}
