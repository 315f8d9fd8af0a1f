import { z } from 'zod';
import type { ErrorInfo } from '../base/error';
import type { Table } from '../schema/model';
import { Duplicates, ExportFormat, FieldMapping, ImportFormat, NewColumn } from '../transfer/options';
import type { CompareResult, CopyResult, DumpResult, ImportResult, Noted, WrittenResult } from '../transfer/results';
import type { SourceRow } from '../transfer/source-row';
import type { Spelling } from '../transfer/spelling';
import { route, typed } from './route';

const name = z.string().min(1);
const count = z.number().int().nonnegative();
const Place = z.strictObject({ connectionId: name, database: name });
export type Place = z.infer<typeof Place>;
const TablePlace = Place.extend({ table: name });
export type TablePlace = z.infer<typeof TablePlace>;

export interface TransferProgress {
  /** What is going on: "Importing", "Dumping post". */
  step: string;
  done: number;
  unit: 'row' | 'statement';
  /** From 0 to 1, where the total is known or estimated. */
  fraction?: number;
}

const progress = typed<TransferProgress>();

/** Whatever is left out is detected. */
export const ImportFile = z.strictObject({
  path: name,
  format: ImportFormat.optional(),
  encoding: name.optional(),
  separator: z.string().length(1).optional(),
  sheet: name.optional(),
  /** 0 says that there is no header. */
  headerLine: count.optional(),
  /** How many rows, from the header's line on, are joined into the names. */
  headerRows: count.min(1).max(10).optional(),
  firstLine: count.optional(),
  footerRows: count.max(1000).optional(),
  /** What becomes of totals and subtotals. Without it, one is a question. */
  totals: z.enum(['skip', 'keep']).optional(),
  /** Take the saved results of formulas even from a workbook that was never calculated. */
  uncalculated: z.boolean().optional(),
  nullText: z.array(z.string()).optional(),
  /** Keep outer spaces, leading apostrophes and the word NULL as they are. */
  verbatim: z.boolean().optional(),
  /** The escapes of `mariadb --batch` and INTO OUTFILE, in place of quotes. */
  backslashEscapes: z.boolean().optional(),
  decimal: z.enum(['point', 'comma']).optional(),
  dateOrder: z.enum(['dmy', 'mdy']).optional(),
});
export type ImportFile = z.infer<typeof ImportFile>;

export interface InspectedField {
  /** The column that would hold all its values. */
  suggested: NewColumn;
  spelling: Spelling;
  /** A question that must be answered before the field is read as numbers or dates. */
  ambiguity?: ErrorInfo;
  /** Why it is text although most of its values are not. */
  mixed?: string;
}

export interface Inspection extends Noted {
  format: ImportFormat;
  encoding?: string;
  separator?: string;
  sheets?: string[];
  fields: InspectedField[];
  rows: number;
  sample: SourceRow[];
  /** The existing table that was asked about. */
  table?: Table;
}

export const inspectImport = route('transfer.inspectImport', {
  input: z.strictObject({ file: ImportFile, into: TablePlace.optional() }),
  output: typed<Inspection>(),
  progress,
});

export const ImportRequest = TablePlace.extend({
  file: ImportFile,
  /** Creates the table with these columns. */
  create: z.array(NewColumn).min(1).optional(),
  /** For an existing table. Without it, fields go to the columns of the same name. */
  mapping: z.array(FieldMapping).min(1).optional(),
  /** Exceptions to matching by name. */
  rename: z.array(FieldMapping).optional(),
  duplicates: Duplicates.default('error'),
  /** Without it, one bad row stops the import and nothing is kept. */
  rejectsPath: name.optional(),
});
export type ImportRequest = z.infer<typeof ImportRequest>;

export const importRows = route('transfer.import', { input: ImportRequest, output: typed<ImportResult>(), progress });

/** The editor tab whose result is exported, as its `columns` event described it. */
export const ResultOrigin = z.strictObject({
  sessionId: z.string(),
  revision: z.string(),
  sessionBound: z.boolean(),
  /** The tab showed at least one row. */
  hadRows: z.boolean(),
});
export type ResultOrigin = z.infer<typeof ResultOrigin>;

export const ExportRequest = z.strictObject({
  connectionId: name,
  database: name.optional(),
  /** With `sql`, the name that INSERT statements and seeders use. */
  table: name.optional(),
  sql: name.optional(),
  origin: ResultOrigin.optional(),
  path: name,
  format: ExportFormat,
  header: z.boolean().optional(),
  separator: z.string().length(1).optional(),
  /** A byte-order mark, without which Excel misreads UTF-8. */
  bom: z.boolean().optional(),
  guardFormulas: z.boolean().optional(),
  /** Binary values that hold UTF-8 text are written as that text. SQL and seeders always get the bytes. */
  bytesAsText: z.boolean().optional(),
});
export type ExportRequest = z.infer<typeof ExportRequest>;

export const exportRows = route('transfer.export', { input: ExportRequest, output: typed<WrittenResult>(), progress });

/** A table's first rows, with long values cut. */
export const previewExport = route('transfer.previewExport', {
  input: TablePlace,
  output: typed<{ columns: string[]; rows: (string | null)[][] }>(),
});

export const Contents = z.enum(['all', 'structure', 'data']);
export type Contents = z.infer<typeof Contents>;

const Selection = {
  /** Tables and views. Without it: all of them, and the routines and events too. */
  tables: z.array(name).min(1).optional(),
  contents: Contents.default('all'),
};

export const DumpRequest = Place.extend({
  ...Selection,
  /** Gzipped when it ends in `.gz`. */
  path: name,
  keepDefiners: z.boolean().default(true),
  /** Further databases, from the same snapshot. The file then creates and enters each. */
  moreDatabases: z.array(name).optional(),
  /** Only the rows that meet a condition. Without `database`, the table is in the first. */
  where: z.array(z.strictObject({ database: name.optional(), table: name, condition: name })).optional(),
  /** With their grants and password hashes: those that have to do with the databases, or all. */
  accounts: z.enum(['related', 'all']).optional(),
  /** Adds `checksums` to the result. */
  checksums: z.boolean().optional(),
});
export type DumpRequest = z.infer<typeof DumpRequest>;

export const dumpDatabase = route('transfer.dump', { input: DumpRequest, output: typed<DumpResult>(), progress });

export const RestoreRequest = z.strictObject({
  connectionId: name,
  database: name.optional(),
  path: name,
  createDatabase: z.boolean().optional(),
  /** Load into `database` even though the file names another, with USE or before the names of its objects. */
  ignoreUse: z.boolean().optional(),
  /** Other databases that the file may change without a question. */
  allowDatabases: z.array(name).optional(),
  /** Load a dump that lacks its closing line. */
  allowIncomplete: z.boolean().optional(),
  /** What to put for each of these collations, in lower case. */
  collations: z.record(name, z.string().regex(/^[a-z\d_]+$/)).optional(),
  /** Put the nearest collation for each other one that the server lacks. */
  mapCollations: z.boolean().optional(),
  skipGtid: z.boolean().optional(),
  /** Leave out the locks, views and stored programs that this account may not make. */
  skipDenied: z.boolean().optional(),
  keepDefiners: z.boolean().default(true),
  encoding: name.optional(),
  /** Rewrite what this server would refuse or misread in a dump of the other vendor's. */
  translate: z.boolean().optional(),
  skipAccounts: z.boolean().optional(),
  /** Only these tables or views of the file, with their triggers. */
  tables: z.array(name).min(1).optional(),
  /** Only this one of the file's databases. */
  fromDatabase: name.optional(),
  /** How many connections may fill a large table of a Tablesmith dump at once. */
  jobs: z.number().int().min(1).max(16).optional(),
});
export type RestoreRequest = z.infer<typeof RestoreRequest>;

export interface RestoreResult extends Noted {
  statements: number;
}

/** The start of a dump, with long lines cut. */
export const previewDump = route('transfer.previewDump', {
  input: z.strictObject({ path: name }),
  output: typed<string>(),
});

export const restoreDump = route('transfer.restore', {
  input: RestoreRequest,
  output: typed<RestoreResult>(),
  progress,
});

export const CopyRequest = z.strictObject({
  from: Place,
  to: Place,
  ...Selection,
  /** Replace what the target already has under the same names. Copying data alone always adds to it. */
  replace: z.boolean().optional(),
  createDatabase: z.boolean().optional(),
  /** Rewrite what the target would refuse or misread in the other vendor's definitions. */
  translate: z.boolean().optional(),
});
export type CopyRequest = z.infer<typeof CopyRequest>;

/** What a copy would do to the target, as SQL with comments in place of the rows. */
export const previewCopy = route('transfer.previewCopy', { input: CopyRequest, output: typed<string>() });

export const copyTables = route('transfer.copy', { input: CopyRequest, output: typed<CopyResult>(), progress });

export const CompareRequest = z.strictObject({
  /** The table that the script changes. */
  from: TablePlace,
  /** The table that it is made to match. */
  to: TablePlace,
  key: z.array(name).min(1).optional(),
  scriptPath: name.optional(),
});
export type CompareRequest = z.infer<typeof CompareRequest>;

export const compareRows = route('transfer.compareRows', {
  input: CompareRequest,
  output: typed<CompareResult>(),
  progress,
});
