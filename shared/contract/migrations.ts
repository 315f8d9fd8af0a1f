import { z } from 'zod';
import type { ExistingMigrations } from '../codegen/migrations/naming';
import { MigrationSettings } from '../codegen/migrations/settings';
import { Plan } from '../schema/model';
import { DatabaseRef } from './catalog';
import type { Rehearsal, RehearsalStage } from './changes';
import { route, typed } from './route';

/** Where migrations would be written. */
export interface Destination {
  /** Absolute. For a project's root, its main migrations folder. */
  dir: string;
  /** The root of the project that runs this folder. */
  projectDir?: string;
  /** What the project or the folder's files say. */
  settings?: MigrationSettings;
  existing: ExistingMigrations;
  /** All of the project's migrations folders. */
  folders: string[];
}

export const inspectDestination = route('migrations.inspectDestination', {
  input: z.strictObject({ dir: z.string().min(1) }),
  output: typed<Destination>(),
});

export const Migrations = z.array(
  z.object({
    version: z.string(),
    files: z.array(z.strictObject({ fileName: z.string().regex(/^\d[\w.-]+$/), text: z.string() })),
  }),
);

export const saveMigrations = route('migrations.save', {
  input: z.strictObject({
    dir: z.string().min(1),
    migrations: Migrations,
    /** What the folder held when the numbers and names were chosen. */
    seenFileNames: z.array(z.string()).readonly(),
  }),
  output: typed<string[]>(),
});

/** Writes the history rows of migrations whose changes were applied by hand, without running them. */
export const recordMigrations = route('migrations.record', {
  input: z.strictObject({ projectDir: z.string(), paths: z.array(z.string()), target: DatabaseRef }),
  output: typed<void>(),
});

/** Runs the files' own text, up and then down. */
export const rehearseMigrations = route('migrations.rehearse', {
  input: z.strictObject({
    plan: Plan,
    settings: MigrationSettings,
    migrations: Migrations,
    target: DatabaseRef.optional(),
    scratchConnectionId: z.string().optional(),
  }),
  output: typed<Rehearsal>(),
  progress: typed<RehearsalStage>(),
});
