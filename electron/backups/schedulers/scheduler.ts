import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { basename } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import type { Schedule } from '@shared/backups/schedule';
import { AppError } from '@shared/base/error';
import { childEnvironment, findProgram } from '../../core/programs';

export interface Entry {
  id: string;
  schedule: Schedule;
  /** A program and its arguments. */
  command: string[];
}

export interface Scheduler {
  /** Replaces an entry of the same id. */
  install(entry: Entry): Promise<void>;
  /** One that is gone already is no failure. */
  remove(id: string): Promise<void>;
}

const PATIENCE_MS = 20_000;

export function entryName(id: string): string {
  return `tablesmith-backup-${id}`;
}

/** Gives what the program printed. A failure carries what it said. */
export async function runProgram(name: string, args: string[], input?: Buffer): Promise<Buffer> {
  const program = findProgram(name);
  if (!program) throw new AppError('no-scheduler', `${name} is not installed.`, { hint: 'Install it, and try again.' });
  const env = { ...childEnvironment(), LC_ALL: 'C' };
  const child = spawn(program, args, { env, timeout: PATIENCE_MS, windowsHide: true });
  child.stdin.on('error', () => undefined).end(input);
  const [output, said, [code]] = await Promise.all([buffer(child.stdout), text(child.stderr), once(child, 'close')]);
  if (code === 0) return output;
  throw new AppError('scheduler-failed', `${basename(program)} failed: ${said.trim() || 'it gave no reason.'}`, {
    hint: 'Check that your account may schedule tasks, and try again.',
  });
}

export function succeeds(name: string, args: string[]): Promise<boolean> {
  return runProgram(name, args).then(
    () => true,
    () => false,
  );
}

export function refuseCharacters(command: readonly string[], characters: RegExp, scheduler: string): void {
  const word = command.find((each) => characters.test(each));
  if (word === undefined) return;
  throw new AppError('bad-path', `${JSON.stringify(word)} has a character that ${scheduler} cannot pass on.`, {
    hint: 'Move Tablesmith or its data folder to a plainer path.',
  });
}

export function escapeXml(value: string): string {
  return value.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
