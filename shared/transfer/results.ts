/** What the user should know about how something was done, a sentence each. */
export interface Noted {
  notes: string[];
}

export interface ImportResult extends Noted {
  /** Rows inserted, or matched to an existing row when duplicates are updated. */
  imported: number;
  /** The part of `imported` that changed an existing row. */
  updated: number;
  skipped: number;
  rejected: number;
}

export interface WrittenResult extends Noted {
  rows: number;
  bytes: number;
}

export interface DumpResult extends WrittenResult {
  tables: number;
  /** Views, triggers, routines and events. */
  objects: number;
  /** Given when there are several. */
  databases?: number;
  accounts?: number;
  /** Of the rows that were written, where they were asked for. */
  checksums?: TableChecksum[];
}

/** Equal for two tables with the same rows, in whatever order and on whichever server. */
export interface TableChecksum {
  database: string;
  table: string;
  rows: number;
  sum: string;
}

export type CopyResult = Omit<DumpResult, 'bytes'>;

export interface RowDifference {
  action: 'insert' | 'update' | 'delete';
  key: string;
  /** Values are cut short. For an update, only the columns that differ. */
  cells: { column: string; from?: string | null; to?: string | null }[];
}

export interface CompareResult extends Noted {
  key: string[];
  same: number;
  counts: Record<RowDifference['action'], number>;
  chunks: number;
  differentChunks: number;
  /** The first few hundred. */
  differences: RowDifference[];
  /** Absent when it is too long to show. */
  script?: string;
}
