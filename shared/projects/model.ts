import { z } from 'zod';
import type { Direction } from '../base/direction';
import type { ErrorInfo } from '../base/error';
import type { Mismatch } from '../schema/model';

export const PROJECT_KINDS = {
  ci3: 'CodeIgniter 3',
  ci4: 'CodeIgniter 4',
  sprint: 'Sprint',
  bonfire: 'Bonfire',
  refinery: 'Refinery',
  fuel: 'FUEL CMS',
  ee: 'ExpressionEngine',
  sql: 'SQL files',
} as const;
export type ProjectKind = keyof typeof PROJECT_KINDS;

/** One folder of migrations: a namespace, a path group, a module or an add-on. */
export interface MigrationSet {
  /** As the history table spells it. */
  name: string;
  dir: string;
  /** The PHP namespace of its files. */
  namespace?: string;
}

/** A database in the project's config. It never holds the password. */
export interface ConfiguredDatabase {
  group: string;
  /** `user@host:port`. Empty where the config names no MySQL database that could be read. */
  address: string;
  database: string;
}

export interface ProjectInfo {
  dir: string;
  name: string;
  kind: ProjectKind;
  /** What new files are written as. */
  format: 'ci3' | 'ci4' | 'ee' | 'refinery' | 'sprint' | 'sql';
  numbering: 'sequential' | 'timestamp';
  timestampFormat?: string;
  /** New files go into the first. */
  sets: MigrationSet[];
  /** Whether the history has a row for each migration, rather than one number. */
  hasBatches: boolean;
  /** Without the prefix. */
  historyTable: string;
  configuredVersion?: string;
  /** Sprint's `auto_migrate`: the sets that the application migrates on every request, in order. */
  autoMigrated?: string[];
  prefix: string;
  charset: string;
  collation: string;
  /** `null` leaves the server's own mode. */
  strict: boolean | null;
  /** The default group first. */
  databases: ConfiguredDatabase[];
  /** The framework's usual runner, where it has one. */
  usualCommand?: string;
  /** What could not be read, or is worth knowing, as sentences. */
  notes: string[];
}

/** Why a file will not be run. `needsPhp` marks one that the project's own runner could run. */
export interface FileProblem {
  message: string;
  needsPhp: boolean;
  /** Relative to the project. It may be a helper or a parent class. */
  file: string;
  line?: number;
}

export interface TimelineEntry {
  /** The file's path in the project, or for a missing one something that no path equals. */
  id: string;
  name: string;
  version: string;
  set: string;
  /** `late` is older than the stored version but arrived after it, so the framework will never run it. */
  state: 'applied' | 'pending' | 'missing' | 'late';
  group?: string;
  batch?: number;
  /** UTC for CodeIgniter 4 and SQL files; as stored for the others. */
  time?: string;
  /** For the direction that it would run next. */
  problem?: FileProblem;
}

export const RunCommand = z.strictObject({
  /** `force` runs one file up, or down if it is applied. `record` marks one as applied without running it. */
  action: z.enum(['up', 'rollback', 'reset', 'refresh', 'force', 'record', 'seed']),
  /** A version, or `configured`. */
  to: z.string().min(1).optional(),
  /** The batch to keep. A negative one counts from the end. */
  batch: z.number().int().optional(),
  steps: z.number().int().min(1).optional(),
  /** A file's path, name or version. */
  file: z.string().min(1).optional(),
  set: z.string().min(1).optional(),
  all: z.boolean().optional(),
  /** Narrows `all` to the sets in Sprint's `auto_migrate`, where it lists any. */
  configuredOnly: z.boolean().optional(),
  group: z.string().min(1).optional(),
  /** The seeder to run, alone or after the migrations. */
  seed: z.string().min(1).optional(),
  /** Runs from the archive what a database still lacks of a squashed file. */
  catchUp: z.boolean().optional(),
});
export type RunCommand = z.infer<typeof RunCommand>;

/** One change that a statement would make, as before and after. */
export interface ReviewedChange {
  title: string;
  details: string[];
  losses: string[];
}

export interface StepReport {
  id: string;
  name: string;
  direction: Direction;
  /** `blocked` was refused before its first statement; `skipped` belongs to another database group. */
  outcome: 'done' | 'failed' | 'blocked' | 'skipped' | 'not-run';
  /** What took effect or, in a dry run, what would be sent. */
  statements: string[];
  /** How many more there were than can be kept. */
  omitted: number;
  warnings: string[];
  /** In a dry run, the places where the real run may differ. */
  uncertain: string[];
  /** In a dry run, what the statements would change. */
  changes?: ReviewedChange[];
  /** The file is a seeder. */
  seeder?: boolean;
  /** What the file printed. */
  output: string;
  problem?: FileProblem;
  failure?: { error: ErrorInfo; file: string; statement?: string };
}

export interface HistoryFinding {
  id: string;
  name: string;
  kind: 'up-fails' | 'down-fails' | 'not-undone' | 'not-checked';
  message: string;
  statement?: string;
  /** `expected` is the object before the file's `up`, and `actual` the object after its `down`. */
  mismatches: Mismatch[];
}
