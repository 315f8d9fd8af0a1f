import { z } from 'zod';
import { DatabaseRef } from './catalog';
import { route, typed } from './route';

/** The new rows are kept in memory, for others to point at. */
export const MOST_TEST_ROWS = 200_000;

const scalar = z.union([z.string(), z.number()]);

/** How one column's values are chosen. It has at most one of `range`, `list` and `pattern`. */
export const ColumnSetting = z.strictObject({
  name: z.string(),
  /** The lowest and the highest number, date or time. */
  range: z.tuple([scalar, scalar]).optional(),
  list: z.array(scalar).optional(),
  /** A regular expression. */
  pattern: z.string().optional(),
  /** The share of NULLs, in percent. */
  nulls: z.number().min(0).max(100).optional(),
});
export type ColumnSetting = z.infer<typeof ColumnSetting>;

const seed = z.number().int().nonnegative();
const rowCount = z.number().int().nonnegative();
const columns = z.array(ColumnSetting).optional();

/** What a settings file holds. A table that it does not list is filled with the defaults. */
export const FillSettings = z.strictObject({
  seed: seed.optional(),
  rows: rowCount.optional(),
  tables: z
    .array(z.strictObject({ name: z.string(), skip: z.boolean().optional(), rows: rowCount.optional(), columns }))
    .default([]),
});
export type FillSettings = z.infer<typeof FillSettings>;

export const FillRequest = DatabaseRef.extend({
  seed,
  tables: z
    .array(
      z.strictObject({
        name: z.string(),
        rows: rowCount.positive(),
        /** Fewer rows will do where the table's keys have no room for so many. */
        atMost: z.boolean().optional(),
        columns,
      }),
    )
    .min(1),
});
export type FillRequest = z.infer<typeof FillRequest>;

export interface FillProgress {
  stage: 'making' | 'inserting';
  done: number;
  total: number;
}

export interface FillResult {
  /** Those that were inserted directly, and not by a trigger. */
  rows: number;
  /** Where a table got another number of rows than was asked for, and why. */
  notes?: string[];
}

/** The start of the script that `fillTables` would run. It changes nothing. */
export const previewFill = route('testdata.preview', {
  input: FillRequest,
  output: typed<{ sql: string; warnings: string[] }>(),
  progress: typed<FillProgress>(),
});

export const fillTables = route('testdata.fill', {
  input: FillRequest,
  output: typed<FillResult>(),
  progress: typed<FillProgress>(),
});

const path = z.string().min(1);

export const readFillSettings = route('testdata.readSettings', {
  input: z.strictObject({ path }),
  output: typed<FillSettings>(),
});

export const saveFillSettings = route('testdata.saveSettings', {
  input: z.strictObject({ path, settings: FillSettings }),
  output: typed<void>(),
});
