import { z } from 'zod';
import type { Plan } from '../schema/changes';
import { DatabaseRef } from './catalog';
import type { Mismatch } from './changes';
import type { ErrorInfo } from './error';
import { route, typed } from './route';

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

const serverWord = z.string().regex(/^\w{0,64}$/, 'Only letters, digits and underscores');

/** What the user says instead of the project's config, or for a bare folder that has none. */
export const Overrides = z.strictObject({
  framework: z.enum(['ci3', 'ci4', 'ee', 'sql']).optional(),
  prefix: z.string().max(64).optional(),
  charset: serverWord.optional(),
  collation: serverWord.optional(),
  strict: z.boolean().optional(),
});
export type Overrides = z.infer<typeof Overrides>;

export const ProjectSettings = Overrides.extend({
  /** The project's own runner, for a shell. */
  command: z.string().max(4096).optional(),
  /** The one database that is migrated without asking while the project is open. */
  autoMigrate: DatabaseRef.optional(),
  /** Where each further CodeIgniter 4 database group is. */
  groups: z.record(z.string(), DatabaseRef).optional(),
});
export type ProjectSettings = z.infer<typeof ProjectSettings>;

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

export type Direction = 'up' | 'down';

/** A migration that failed, or whose run was killed, and has not been run again since. */
export interface UnfinishedStep {
  id: string;
  direction: Direction;
  ran: string[];
  /** The statement that was refused, or that was under way. */
  statement?: string;
  /** Absent when the run was killed. */
  error?: string;
}

export interface ProjectStatus {
  entries: TimelineEntry[];
  warnings: string[];
  /** CodeIgniter 4's lock row is present. */
  locked: boolean;
  unfinished?: UnfinishedStep;
}

export const RunCommand = z.strictObject({
  /** `force` runs one file up, or down if it is applied. `record` marks one as applied without running it. */
  action: z.enum(['up', 'rollback', 'reset', 'refresh', 'force', 'record']),
  /** A version, or `configured`. */
  to: z.string().min(1).optional(),
  /** The batch to keep. A negative one counts from the end. */
  batch: z.number().int().optional(),
  steps: z.number().int().min(1).optional(),
  /** A file's path, name or version. */
  file: z.string().min(1).optional(),
  set: z.string().min(1).optional(),
  all: z.boolean().optional(),
  group: z.string().min(1).optional(),
});
export type RunCommand = z.infer<typeof RunCommand>;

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
  /** What the file printed. */
  output: string;
  problem?: FileProblem;
  failure?: { error: ErrorInfo; file: string; statement?: string };
}

export interface RunReport {
  steps: StepReport[];
  /** The stored version goes down past files that are gone. */
  lowersVersion?: boolean;
  warnings: string[];
}

export interface RunProgress {
  done: number;
  total: number;
  id: string;
  direction: Direction;
  statement?: string;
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

export interface HistoryCheck {
  files: number;
  findings: HistoryFinding[];
}

export interface Drift {
  /** From what the applied migrations build to what the database holds. */
  plan: Plan;
  warnings: string[];
}

const InProject = z.strictObject({ dir: z.string().min(1) });
const OnDatabase = InProject.extend({ target: DatabaseRef });
const scratchConnectionId = z.string().optional();

export const listProjects = route('projects.list', {
  input: z.strictObject({}),
  output: typed<{ dir: string; name: string }[]>(),
});

export const describeProject = route('projects.describe', {
  input: InProject,
  output: typed<ProjectInfo & { settings: ProjectSettings }>(),
});

/** Puts the project first among the recent ones. `framework` is for a folder that cannot be recognised. */
export const rememberProject = route('projects.remember', {
  input: InProject.extend({ framework: Overrides.shape.framework }),
  output: typed<{ dir: string; name: string }>(),
});

export const forgetProject = route('projects.forget', { input: InProject, output: typed<void>() });

export const saveProjectSettings = route('projects.saveSettings', {
  input: InProject.extend({ settings: ProjectSettings }),
  output: typed<void>(),
});

/** Copies the bundled project into the data folder once, and gives it a database where there is a sandbox. */
export const openSampleProject = route('projects.openSample', {
  input: z.strictObject({}),
  output: typed<{ dir: string; name: string; target?: DatabaseRef }>(),
});

/** Saves a connection made from the project's config, or finds the one that is the same. */
export const saveProjectConnection = route('projects.saveConnection', {
  input: InProject,
  output: typed<DatabaseRef>(),
});

/** Reports each change to the project's migrations or config until it is cancelled. */
export const watchProject = route('projects.watch', {
  input: InProject,
  output: typed<void>(),
  progress: typed<null>(),
});

/** Without a database every file is pending. */
export const projectStatus = route('projects.status', {
  input: InProject.extend({ target: DatabaseRef.optional() }),
  output: typed<ProjectStatus>(),
});

export const readMigration = route('projects.source', {
  input: InProject.extend({ id: z.string() }),
  output: typed<{ up: string; down?: string; language: 'php' | 'sql' }>(),
});

/** The SQL of one file alone. Without a database its look-ups find nothing. */
export const previewMigration = route('projects.preview', {
  input: InProject.extend({ id: z.string(), direction: z.enum(['up', 'down']), target: DatabaseRef.optional() }),
  output: typed<StepReport>(),
});

export const runMigrations = route('projects.run', {
  input: OnDatabase.extend({
    command: RunCommand,
    /** `auto` is auto-migrate: it does nothing on production, nor where there is anything to ask or warn about. */
    mode: z.enum(['run', 'dry-run', 'auto']),
    /** The steps that the user was shown, as `direction id`. The run is refused if they have changed. */
    expected: z.array(z.string()).optional(),
  }),
  output: typed<RunReport>(),
  progress: typed<RunProgress>(),
});

export const clearLock = route('projects.clearLock', { input: OnDatabase, output: typed<void>() });

export const dismissUnfinished = route('projects.dismissUnfinished', { input: OnDatabase, output: typed<void>() });

export const findDrift = route('projects.drift', {
  input: OnDatabase.extend({ scratchConnectionId }),
  output: typed<Drift>(),
  progress: typed<RunProgress>(),
});

export const checkHistory = route('projects.checkHistory', {
  input: InProject.extend({ scratchConnectionId }),
  output: typed<HistoryCheck>(),
  progress: typed<RunProgress>(),
});

/** Asks first, naming the database that the project's config points at. Progress is the command's output. */
export const runOwnRunner = route('projects.runOwnRunner', {
  input: InProject.extend({ command: z.string().min(1).max(4096), target: DatabaseRef.optional() }),
  output: typed<{ exitCode: number | null; output: string }>(),
  progress: typed<string>(),
});
