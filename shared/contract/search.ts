import { z } from 'zod';
import type { Breakdown, Summary } from '../search/engine/breakdown';
import type { Verdict } from '../search/engine/verdicts';
import type { Exports } from '../search/export/exports';
import type { Warning } from '../search/plan/settings';
import type { SearchSchema } from '../search/schema';
import type { MappingOptions } from '../search/sources/guess-mapping';
import { TableMapping, TimeZone } from '../search/sources/mapping';
import { MAX_RATING, type Measures } from '../search/tuning/measures';
import type { Suggestion } from '../search/tuning/suggest';
import type { TermBreakdown } from '../search/words/score';
import type { Correction } from '../search/words/spelling';
import { route, typed } from './route';
import { ImportFile } from './transfer';

const inDatabase = { connectionId: z.string(), database: z.string().min(1) };

export const FileSource = ImportFile.pick({
  path: true,
  encoding: true,
  separator: true,
  headerLine: true,
  footerRows: true,
  decimal: true,
  dateOrder: true,
}).extend({ kind: z.literal('file'), timeZone: TimeZone.optional() });
export type FileSource = z.infer<typeof FileSource>;

export const SearchSource = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('sample') }),
  FileSource,
  z.strictObject({ kind: z.literal('table'), ...inDatabase, mapping: TableMapping }),
  z.strictObject({ kind: z.literal('engine'), ...inDatabase, prefix: z.string(), timeZone: TimeZone }),
]);
export type SearchSource = z.infer<typeof SearchSource>;

export const Params = z.record(z.string(), z.string());
export type Params = z.infer<typeof Params>;

export const SearchInput = z.strictObject({ query: z.string(), params: Params });

const Rating = z.int().min(0).max(MAX_RATING);
const RatedQuery = z.strictObject({ query: z.string(), ratings: z.array(z.tuple([z.string(), Rating])) });
export type RatedQuery = z.infer<typeof RatedQuery>;

/** What is remembered of one source. */
export const Library = z.object({
  mapping: TableMapping.optional(),
  last: SearchInput.optional(),
  history: z.array(z.strictObject({ search: SearchInput, at: z.number() })).default([]),
  saved: z.array(z.strictObject({ name: z.string(), search: SearchInput })).default([]),
  rated: z.array(RatedQuery).default([]),
});
export type Library = z.infer<typeof Library>;

const LibraryChange = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('remember'), search: SearchInput, inHistory: z.boolean() }),
  z.strictObject({ kind: z.literal('clear-history') }),
  z.strictObject({ kind: z.literal('save'), name: z.string().trim().min(1).max(200), search: SearchInput }),
  z.strictObject({ kind: z.literal('delete'), name: z.string() }),
  z.strictObject({ kind: z.literal('add-query'), query: z.string() }),
  z.strictObject({ kind: z.literal('remove-query'), query: z.string() }),
  z.strictObject({ kind: z.literal('rate'), query: z.string(), id: z.string(), rating: Rating.nullable() }),
]);
export type LibraryChange = z.infer<typeof LibraryChange>;

export interface SourceInfo {
  schema: SearchSchema;
  /** What was assumed in reading a file. */
  notes: string[];
}

export interface SnapshotStatus {
  /** `server` means that there will be no snapshot, for `reason`. */
  state: 'loading' | 'indexing' | 'ready' | 'server';
  rows: number;
  total?: number;
  bytes: number;
  /** When it was last known to be current, in milliseconds. */
  takenAt?: number;
  reason?: string;
}

export interface ResultRow extends Summary {
  rank: number;
  score?: number;
  breakdown?: Breakdown;
  /** In place of `breakdown`, under BM25 and FULLTEXT. */
  termBreakdown?: TermBreakdown;
  /** Its place under the pinned weights: null when that is too far down to say. */
  baselineRank?: number | null;
}

export interface ResultPage {
  total: number;
  /** How many rows the limit and offset let through, of which `rows` may be only the first. */
  pageSize: number;
  /** Relevance is on. */
  scored: boolean;
  rows: ResultRow[];
  warnings: Warning[];
  /** Under BM25 and FULLTEXT. `predicted` means that FULLTEXT's formula was applied here, for want of indexes. */
  words?: { ignored: string[]; corrections: Correction[]; predicted: boolean };
  /** `reranked` means that only the weights were applied again. */
  method: 'index' | 'scan' | 'server' | 'fulltext' | 'reranked';
  milliseconds: number;
}

export interface RowVerdicts extends Summary {
  verdicts: Verdict[];
  /** Absent where the row does not match. */
  rank?: number;
  onPage: boolean;
}

export interface Ranking {
  measures: Measures | null;
  top: { id: string; title: string }[];
}

export interface Evaluation {
  /** For each query, one ranking under each set of params. */
  queries: { query: string; rankings: Ranking[] }[];
  overall: (Measures | null)[];
}

const source = SearchSource;
/** In Unix seconds. Calls that give the same time can share their counts. */
const now = z.number().min(-1e11).max(1e11);
const queries = z.array(RatedQuery).max(500);

export const surveyDatabase = route('search.survey', {
  input: z.strictObject(inDatabase),
  output: typed<{ tables: string[]; enginePrefixes: string[] }>(),
});

export const guessMapping = route('search.mapping', {
  input: z.strictObject({ ...inDatabase, table: z.string() }),
  output: typed<MappingOptions & { saved?: TableMapping }>(),
});

/** Reads a source's fields and starts on its snapshot. Until a source is opened, a database does the counting. */
export const openSource = route('search.open', { input: z.strictObject({ source }), output: typed<SourceInfo>() });

/** Frees the snapshot. */
export const closeSource = route('search.close', { input: z.strictObject({ source }), output: typed<void>() });

export const snapshotStatus = route('search.status', {
  input: z.strictObject({ source }),
  output: typed<SnapshotStatus>(),
});

/** Catches up with the source: only changed chunks of a table are read again. */
export const refreshSource = route('search.refresh', {
  input: z.strictObject({ source }),
  output: typed<{ rowsRead: number }>(),
});

export const listChoices = route('search.choices', {
  input: z.strictObject({ source, slot: z.int().nonnegative() }),
  output: typed<string[]>(),
});

export const runSearch = route('search.run', {
  input: z.strictObject({
    source,
    search: SearchInput,
    now: now.optional(),
    /** Relevance settings to compare places with. */
    baseline: Params.optional(),
    shown: z.int().positive().optional(),
    /** A run cancels the one before it on the same channel. */
    channel: z.string().optional(),
  }),
  output: typed<ResultPage>(),
});

export const explainRow = route('search.whyNot', {
  input: z.strictObject({ source, search: SearchInput, now, row: z.string().trim().min(1).max(500) }),
  output: typed<RowVerdicts[]>(),
});

export const evaluateQueries = route('search.evaluate', {
  input: z.strictObject({ source, queries, now, weightings: z.array(Params).min(1).max(2) }),
  output: typed<Evaluation>(),
});

export const suggestTuning = route('search.suggest', {
  input: z.strictObject({ source, queries, now, params: Params }),
  output: typed<Suggestion>(),
});

export const exportSearch = route('search.export', {
  input: z.strictObject({ source, search: SearchInput }),
  output: typed<Exports>(),
});

export const readLibrary = route('search.library', { input: z.strictObject({ source }), output: typed<Library>() });

export const changeLibrary = route('search.changeLibrary', {
  input: z.strictObject({ source, change: LibraryChange }),
  output: typed<Library>(),
});
