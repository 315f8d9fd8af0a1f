import { z } from 'zod';
import { DatabaseRef } from './catalog';
import { route, typed } from './route';

/** From here on, a copy blocks writes for long enough to be noticed. */
export const LARGE_TABLE = { rows: 100_000, bytes: 100 * 1024 * 1024 };

/** Asks that each ALTER that would block writes to a large table go through pt-online-schema-change. */
export const OnlineRequest = z.strictObject({
  /** From how many rows a table counts as large. */
  minRows: z.number().int().min(0).optional(),
});
export type OnlineRequest = z.infer<typeof OnlineRequest>;

export interface OnlineProgress {
  table: string;
  stage: 'copying' | 'comparing' | 'swapping' | 'cleaning';
  copied: number;
  /** The server's estimate of the rows. */
  total: number;
}

/** How far the copy is. The total is an estimate, so it stays under 100 until the copy is whole. */
export function percentCopied({ stage, copied, total }: OnlineProgress): number {
  return stage === 'copying' ? Math.min(Math.floor((100 * copied) / Math.max(total, 1)), 99) : 100;
}

export function describeOnline(progress: OnlineProgress): string {
  const { table, stage } = progress;
  return {
    copying: `Copying ${table} with pt-online-schema-change: ${percentCopied(progress)}%.`,
    comparing: `Comparing ${table} with its copy.`,
    swapping: `Putting the copy in the place of ${table}.`,
    cleaning: `Removing the copy of ${table}.`,
  }[stage];
}

export const hasOnlineTool = route('changes.hasOnlineTool', { input: z.strictObject({}), output: typed<boolean>() });

export const NOT_ONLINE_HINT =
  'Run this change without pt-online-schema-change, at a time when writes to the table can wait.';

/** Why some of these statements could not be made through a copy. It changes nothing in the target. */
export const onlineRefusals = route('changes.onlineRefusals', {
  input: z.strictObject({
    target: DatabaseRef,
    statements: z.array(z.string()),
    online: OnlineRequest,
    scratchConnectionId: z.string().optional(),
  }),
  output: typed<string[]>(),
});
