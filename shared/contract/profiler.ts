import { z } from 'zod';
import type { ProfileRun } from '../profiler/model';
import { Parameter } from '../sql/parameters';
import { route, typed } from './route';

const LONGEST_STATEMENT = 100_000;

export const ProfiledStatement = z.strictObject({
  connectionId: z.string(),
  database: z.string().optional(),
  sql: z.string().max(LONGEST_STATEMENT, 'A statement of more than 100,000 characters cannot be profiled.'),
  parameters: z.array(Parameter).default([]),
});
export type ProfiledStatement = z.infer<typeof ProfiledStatement>;

/** Executes the statement and keeps the run. `measurePlan` executes a query once more, for the plan's actual figures. */
export const profileStatement = route('profiler.run', {
  input: ProfiledStatement.extend({ measurePlan: z.boolean().default(false) }),
  output: typed<ProfileRun>(),
});

export const TrialRequest = ProfiledStatement.extend({
  runId: z.string(),
  database: z.string(),
  /** A larger table is sampled. The rows that its joins need come on top. */
  sampleRows: z.number().int().min(100).max(1_000_000),
  scratchConnectionId: z.string().optional(),
});
export type TrialRequest = z.infer<typeof TrialRequest>;

/** Tries the indexes that the statement lacks on a scratch copy, and gives the run with its trials. */
export const tryIndexes = route('profiler.tryIndexes', {
  input: TrialRequest,
  output: typed<ProfileRun>(),
  progress: typed<string>(),
});

/** The newest first. */
export const listRuns = route('profiler.list', { input: z.strictObject({}), output: typed<ProfileRun[]>() });

export const nameRun = route('profiler.name', {
  input: z.strictObject({ id: z.string(), name: z.string().trim().max(200) }),
  output: typed<void>(),
});

export const deleteRuns = route('profiler.delete', {
  input: z.strictObject({ ids: z.array(z.string()) }),
  output: typed<void>(),
});
