import { has } from '../../sql/capabilities';
import type { Change, Column, TableEdit, Vendor } from '../model';

// MySQL's default mode refuses a zero date in a definition, in a new column's rows, and in any row that it copies.

/** TRADITIONAL would bring the other two back. Strictness stays as it is. */
const ALLOW_ZERO_DATES =
  "SET @previous_sql_mode = @@sql_mode, sql_mode = REPLACE(REPLACE(REPLACE(@@sql_mode, 'NO_ZERO_DATE', ''), 'NO_ZERO_IN_DATE', ''), 'TRADITIONAL', '')";
export const RESTORE_MODE = 'SET sql_mode = @previous_sql_mode';

const NEVER_COPIES = new Set<TableEdit['kind']>([
  'drop-check',
  'drop-foreign-key',
  'rename-index',
  'set-index-visibility',
]);

function holdsDates({ type }: Column): boolean {
  return /^(date|datetime|timestamp)$/.test(type.name);
}

function hasZeroDefault(column: Column): boolean {
  const { default: value } = column;
  return holdsDates(column) && value.kind === 'literal' && /^0+$|^\d+-(0+-|\d+-0+\b)/.test(value.value);
}

/** Whether the rows that a table has when this column is added get a zero date. */
function startsAtZero(column: Column): boolean {
  return holdsDates(column) && !column.nullable && !column.generated && column.default.kind === 'none';
}

/** Whether the definitions alone show that the change meets a zero date. */
function makesZeroDates(change: Change): boolean {
  if (change.kind === 'create-table') return change.table.columns.some(hasZeroDefault);
  if (change.kind !== 'alter-table') return false;
  return (
    change.edits.some((edit) => edit.kind === 'add-column' && startsAtZero(edit.column)) ||
    [...change.before.columns, ...change.after.columns].some(hasZeroDefault)
  );
}

function mayCopyRows(edit: TableEdit): boolean {
  if (edit.kind === 'add-column') return !!edit.column.generated || edit.column.default.kind === 'expression';
  if (edit.kind === 'add-index') return edit.index.kind !== 'plain' && edit.index.kind !== 'unique';
  if (edit.kind === 'drop-index') return edit.index.kind === 'primary' || edit.index.kind === 'unique';
  return !NEVER_COPIES.has(edit.kind);
}

/** Whether the change may copy rows, of which an old one may hold a zero date. */
function mayCopyZeroDates(change: Change): boolean {
  if (change.kind !== 'alter-table' || !change.before.columns.some(holdsDates)) return false;
  // A table with a FULLTEXT key is copied wherever another would be rebuilt in place.
  return change.edits.some(mayCopyRows) || change.before.indexes.some(({ kind }) => kind === 'fulltext');
}

/** Whether the definitions show a zero date, in this change or in rows that it copies while another has them there. */
export function meetsZeroDates(change: Change, all: readonly Change[]): boolean {
  if (makesZeroDates(change)) return true;
  if (change.kind !== 'alter-table' || !change.before.columns.some(startsAtZero) || !mayCopyZeroDates(change))
    return false;
  const addsOrDrops = (edit: TableEdit): boolean => 'column' in edit && startsAtZero(edit.column);
  return all.some(
    (other) =>
      other !== change &&
      other.kind === 'alter-table' &&
      other.after.name === change.after.name &&
      other.edits.some(addsOrDrops),
  );
}

/** Whether the change needs zero dates allowed, in a session that has the server's default mode. */
export function needsZeroDates(change: Change, all: readonly Change[], vendor: Vendor | undefined): boolean {
  if (vendor === undefined) return meetsZeroDates(change, all);
  return has(vendor, 'refusesZeroDates') && (makesZeroDates(change) || mayCopyZeroDates(change));
}

/**
 * The parts of each change, with zero dates allowed from the first change that `needs` them to the last. Only
 * changes to tables lie between those, so no stored program takes on the mode.
 */
export function allowingZeroDates<Part>(
  changes: readonly Change[],
  needs: (change: Change) => boolean,
  partOf: (change: Change) => Part,
  partOfSql: (sql: string) => Part,
): Part[] {
  const [first, last] = [changes.findIndex(needs), changes.findLastIndex(needs)];
  return changes.flatMap((change, at) => [
    ...(at === first ? [partOfSql(ALLOW_ZERO_DATES)] : []),
    partOf(change),
    ...(at === last ? [partOfSql(RESTORE_MODE)] : []),
  ]);
}
