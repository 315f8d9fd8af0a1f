import { join } from 'node:path';
import { ProfileRun } from '@shared/profiler/model';
import { withoutOldRuns, withoutValues } from '@shared/profiler/stored-run';
import { z } from 'zod';
import { JsonStore } from '../core/json-store';

/** The runs on disk, the newest first. */
export class RunStore {
  readonly #store: JsonStore<ProfileRun[]>;
  /** The runs that were stored without their values, as they are shown until the app ends. */
  readonly #whole = new Map<string, ProfileRun>();

  constructor(dataDir: string) {
    const path = join(dataDir, 'profiler-runs.json');
    this.#store = new JsonStore({ path, version: 1, schema: z.array(ProfileRun), initial: [] });
  }

  async list(): Promise<ProfileRun[]> {
    return (await this.#store.read()).map((run) => ({ ...(this.#whole.get(run.id) ?? run), name: run.name }));
  }

  /** Adds a run, or replaces the one with its id. `isPrivate` keeps the statement's values off the disk. */
  async put(run: ProfileRun, isPrivate: boolean): Promise<void> {
    if (isPrivate) this.#whole.set(run.id, run);
    const stored = isPrivate ? withoutValues(run) : run;
    await this.#store.update((runs) => {
      const at = runs.findIndex(({ id }) => id === run.id);
      return at < 0 ? withoutOldRuns([stored, ...runs]) : runs.with(at, { ...stored, name: runs[at]?.name });
    });
  }

  async name(id: string, name: string): Promise<void> {
    await this.#store.update((runs) => runs.map((run) => (run.id === id ? { ...run, name: name || undefined } : run)));
  }

  async delete(ids: readonly string[]): Promise<void> {
    for (const id of ids) this.#whole.delete(id);
    await this.#store.update((runs) => runs.filter(({ id }) => !ids.includes(id)));
  }
}
