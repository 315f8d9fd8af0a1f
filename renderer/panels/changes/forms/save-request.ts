import type { DatabaseRef } from '@shared/contract/catalog';
import type { Plan } from '@shared/schema/model';

export interface SaveRequest {
  plan: Plan;
  /** The database that the plan was read from, for its sizes and rows. */
  target?: DatabaseRef;
  /** `target` has these changes already, so its history can record them as run. */
  applied?: boolean;
  /** Whether recording them starts ticked, as it does by default. */
  record?: boolean;
  /** Drops and additions that look like renames start ticked as renames. */
  assumeRenames?: boolean;
  /** Changes that `target` got before these, which are saved first. By default, those that its project is owed. */
  earlier?: Plan[];
  /** The files are run on `target` too. */
  migrate?: boolean;
  /** A project or a folder to start with. By default, the project of `target`. */
  dir?: string;
  /** After a save into the database's own project. The dialog waits, so that what was saved is not used again. */
  onLinked?(): Promise<unknown>;
}

/** `linked` is a save into the database's own project, from whose files its next change starts. */
export type Saved = 'linked' | 'elsewhere';
