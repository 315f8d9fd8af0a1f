import { countOf } from '../../base/format';
import type { MadeUpRows, RowFinding, ValueChange } from '../../schema/risk';

// The words of a rehearsal's verdict, for the window and the command line alike.

/** `post.title: 2 values read differently after up`. */
export function describeValueChange({ table, column, after, count }: ValueChange): string {
  if (column === undefined) return `${table}: ${countOf(count, 'row is', 'rows are')} gone after ${after}`;
  return `${table}.${column}: ${countOf(count, 'value reads', 'values read')} differently after ${after}`;
}

export function describeMadeUpRows(rows: MadeUpRows | undefined): string {
  if (!rows) return 'none needed, as no existing table is altered.';
  const { tried, changes, notes, incomplete } = rows;
  const kept = incomplete ? 'none read differently' : 'all read the same after up and after down';
  const outcome = changes.length > 0 ? 'some read differently' : kept;
  return [tried > 0 ? `${countOf(tried, 'value')} tried, and ${outcome}.` : 'none could be tried.', ...notes].join(' ');
}

export function describeRealRows(findings: readonly RowFinding[] | undefined): string {
  if (!findings) return 'not checked.';
  const tried = findings.reduce((sum, finding) => sum + (finding.tried ?? 0), 0);
  const hits = findings.filter(({ count }) => count > 0).length;
  const failures = findings.filter(({ error }) => error).length;
  const parts = [
    tried > 0 && `${countOf(tried, 'value')} tried`,
    hits > 0 && `${countOf(hits, 'check')} found rows in the way`,
    failures > 0 && `${countOf(failures, 'check')} could not be made`,
    hits + failures === 0 && 'none in the way',
  ];
  return `${parts.filter(Boolean).join(', and ')}.`;
}

/** What keeps a pass from being a clean one, to follow "Rehearsal passed". */
export function reservationOf(rows: MadeUpRows | undefined, findings: readonly RowFinding[] = []): string | undefined {
  // Dropping a column or a table is asked for in so many words.
  if (findings.some(({ count, kind }) => count > 0 && kind !== 'dropped'))
    return 'for the schema, but real rows are in the way';
  if (rows?.changes.length) return 'for the schema, but values can change';
  if (rows?.incomplete || findings.some(({ error }) => error)) return 'for the schema, but not all rows could be tried';
  return undefined;
}
