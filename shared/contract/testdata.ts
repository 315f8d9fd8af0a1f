import { z } from 'zod';
import { DatabaseRef } from './catalog';
import { route, typed } from './route';

/** All rows are made and checked in memory before the first is inserted. */
export const MOST_TEST_ROWS = 200_000;

export const FillRequest = DatabaseRef.extend({
  seed: z.number().int().nonnegative(),
  tables: z.array(z.strictObject({ name: z.string(), rows: z.number().int().positive() })).min(1),
});
export type FillRequest = z.infer<typeof FillRequest>;

export interface FillProgress {
  stage: 'making' | 'inserting';
  done: number;
  total: number;
}

/** The start of the script that `fillTables` would run. It changes nothing. */
export const previewFill = route('testdata.preview', {
  input: FillRequest,
  output: typed<{ sql: string; warnings: string[] }>(),
  progress: typed<FillProgress>(),
});

export const fillTables = route('testdata.fill', {
  input: FillRequest,
  output: typed<{ rows: number }>(),
  progress: typed<FillProgress>(),
});
