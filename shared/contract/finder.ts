import { z } from 'zod';
import { DatabaseRef } from './catalog';
import { route, typed } from './route';

export const Wanted = z.strictObject({
  text: z.string().min(1).max(10_000),
  /** The whole value, instead of any part of it. */
  whole: z.boolean(),
  matchCase: z.boolean(),
});
export type Wanted = z.infer<typeof Wanted>;

export interface Hit {
  table: string;
  column: string;
  type: string;
  rows: number;
  /** The condition that finds those rows. */
  where: string;
}

export interface Findings {
  hits: Hit[];
  /** Tables that the server would not read. */
  skipped: { table: string; reason: string }[];
  done: number;
  total: number;
  /** The table that is being read. */
  current?: string;
}

/** A search that is cancelled still answers, with what it has found so far. */
export const findValue = route('finder.find', {
  input: DatabaseRef.extend({ wanted: Wanted, views: z.boolean() }),
  output: typed<Findings>(),
  progress: typed<Findings>(),
});
