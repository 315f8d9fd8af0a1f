import { z } from 'zod';
import type { ErrorInfo } from '../base/error';
import type { FleetDatabase, FleetStatus } from '../projects/fleet';
import type { StepReport } from '../projects/model';
import { DatabaseRef } from './catalog';
import { OnlineRequest } from './online';
import type { RunProgress } from './projects';
import { route, typed } from './route';

export interface FleetResult extends Pick<FleetDatabase, 'target' | 'server'> {
  /** `current` had nothing to run. */
  outcome: 'done' | 'current' | 'failed' | 'not-run';
  /** Without their statements, but for the one that stopped the run. */
  steps: StepReport[];
  /** What stopped the run before its first file. */
  error?: ErrorInfo;
}

export interface FleetProgress {
  /** How many of the databases with something to run are finished. */
  done: number;
  total: number;
  label: string;
  /** Its rows are being checked, and no database is changed yet. */
  checking?: true;
  step?: RunProgress;
}

/** A member whose database has a star in its name stands for all that match. */
export const fleetStatus = route('projects.fleetStatus', {
  input: z.strictObject({ dir: z.string().min(1), members: z.array(DatabaseRef) }),
  output: typed<FleetStatus>(),
});

/** Migrates each database in turn, if each still has the steps that the user was shown. */
export const migrateFleet = route('projects.migrateFleet', {
  input: z.strictObject({
    dir: z.string().min(1),
    databases: z.array(z.strictObject({ target: DatabaseRef, steps: z.array(z.string()) })).min(1),
    strict: z.boolean().optional(),
    online: OnlineRequest.optional(),
  }),
  output: typed<FleetResult[]>(),
  progress: typed<FleetProgress>(),
});
