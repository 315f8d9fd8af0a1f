import { closeSync, ftruncateSync, mkdirSync, openSync, rmSync, writeSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Direction } from '@shared/base/direction';
import type { UnfinishedStep } from '@shared/contract/projects';
import { z } from 'zod';
import { unlessMissing } from '../../core/files';

// What a history table cannot say is kept in the data folder, for each pair of a project and a database.

const MAX_JOURNAL_STATEMENTS = 500;
const MAX_JOURNAL_SQL = 2000;
/** Emptying the file costs more than all the notes of a small migration, so it waits for this many bytes. */
const JOURNAL_RESTART_BYTES = 256 * 1024;

const JournalHead = z.object({
  version: z.literal(1),
  id: z.string(),
  direction: z.enum(['up', 'down']),
  /** It began while the step before it was still to be recorded. */
  early: z.boolean().optional(),
});
const JournalLine = z.object({
  sending: z.string().optional(),
  done: z.boolean().optional(),
  error: z.string().optional(),
  recorded: z.boolean().optional(),
  withdrawn: z.boolean().optional(),
});

function parseLine<T>(schema: z.ZodType<T>, line: string | undefined): T | undefined {
  try {
    return schema.parse(JSON.parse(line ?? ''));
  } catch {
    // A kill can cut the last line short.
    return undefined;
  }
}

interface NotedStep {
  step: UnfinishedStep;
  /** The step before it is not known to have been recorded. */
  early: boolean;
  withdrawn: boolean;
}

/** Takes the last step off the end of `lines`. */
function takeLastStep(lines: string[]): NotedStep | undefined {
  const [first, ...rest] = lines.splice(lines.findLastIndex((line) => line.startsWith('{"version":')));
  const head = parseLine(JournalHead, first);
  if (!head) return undefined;
  const notes = rest.map((line) => parseLine(JournalLine, line) ?? {});
  const step: UnfinishedStep = { id: head.id, direction: head.direction, ran: [] };
  for (const { sending, done, error } of notes) {
    if (done && step.statement !== undefined) step.ran.push(step.statement);
    if (done || sending !== undefined) step.statement = sending;
    step.error ??= error;
  }
  return {
    step,
    early: head.early === true && !notes.some(({ recorded }) => recorded),
    withdrawn: notes.some(({ withdrawn }) => withdrawn),
  };
}

/** Notes each statement before it is sent, so that after a failure or a kill the user can be told what took effect. */
export class Journal {
  readonly #path: string;
  #file: number | undefined;
  #statements = 0;
  #early = false;
  /** An earlier run's notes count as a full file. */
  #bytes = JOURNAL_RESTART_BYTES;

  constructor(path: string) {
    this.#path = `${path}.jsonl`;
  }

  #append(line: object): void {
    if (this.#file !== undefined) this.#bytes += writeSync(this.#file, `${JSON.stringify(line)}\n`);
  }

  /** The next step empties it, unless it is `early`. */
  get full(): boolean {
    return this.#bytes >= JOURNAL_RESTART_BYTES;
  }

  /** With `early`, the step before this one has run and is still to be recorded. */
  start(id: string, direction: Direction, early = false): void {
    if (this.#file === undefined) mkdirSync(dirname(this.#path), { recursive: true });
    this.#file ??= openSync(this.#path, 'a', 0o600);
    if (this.full && !early) {
      ftruncateSync(this.#file);
      this.#bytes = 0;
    }
    this.#statements = 0;
    this.#early = early;
    this.#append({ version: 1, id, direction, early: early || undefined });
  }

  /** The history has every step before the one under way. */
  recorded(): void {
    if (this.#early) this.#append({ recorded: true });
    this.#early = false;
  }

  /** None of an early step has run, because the one before it could not be recorded. */
  withdraw(): void {
    this.#append({ withdrawn: true });
  }

  sending(sql: string): void {
    if (++this.#statements <= MAX_JOURNAL_STATEMENTS)
      this.#append({ sending: sql.length > MAX_JOURNAL_SQL ? `${sql.slice(0, MAX_JOURNAL_SQL)} ...` : sql });
    else if (this.#statements === MAX_JOURNAL_STATEMENTS + 1)
      this.#append({ sending: '-- and further statements, which were not noted' });
  }

  done(): void {
    if (this.#statements <= MAX_JOURNAL_STATEMENTS) this.#append({ done: true });
  }

  /** With an error the journal stays, for `read` to find. */
  close(error?: string): void {
    if (this.#file === undefined) return;
    if (error !== undefined) this.#append({ error });
    closeSync(this.#file);
    this.#file = undefined;
    if (error === undefined) this.discard();
  }

  discard(): void {
    rmSync(this.#path, { force: true });
  }

  /** The step that did not finish. Where the history decides between two, `isOpen` tells whether it lacks one. */
  async read(isOpen: (step: UnfinishedStep) => boolean = () => true): Promise<UnfinishedStep | undefined> {
    const lines = ((await unlessMissing(readFile(this.#path, 'utf8'))) ?? '').split('\n');
    const last = takeLastStep(lines);
    if (!last) return undefined;
    const before = last.early ? takeLastStep(lines) : undefined;
    const steps = before ? [{ ...before.step, error: last.step.error }] : [];
    return [...steps, ...(last.withdrawn ? [] : [last.step])].find(isOpen);
  }
}
