export interface RowFinding {
  kind: 'cut' | 'not-convertible' | 'null' | 'duplicate' | 'orphan' | 'check' | 'dropped' | 'lost';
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
  /** How many values the server converted. */
  tried?: number;
  /** What the value of each example becomes; `false` where the server refuses it. */
  becomes?: (string | null | false)[];
  /** The server's reason for refusing some of the rows. */
  refusal?: string;
  /** The search for refused rows stopped early. */
  atLeast?: true;
  /** Where the values were converted, if not on their own server. */
  note?: string;
}

/** Made-up values of one column that read differently, or rows that are gone when there is no `column`. */
export interface ValueChange {
  /** Named as they are before. */
  table: string;
  column?: string;
  after: 'up' | 'down';
  count: number;
  /** The risk report named it beforehand. */
  named: boolean;
  examples: { before: string | null; after: string | null }[];
}

/** What became of the boundary rows in a rehearsal. */
export interface MadeUpRows {
  /** Distinct values, added up over the columns. */
  tried: number;
  changes: ValueChange[];
  /** What the server refused and what could not be tried, as sentences. */
  notes: string[];
  /** Some table got no rows, or no set of rows went both up and down. */
  incomplete?: true;
}
