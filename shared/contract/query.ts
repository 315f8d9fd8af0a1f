import { z } from 'zod';
import type { ErrorInfo } from '../base/error';
import type { Cell, ResultColumn } from '../rows/cell';
import { RowEdits } from '../rows/edits';
import { type Filter, RowChoice } from '../rows/filters';
import { type Cursor, PageRequest, Sort } from '../rows/paging';
import type { ForeignLink, TableFacts } from '../rows/table-facts';
import type { PlanStep } from '../sql/explain/plan';
import { Parameter } from '../sql/parameters';
import type { SqlMode } from '../sql/quote';
import { event, route, typed } from './route';

/** What one run may send to the window. The rest is cut, and can be exported. */
export const MAX_RESULT_ROWS = 200_000;
export const MAX_RESULT_BYTES = 128 * 1024 * 1024;
export const FETCH_ROWS = 1000;

const nothing = z.strictObject({});
const bySession = z.strictObject({ sessionId: z.string() });

/** The database applies when the session opens; after that the session follows USE. */
export const SessionTarget = bySession.extend({ connectionId: z.string(), database: z.string().optional() });
export type SessionTarget = z.infer<typeof SessionTarget>;

export interface SessionState {
  database: string | null;
  transaction: 'none' | 'open' | 'lost';
  autocommit: boolean;
  mode: SqlMode;
  /** As `@@time_zone` has it, and with SYSTEM spelt out. */
  timeZone: string;
  timeZoneLabel: string;
}

export const openSession = route('query.openSession', { input: SessionTarget, output: typed<SessionState>() });
export const closeSession = route('query.closeSession', { input: bySession, output: typed<void>() });

/** Asks nothing of the server. Null when the session has not been opened. */
export const sessionState = route('query.sessionState', { input: bySession, output: typed<SessionState | null>() });

export const SessionAction = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.enum(['commit', 'rollback']) }),
  z.strictObject({ kind: z.literal('autocommit'), on: z.boolean() }),
  z.strictObject({ kind: z.literal('use'), database: z.string() }),
]);
export type SessionAction = z.infer<typeof SessionAction>;

export const controlSession = route('query.controlSession', {
  input: z.strictObject({ target: SessionTarget, action: SessionAction }),
  output: typed<SessionState>(),
});

export interface ServerWarning {
  level: string;
  code: string;
  message: string;
}

export type RunEvent =
  /** Offsets are within the script. */
  | { kind: 'statement'; start: number; end: number; vertical?: boolean }
  | {
      kind: 'columns';
      columns: ResultColumn[];
      /** Why the statement's shape rules out editing, if it does. */
      refusal?: string;
      /** Otherwise, what the statement calls each thing that it selects from, in its order. */
      tables?: string[];
      /** Running it again changes nothing. */
      repeatable: boolean;
      /** Another session might get other rows: this one has done more than read, or is in a transaction. */
      sessionBound: boolean;
      /** Names the session's state at this moment, for an export to check. */
      revision: string;
      timeZone: string;
      /** As it was sent, with its parameters bound. */
      sql: string;
      database: string | null;
    }
  | { kind: 'rows'; rows: Cell[][] }
  /** The server has more rows and is held until `fetchMore`. */
  | { kind: 'waiting'; ms: number }
  | { kind: 'result-end'; cut: boolean; full: boolean }
  | {
      kind: 'done';
      ms: number;
      affectedRows: number;
      insertId: string;
      info: string;
      warnings: ServerWarning[];
      error?: ErrorInfo;
    };

export const RunRequest = z.strictObject({
  target: SessionTarget,
  script: z.string(),
  /** The DELIMITER in force where the script begins. */
  delimiter: z.string().min(1).default(';'),
  parameters: z.array(Parameter).default([]),
  continueOnError: z.boolean().default(false),
  /** How many rows of each result to read before holding or cutting it. */
  rows: z.number().int().min(1).max(MAX_RESULT_ROWS).default(FETCH_ROWS),
  /** The script's file, beside which LOAD DATA LOCAL looks for a relative name. */
  path: z.string().optional(),
});
export type RunRequest = z.infer<typeof RunRequest>;

/** Stays open while a result is held. */
export const runScript = route('query.run', {
  input: RunRequest,
  output: typed<{ state: SessionState; stoppedEarly: boolean; declined: boolean }>(),
  progress: typed<RunEvent[]>(),
});

export const fetchMore = route('query.fetchMore', {
  input: bySession.extend({ rows: z.number().int().min(1).max(MAX_RESULT_ROWS) }),
  output: typed<void>(),
});

/** Kills the running statement, or lets go of a held result. */
export const cancelRun = route('query.cancel', { input: bySession, output: typed<void>() });

/** Drops the session's connection without waiting for the server. */
export const abandonSession = route('query.abandon', { input: bySession, output: typed<void>() });

export const explainStatement = route('query.explain', {
  input: z.strictObject({
    target: SessionTarget,
    sql: z.string(),
    parameters: z.array(Parameter).default([]),
    analyse: z.boolean(),
  }),
  output: typed<{ plan: PlanStep; text: string }>(),
});

const inDatabase = z.strictObject({ connectionId: z.string(), database: z.string() });
const TableRef = inDatabase.extend({ table: z.string() });
export type TableRef = z.infer<typeof TableRef>;

export const foreignLinks = route('query.foreignLinks', { input: inDatabase, output: typed<ForeignLink[]>() });
export const describeTable = route('query.describeTable', { input: TableRef, output: typed<TableFacts>() });

export const BrowseRequest = TableRef.extend({
  choice: RowChoice,
  sort: z.array(Sort).max(16),
  page: PageRequest,
  size: z.number().int().min(1).max(5000),
});
export type BrowseRequest = z.infer<typeof BrowseRequest>;

export interface TablePage {
  facts: TableFacts;
  columns: ResultColumn[];
  rows: Cell[][];
  /** Present where there are rows on that side. */
  before?: Cursor;
  after?: Cursor;
  /** The same rows in the same order, without paging. */
  sql: string;
  timeZone: string;
  /** With SYSTEM spelt out. Only where a column is a TIMESTAMP, which the zone changes. */
  timeZoneLabel?: string;
  ms: number;
}

export const browseTable = route('query.browse', { input: BrowseRequest, output: typed<TablePage>() });
export const countRows = route('query.countRows', {
  input: TableRef.extend({ choice: RowChoice }),
  output: typed<number>(),
});

/** Rows that a foreign key could point at, with a column that describes each. */
export const lookUpChoices = route('query.lookUpChoices', {
  input: TableRef.extend({ columns: z.array(z.string()).min(1), search: z.string() }),
  output: typed<{ values: string[]; label: string }[]>(),
});

/** The rows of one table that point at a row, or why they could not be counted. */
export interface ReferringRows {
  from: ForeignLink['from'];
  filters?: Filter[];
  count?: number;
  /** Counting stopped at `count`. */
  more?: boolean;
  problem?: string;
}

export const referringRows = route('query.referringRows', {
  input: TableRef.extend({ row: z.array(z.strictObject({ column: z.string(), value: z.string().nullable() })) }),
  output: typed<ReferringRows[]>(),
});

/** `sessionId` names the editor session that the rows were read in, if any. The edits join its transaction. */
const EditRequest = z.strictObject({ edits: RowEdits, sessionId: z.string().optional() });

export interface EditPreview {
  statements: string[];
  /** False also through a view, whose tables are not known. */
  transactional: boolean;
  throughView: boolean;
  /** The edits would wait for the editor session's Commit. */
  inTransaction: boolean;
}

export const previewEdits = route('query.previewEdits', {
  /** `refuseGuesses` refuses a text that the server would read as another value, such as a two-digit year. */
  input: EditRequest.extend({ refuseGuesses: z.boolean().optional() }),
  output: typed<EditPreview>(),
});
export const saveEdits = route('query.saveEdits', {
  /** With `inTransaction`, as the preview said, the edits are refused rather than committed. */
  input: EditRequest.extend({ inTransaction: z.boolean().optional() }),
  output: typed<void>(),
});

export const HistoryEntry = z.object({
  sql: z.string(),
  connection: z.string(),
  database: z.string().nullable(),
  /** Milliseconds since 1970. */
  at: z.number(),
  failed: z.boolean(),
  cancelled: z.boolean().optional(),
});
export type HistoryEntry = z.infer<typeof HistoryEntry>;

export const SavedQuery = z.object({ name: z.string().trim().min(1).max(200), sql: z.string() });
export type SavedQuery = z.infer<typeof SavedQuery>;

export const libraryChanged = event('query.libraryChanged', typed<null>());

export const searchHistory = route('query.searchHistory', {
  input: z.strictObject({ search: z.string() }),
  output: typed<HistoryEntry[]>(),
});
export const clearHistory = route('query.clearHistory', { input: nothing, output: typed<void>() });
export const listSavedQueries = route('query.listSaved', { input: nothing, output: typed<SavedQuery[]>() });
export const saveQuery = route('query.saveQuery', { input: SavedQuery, output: typed<void>() });
export const deleteSavedQuery = route('query.deleteSaved', {
  input: z.strictObject({ name: z.string() }),
  output: typed<void>(),
});

/** A script's file, and how to write it back as it was. */
export const ScriptFile = z.strictObject({
  path: z.string().min(1),
  encoding: z.string(),
  bom: z.boolean(),
  lineEnd: z.enum(['\n', '\r\n', '\r']),
  /** When it was last read or written here; absent for a place that the user has just chosen. */
  modified: z.number().optional(),
});
export type ScriptFile = z.infer<typeof ScriptFile>;

export const readScript = route('query.readScript', {
  input: z.strictObject({ path: z.string().min(1), encoding: z.string().optional() }),
  output: typed<{ text: string; file: ScriptFile; guessed: boolean }>(),
});
export const writeScript = route('query.writeScript', {
  input: z.strictObject({ text: z.string(), file: ScriptFile }),
  output: typed<ScriptFile>(),
});
