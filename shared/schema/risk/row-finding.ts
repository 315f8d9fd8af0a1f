export interface RowFinding {
  kind: 'cut' | 'not-convertible' | 'null' | 'duplicate' | 'orphan' | 'check' | 'dropped';
  /** Named as it is now. */
  table: string;
  /** What was looked for, to follow the count: `rows whose title would be cut to varchar(10)`. */
  description: string;
  /** Zero when the rows are fine. */
  count: number;
  examples: { columns: string[]; rows: (string | null)[][] };
  /** The query that lists the rows. */
  sql: string;
  /** Why the rows could not be checked; the count then means nothing. */
  error?: string;
}
