import { z } from 'zod';
import type { Direction } from '../base/direction';
import {
  type HistoryFinding,
  type ProjectInfo,
  RunCommand,
  type StepReport,
  type TimelineEntry,
} from '../projects/model';
import { Plan } from '../schema/model';
import type { RowFinding } from '../schema/risk';
import { DatabaseRef } from './catalog';
import { type OnlineProgress, OnlineRequest } from './online';
import { route, typed } from './route';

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
  /** The databases that are shown side by side. A star in a name stands for all that match. */
  fleet: z.array(DatabaseRef).optional(),
});
export type ProjectSettings = z.infer<typeof ProjectSettings>;

/** A migration that failed, or whose run was killed, and has not been run again since. */
export interface UnfinishedStep {
  id: string;
  direction: Direction;
  ran: string[];
  /** The statement that was refused, or that was under way. */
  statement?: string;
  seeder?: boolean;
  /** Absent when the run was killed. */
  error?: string;
}

export interface ProjectStatus {
  entries: TimelineEntry[];
  warnings: string[];
  /** CodeIgniter 4's lock row is present. */
  locked: boolean;
  unfinished?: UnfinishedStep;
  /** Says so if the database has run only some of the files that a squashed one replaces. */
  partWay?: string;
}

export interface RunReport {
  steps: StepReport[];
  /** The stored version goes down past files that are gone. */
  lowersVersion?: boolean;
  /** For a dry run in the window: all that it would do to the schema. */
  plan?: Plan;
  /** With it, the changes that can cut values. A later statement may hide one from `plan`, but not bring them back. */
  narrowings?: Plan[];
  warnings: string[];
}

/** The row check of a dry run's `narrowings`, and of a `plan` that is to run after them. */
export const checkRunRows = route('projects.checkRows', {
  input: z.strictObject({
    narrowings: z.array(Plan).readonly(),
    plan: Plan.optional(),
    target: DatabaseRef,
    scratchConnectionId: z.string().optional(),
  }),
  output: typed<RowFinding[]>(),
  progress: typed<{ done: number; total: number }>(),
});

export interface RunProgress {
  done: number;
  total: number;
  id: string;
  direction: Direction;
  statement?: string;
  online?: OnlineProgress;
}

export interface HistoryCheck {
  files: number;
  findings: HistoryFinding[];
  /** Says so if the check ran on a server unlike that of the `target`. */
  caveat?: string;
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
    online: OnlineRequest.optional(),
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
  input: InProject.extend({ target: DatabaseRef.optional(), scratchConnectionId }),
  output: typed<HistoryCheck>(),
  progress: typed<RunProgress>(),
});

/** Asks first, naming the database that the project's config points at. Progress is the command's output. */
export const runOwnRunner = route('projects.runOwnRunner', {
  input: InProject.extend({ command: z.string().min(1).max(4096), target: DatabaseRef.optional() }),
  output: typed<{ exitCode: number | null; output: string }>(),
  progress: typed<string>(),
});
