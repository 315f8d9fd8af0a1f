import type { Direction } from '../base/direction';
import { AppError } from '../base/error';

/** A file that was squashed, as its name and its history row spelled it. */
export interface Replaced {
  version: string;
  identity: string;
}

export interface MigrationFile {
  /** Its path in the project, with forward slashes. */
  id: string;
  path: string;
  set: string;
  /** As the file's name spells it. */
  version: string;
  number: bigint;
  name: string;
  /** What a history row calls it: a class's full name, or for ExpressionEngine the file's. */
  identity: string;
  /** The class that the file's name calls for, in the frameworks that go by the name. */
  className?: string;
  /** For a squashed file: those that it stands for. */
  replaces?: Replaced[];
  /** It is no migration, and the history never holds it. */
  seeder?: boolean;
}

export interface HistoryRow {
  id: string;
  version: string;
  identity: string;
  group: string;
  set: string;
  batch: number;
  time: string;
  /** For a squashed file on a database that ran the old ones: all the rows that are read as this one. */
  standsFor?: { id: string; batch: number }[];
}

/** A history table holds either a row for each migration, or one number for each set. */
export interface History {
  rows: HistoryRow[];
  versions: ReadonlyMap<string, { version: bigint; time?: string }>;
  /** The ids of files that arrived after a newer one was applied. */
  late: ReadonlySet<string>;
  /** FUEL's runner has overwritten the table, so a set without a number may still have run. */
  overwritten?: boolean;
}

export const EMPTY_HISTORY: History = { rows: [], versions: new Map(), late: new Set() };

export type HistoryWrite =
  | { kind: 'version'; set: string; version: bigint }
  | { kind: 'insert'; file: MigrationFile; batch: number; group: string }
  | { kind: 'delete'; ids: string[] };

export interface Step {
  file: MigrationFile;
  direction: Direction;
  /** Made only once the step has succeeded. */
  write?: HistoryWrite;
  /** The history changes and the file does not run. */
  recordOnly?: boolean;
}

export interface RunPlan {
  steps: Step[];
  /** Made after the steps: a version that is lowered past files that are gone. */
  lastWrite?: HistoryWrite;
  warnings: string[];
  /** Set where the run does something that the command's words do not suggest. */
  consent?: string;
}

export function digitsOf(version: string): bigint {
  return BigInt(version.replace(/\D/g, '') || 0);
}

export function byNumber(a: MigrationFile, b: MigrationFile): number {
  if (a.number !== b.number) return a.number < b.number ? -1 : 1;
  return a.identity < b.identity ? -1 : Number(a.identity > b.identity);
}

export function labelOf(file: MigrationFile): string {
  return file.id.slice(file.id.lastIndexOf('/') + 1);
}

export function refusal(message: string, hint?: string): AppError {
  return new AppError('cannot-migrate', message, { hint });
}

export function parseVersion(text: string): bigint {
  if (!/^\d[\d_-]{0,30}$/.test(text))
    throw refusal(`${text} is not a version.`, 'Give the number at the start of a file name, or 0.');
  return digitsOf(text);
}

/** Finds one file by its path, its name, its class or its version. */
export function findFile(files: readonly MigrationFile[], wanted: string | undefined): MigrationFile {
  if (!wanted) throw refusal('No file was named.', 'Name a migration by its path, file name or version.');
  const path = wanted.replaceAll('\\', '/');
  const tests: ((file: MigrationFile) => boolean)[] = [
    (file) => file.id === path || file.path === wanted,
    (file) =>
      `/${file.id}`.endsWith(`/${path}`) || [`${file.version}_${file.name}`, file.name, file.identity].includes(wanted),
    (file) => /^\d[\d_-]*$/.test(wanted) && file.number === digitsOf(wanted),
  ];
  const [first, ...others] = tests.map((test) => files.filter(test)).find((found) => found.length > 0) ?? [];
  if (!first)
    throw refusal(`The project has no migration called ${wanted}.`, 'Name it by its path, file name or version.');
  if (others.length > 0)
    throw refusal(`${others.length + 1} migrations are called ${wanted}.`, `Give its path, such as ${first.id}.`);
  return first;
}
