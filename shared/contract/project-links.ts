import { z } from 'zod';
import { MigrationSettings } from '../codegen/migrations/settings';
import type { Standing, Unsaved } from '../projects/standing';
import { Plan } from '../schema/model';
import { DatabaseRef } from './catalog';
import type { ApplyResult } from './changes';
import { Migrations } from './migrations';
import { type OnlineProgress, OnlineRequest } from './online';
import type { RunProgress, RunReport } from './projects';
import { route, typed } from './route';

/** The project whose migrations build a database. */
export interface ProjectLink {
  /** The project's root. */
  dir: string;
  name: string;
  /** Where new migrations go: the root, or one of its migrations folders. */
  folder: string;
  /** Where models were last saved, by style. */
  models?: Record<string, string>;
}

export const linkedProject = route('projects.linked', {
  input: z.strictObject({ target: DatabaseRef }),
  output: typed<ProjectLink | null>(),
});

/** `dir` is a project or one of its migrations folders. Null removes the link. */
export const linkProject = route('projects.link', {
  input: z.strictObject({ target: DatabaseRef, dir: z.string().min(1).nullable() }),
  output: typed<void>(),
});

export const rememberModelsFolder = route('projects.rememberModelsFolder', {
  input: z.strictObject({ target: DatabaseRef, style: z.string(), dir: z.string().min(1) }),
  output: typed<void>(),
});

/** Without `dir` it is about the linked project, and null where there is none. */
export const projectStanding = route('projects.standing', {
  input: z.strictObject({ target: DatabaseRef, dir: z.string().min(1).optional() }),
  output: typed<Standing | null>(),
});

/** The part of the standing that needs no dry run. */
export const unsavedChanges = route('projects.unsaved', {
  input: z.strictObject({ target: DatabaseRef }),
  output: typed<Unsaved | null>(),
});

export const forgetUnsaved = route('projects.forgetUnsaved', {
  input: z.strictObject({ target: DatabaseRef }),
  output: typed<void>(),
});

/** The ids of the pending files that the user saw and agreed to run first. No other is run. */
const pending = z.array(z.string()).default([]);

export interface SavedChange {
  paths: string[];
  /** The files are in the database's own project. */
  linked: boolean;
  report?: RunReport;
  /** Why files whose changes the database has were not recorded. */
  notRecorded?: string;
}

/** Saves a change that was made for a database. If its run is refused before the first statement, no file stays. */
export const saveChange = route('projects.saveChange', {
  input: z.strictObject({
    target: DatabaseRef,
    dir: z.string().min(1),
    seenFileNames: z.array(z.string()).readonly(),
    settings: MigrationSettings,
    /** One for each of the oldest unsaved changes. They are rehearsed, saved first, and recorded. */
    earlier: Migrations,
    migrations: Migrations,
    /** For a change that the database has already: the keys of what it changed. */
    applied: z.array(z.string()).optional(),
    afterwards: z.enum(['nothing', 'record', 'run']),
    pending,
    online: OnlineRequest.optional(),
    scratchConnectionId: z.string().optional(),
  }),
  output: typed<SavedChange>(),
  progress: typed<RunProgress>(),
});

/** Applies a plan after the pending files, and notes it as unsaved where the database has a project. */
export const applyChange = route('projects.applyChange', {
  input: z.strictObject({
    plan: Plan,
    target: DatabaseRef,
    pending,
    keepDefiner: z.boolean().optional(),
    lockWaitSeconds: z.number().int().min(1).max(3600).optional(),
    online: OnlineRequest.optional(),
  }),
  /** There is no result when a pending file stopped the run. */
  output: typed<{ report?: RunReport; result?: ApplyResult }>(),
  progress: typed<{ done: number; total: number; online?: OnlineProgress }>(),
});

/** Whether the database has what a pending file would do to its schema. */
export const checkApplied = route('projects.checkApplied', {
  input: z.strictObject({
    dir: z.string().min(1),
    target: DatabaseRef,
    id: z.string(),
    scratchConnectionId: z.string().optional(),
  }),
  output: typed<{ changes: number; lacking: string[]; writesRows: boolean }>(),
});
