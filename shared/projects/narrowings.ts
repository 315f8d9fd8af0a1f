import { renamesMembers } from '../refactor';
import { type Change, findNamed, type Plan, type Table } from '../schema/model';
import { lossesOf, type RowFinding } from '../schema/risk';

/** Whether a column stays while its values can change. Outside strict mode the server cuts those that do not fit. */
export function mayCutValues(change: Change): boolean {
  return (
    change.kind === 'alter-table' &&
    lossesOf({ ...change, edits: change.edits.filter(({ kind }) => kind === 'modify-column') }).length > 0
  );
}

/**
 * What a plan does to the columns of one table, named as it is afterwards. Nothing for a table that is new. Members
 * whose rows `lastUpdate` has renamed are left as they were, since those rows are no longer in the way.
 */
export function columnsPlanOf({ before, after, renames }: Plan, name: string, lastUpdate = ''): Plan | undefined {
  const own = renames.filter((each) => (each.kind === 'table' ? each.to : each.table) === name);
  const origin = own.find(({ kind }) => kind === 'table')?.from ?? name;
  const [old, now] = [findNamed(before.tables, origin), findNamed(after.tables, name)];
  if (!old || !now) return undefined;
  const columns = now.columns.map((column) => {
    const from = own.find((each) => each.kind === 'column' && each.to === column.name)?.from;
    const was = findNamed(old.columns, from ?? column.name);
    return was && renamesMembers(lastUpdate, now, was, column) ? { ...column, type: was.type } : column;
  });
  const { vendor, charset, collation, lowerCaseTableNames } = before;
  const holding = (table: Table): Plan['before'] => ({
    ...{ vendor, charset, collation, lowerCaseTableNames, views: [], triggers: [], routines: [], events: [] },
    tables: [
      { ...table, indexes: table.indexes.filter(({ kind }) => kind === 'primary'), foreignKeys: [], checks: [] },
    ],
  });
  return { before: holding(old), after: holding({ ...now, columns }), renames: own };
}

export function concernsValues({ kind }: RowFinding): boolean {
  return kind === 'cut' || kind === 'not-convertible' || kind === 'null' || kind === 'lost';
}

/** Whether the real rows have shown that no value changes. A check that could not be made has not. */
export function keepsEveryValue(findings: readonly RowFinding[]): boolean {
  return !findings.some((finding) => concernsValues(finding) && (finding.count > 0 || finding.error));
}
