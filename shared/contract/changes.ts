import { z } from 'zod';
import type { ErrorInfo } from '../base/error';
import { type Mismatch, type ObjectName, Plan } from '../schema/model';
import type { MadeUpRows, RowFinding } from '../schema/risk';
import { DatabaseRef } from './catalog';
import { type OnlineProgress, OnlineRequest } from './online';
import { route, typed } from './route';

/**
 * The server for scratch databases; `SANDBOX_ID` is the sandbox, started if need be. Without it one is chosen to be
 * like the `target`, or of the plan's vendor. On a production connection the user is asked first.
 */
const scratchConnectionId = z.string().optional();

export type RehearsalStage = 'build' | 'up' | 'compare-up' | 'down' | 'compare-down';

/** `message` is the verdict as a sentence. `weaker` marks a pass on a server unlike the real one. `rows` is absent
 * where no existing table is altered. */
export type Rehearsal =
  | { verdict: 'passed'; message: string; server: string; weaker?: true; rows?: MadeUpRows }
  | { verdict: 'not-rehearsed'; message: string; hint?: string }
  | {
      verdict: 'failed';
      message: string;
      server: string;
      stage: RehearsalStage;
      statement?: string;
      error?: ErrorInfo;
      mismatches: Mismatch[];
      /** Present when the schema was right, and a value changed that the plan did not name. */
      rows?: MadeUpRows;
    };

export const rehearse = route('changes.rehearse', {
  input: z.strictObject({ plan: Plan, target: DatabaseRef.optional(), scratchConnectionId }),
  output: typed<Rehearsal>(),
  progress: typed<RehearsalStage>(),
});

export interface LockPrediction {
  level: 'instant' | 'online' | 'blocks-writes' | 'unknown';
  /** The server's reason for refusing anything gentler, or why it could not be asked. */
  reason?: string;
  /** No server like the real one could be asked, so there is nothing to show but `reason`. */
  withheld?: true;
}

export interface ChangeRisk {
  object: ObjectName;
  summary: string;
  statements: string[];
  losses: string[];
  /** Other things to know first: a default that the server hides, a view that names a dropped column. */
  warnings: string[];
  lock: LockPrediction;
  /** The server's estimate for the real table. */
  size?: { rows: number; bytes: number };
  /** For a large table that would block: shell commands, which ask for the password themselves. */
  onlineCommands?: { ptOnlineSchemaChange: string; ghOst: string; notes: string[] };
}

export interface RiskReport {
  /** One for each change of `diffSchemas`, in its order. */
  changes: ChangeRisk[];
  /** The server that predicted the locks. */
  server?: string;
}

export const assessRisk = route('changes.assessRisk', {
  input: z.strictObject({
    plan: Plan,
    target: DatabaseRef.optional(),
    /** Stands in for `target` in the choice of a scratch server, where the changes have been made already. */
    madeFor: DatabaseRef.optional(),
    /** Whether the changes will run in strict mode, as they do by default. Null leaves that to the server. */
    strict: z.boolean().nullable().optional(),
    scratchConnectionId,
  }),
  output: typed<RiskReport>(),
});

export const checkRows = route('changes.checkRows', {
  input: z.strictObject({ plan: Plan, target: DatabaseRef, scratchConnectionId }),
  output: typed<RowFinding[]>(),
  progress: typed<{ done: number; total: number }>(),
});

/** DDL commits as it goes, so a failure leaves `ran` in place. A refusal before the first statement is an error. */
export interface ApplyResult {
  ran: string[];
  /** What was left to tidy after a table was altered through a copy. */
  warnings?: string[];
  failure?: {
    statement: string;
    error: ErrorInfo;
    notRun: string[];
    /** A replacement failed after the old object was dropped, and the old one was put back. */
    restored?: ObjectName;
  };
}

export const applyPlan = route('changes.apply', {
  input: z.strictObject({
    plan: Plan,
    target: DatabaseRef,
    keepDefiner: z.boolean().optional(),
    lockWaitSeconds: z.number().int().min(1).max(3600).optional(),
    online: OnlineRequest.optional(),
  }),
  output: typed<ApplyResult>(),
  progress: typed<{ done: number; total: number; statement: string; online?: OnlineProgress }>(),
});
