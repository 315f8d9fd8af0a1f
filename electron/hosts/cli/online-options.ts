import { describeOnline, type OnlineProgress, type OnlineRequest, percentCopied } from '@shared/contract/online';
import type { Command } from 'commander';
import type { Cli } from './cli';
import { wholeNumber } from './whole-number';

export interface OnlineOptions {
  online?: boolean;
  onlineRows?: number;
}

export function addOnlineOptions(command: Command): Command {
  return command
    .option('--online', 'hand each ALTER that would block a large table to pt-online-schema-change')
    .option('--online-rows <n>', 'the same, for tables of this many rows (default: 100000)', wholeNumber());
}

/** The parts of a run's request that these options make. It prints each stage, and each twentieth of a copy. */
export function onlineRun(
  cli: Cli,
  { online, onlineRows }: OnlineOptions,
): { online?: OnlineRequest; onProgress(progress: { online?: OnlineProgress }): void } {
  let last = '';
  return {
    online: online || onlineRows !== undefined ? { minRows: onlineRows } : undefined,
    onProgress({ online: progress }): void {
      const mark = progress ? `${progress.stage} ${Math.floor(percentCopied(progress) / 5)}` : '';
      if (progress && mark !== last) cli.warn(describeOnline(progress));
      last = mark;
    },
  };
}
