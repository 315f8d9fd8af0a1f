import { z } from 'zod';
import type { Program, Trace } from '../debugger/model';
import { DatabaseRef } from './catalog';
import { route, typed } from './route';
import { type CallOutcome, RoutineCall } from './routines';

export const ProgramRef = DatabaseRef.extend({
  kind: z.enum(['procedure', 'function', 'trigger']),
  name: z.string().min(1),
});
export type ProgramRef = z.infer<typeof ProgramRef>;

export interface DescribedProgram extends Program {
  /** The lines on which a run can stop. */
  lines: number[];
  /** For a trigger: a statement that fires it. */
  statement?: string;
}

export const describeProgram = route('debugger.describe', { input: ProgramRef, output: typed<DescribedProgram>() });

export const DebugRequest = ProgramRef.extend({
  /** Chosen by the caller, for `stopRun`. */
  runId: z.string().min(1),
  values: RoutineCall.shape.values.default([]),
  /** For a trigger: the statement that fires it. */
  statement: z.string().default(''),
  /** Scripts that run in the same session, before and after the call, and are not recorded. */
  before: z.string().default(''),
  after: z.string().default(''),
  /** A scratch copy of the tables, or the real ones in a transaction that is rolled back. */
  rows: z.enum(['copy', 'real']).default('copy'),
  /** How many rows of each table are copied; null for all. */
  mostRows: z.number().int().positive().nullable().default(100_000),
  mostSteps: z.number().int().positive().max(200_000).default(50_000),
  seconds: z.number().int().positive().max(3600).default(30),
});
export type DebugRequest = z.infer<typeof DebugRequest>;

export interface DebugRun {
  trace: Trace;
  outcome: CallOutcome;
  stopped?: 'by the user' | 'by the time limit';
  /** Present when it ran on a server that is unlike the real one: sentences that say so. */
  unlike?: string;
}

export const recordRun = route('debugger.record', {
  input: DebugRequest,
  output: typed<DebugRun>(),
  progress: typed<string>(),
});

/** Ends the call and keeps what has been recorded. Before the call has begun, it cancels. */
export const stopRun = route('debugger.stop', {
  input: z.strictObject({ runId: z.string() }),
  output: typed<void>(),
});
