import { z } from 'zod';
import { IndexPart } from '../schema/model';
import { CONCERNS, type Concern, type PlanStep } from '../sql/explain/plan';

const Step: z.ZodType<PlanStep> = z.object({
  title: z.string(),
  access: z.string().optional(),
  rows: z.number().optional(),
  cost: z.number().optional(),
  actualRows: z.number().optional(),
  actualMs: z.number().optional(),
  loops: z.number().optional(),
  concerns: z.array(z.enum(Object.keys(CONCERNS) as Concern[])),
  details: z.array(z.tuple([z.string(), z.string()])),
  children: z.array(z.lazy(() => Step)),
});

export const Counts = z.object({
  /** Requests to the storage engine for a row, in temporary tables too. The next three are parts of it. */
  read: z.number(),
  scanned: z.number(),
  lookedUp: z.number(),
  alongIndex: z.number(),
  temporaryTables: z.number(),
  diskTables: z.number(),
  sorts: z.number(),
  sortedRows: z.number(),
  mergePasses: z.number(),
  joinsWithoutIndex: z.number(),
});
export type Counts = z.infer<typeof Counts>;

export const Stage = z.object({ name: z.string(), ms: z.number() });
export type Stage = z.infer<typeof Stage>;

/** One execution of a statement. */
export const Measurement = z.object({
  /** By the server's clock where there are stages. Otherwise it includes the network. */
  ms: z.number(),
  /** Rows returned, or those that a write affected. */
  rows: z.number(),
  counts: Counts,
  stages: z.array(Stage),
  plan: Step.optional(),
  planText: z.string(),
  /** It ran out of time, so the figures are lower bounds. */
  stopped: z.boolean().optional(),
  notes: z.array(z.string()),
});
export type Measurement = z.infer<typeof Measurement>;

export const ProposedIndex = z.object({ table: z.string(), name: z.string(), parts: z.array(IndexPart) });
export type ProposedIndex = z.infer<typeof ProposedIndex>;

export const Proposal = ProposedIndex.extend({ reason: z.string() });
export type Proposal = z.infer<typeof Proposal>;

/** One proposal, or several together, on the sample. It has `after` or `refusal`. */
export const Trial = z.object({
  indexes: z.array(Proposal),
  after: Measurement.optional(),
  refusal: z.string().optional(),
  verdict: z.enum(['best', 'helps', 'no-gain', 'unused', 'refused']),
});
export type Trial = z.infer<typeof Trial>;

export const Trials = z.object({
  server: z.string(),
  sample: z.array(z.object({ table: z.string(), rows: z.number(), whole: z.boolean() })),
  before: Measurement,
  /** The best first. */
  tried: z.array(Trial),
  notes: z.array(z.string()),
});
export type Trials = z.infer<typeof Trials>;

export const ProfileRun = Measurement.extend({
  id: z.string(),
  at: z.number(),
  /** A run with a name is kept until it is deleted. */
  name: z.string().optional(),
  connectionId: z.string(),
  connection: z.string(),
  database: z.string().optional(),
  /** Without the values of its parameters. */
  sql: z.string(),
  /** Its values may have been secrets, so `sql` cannot be run again. */
  masked: z.boolean().optional(),
  wrote: z.boolean(),
  proposals: z.array(Proposal),
  /** Why an index cannot serve some condition, as sentences. */
  remarks: z.array(z.string()),
  trials: Trials.optional(),
});
export type ProfileRun = z.infer<typeof ProfileRun>;
