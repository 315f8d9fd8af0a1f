import { z } from 'zod';
import type { Summary } from '../search/engine/breakdown';
import type { ResultRow } from '../search/engine/result-rows';
import type { Shortlist } from '../search/engine/shortlist';
import type { Verdict } from '../search/engine/verdicts';
import type { Exports } from '../search/export/exports';
import type { Warning } from '../search/plan/settings';
import type { SearchSchema } from '../search/schema';
import type { MappingOptions } from '../search/sources/guess-mapping';
import { TableMapping, TimeZone } from '../search/sources/mapping';
import { MAX_QUERIES, MAX_RATING, type Measures } from '../search/tuning/measures';
import type { Suggestion, SuggestProgress } from '../search/tuning/suggest';
import type { RowField } from '../search/tuning/whole-row';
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
const RatedQuery = z.strictObject({
  query: z.string(),
  topic: z.string().optional(),
  ratings: z.array(z.tuple([z.string(), Rating])),
});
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
  z.strictObject({ kind: z.literal('import'), rated: z.array(RatedQuery), replace: z.boolean() }),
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
  /** The user has not agreed to a copy of this production table. Refreshing asks again. */
  needsConsent?: boolean;
}

export type { ResultRow };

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
  /** Its score and arithmetic, where it matches. */
  result?: ResultRow;
}

/** A row rated above 0 that is not in the top ten. */
export interface MissedRow {
  id: string;
  rating: number;
  /** Absent where the source has no such row. */
  title?: string;
  /** Absent where it does not match. */
  rank?: number;
}

export interface Ranking {
  measures: Measures | null;
  top: { id: string; title: string }[];
  total: number;
  /** Why the query could not be run. It counts as having found nothing. */
  refusal?: string;
  missed?: MissedRow[];
}

export const RatingsFile = z.strictObject({
  path: z.string().min(1),
  /** The queries' text, for a file that only numbers them. */
  topics: z.string().min(1).optional(),
  encoding: z.string().min(1).optional(),
  /** The rating that each of the file's grades stands for. */
  grades: z.record(z.string(), Rating).optional(),
});
export type RatingsFile = z.infer<typeof RatingsFile>;

export const RatingsFormat = z.enum(['csv', 'trec', 'quepid']);
export type RatingsFormat = z.infer<typeof RatingsFormat>;

export interface RatingsPreview {
  rated: RatedQuery[];
  grades: { grade: number; count: number; rating: number }[];
  notes: string[];
}

export interface Evaluation {
  /** For each query, one ranking under each set of params. */
  queries: { query: string; rankings: Ranking[] }[];
  overall: (Measures | null)[];
}

const source = SearchSource;
/** In Unix seconds. Calls that give the same time can share their counts. */
const now = z.number().min(-1e11).max(1e11);
const queries = z.array(RatedQuery).max(MAX_QUERIES);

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
    /** As `baseline`, but every setting: the ranker, the switches and the fixed filters too. */
    against: Params.optional(),
    shown: z.int().positive().optional(),
    /** A run cancels the one before it on the same channel. */
    channel: z.string().optional(),
  }),
  output: typed<ResultPage>(),
});

/** For ranking in the window while one slider moves. `dial` is its place in `dialsOf`. Null where too many rows contend. */
export const readShortlist = route('search.shortlist', {
  input: z.strictObject({
    source,
    search: SearchInput,
    now,
    against: Params.optional(),
    shown: z.int().positive(),
    dial: z.int().nonnegative(),
  }),
  output: typed<Shortlist | null>(),
});

export const explainRow = route('search.whyNot', {
  input: z.strictObject({ source, search: SearchInput, now, row: z.string().trim().min(1).max(500) }),
  output: typed<RowVerdicts[]>(),
});

export const readRow = route('search.row', {
  input: z.strictObject({ source, search: SearchInput, id: z.string() }),
  output: typed<RowField[] | null>(),
});

/** Reads a file and stores nothing: that is the library's change `import`. */
export const previewRatings = route('search.previewRatings', {
  input: z.strictObject({ source, file: RatingsFile }),
  output: typed<RatingsPreview>(),
});

/** Gives the paths that were written. */
export const exportRatings = route('search.exportRatings', {
  input: z.strictObject({ source, path: z.string().min(1), format: RatingsFormat }),
  output: typed<string[]>(),
});

export const evaluateQueries = route('search.evaluate', {
  input: z.strictObject({
    source,
    queries,
    now,
    weightings: z.array(Params).min(1).max(2),
    /** `ids` leaves the titles empty, and `missed` adds the rows that the top ten lacks. */
    detail: z.enum(['ids', 'titles', 'missed']).default('titles'),
  }),
  output: typed<Evaluation>(),
});

export const suggestTuning = route('search.suggest', {
  input: z.strictObject({ source, queries, now, params: Params }),
  output: typed<Suggestion>(),
  progress: typed<SuggestProgress>(),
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
