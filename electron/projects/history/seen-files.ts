import type { History, MigrationFile } from '@shared/projects/history';
import { z } from 'zod';
import { JsonStore } from '../../core/json-store';

/** For each set, the stored version when last seen and the versions of the files that were applied by then. */
const Seen = z.record(
  z.string(),
  z.object({ version: z.string().regex(/^\d+$/), files: z.array(z.string().regex(/^\d+$/)) }),
);

/** Tells a late file from an applied one where the history is a single number. */
export class SeenFiles {
  readonly #store: JsonStore<z.infer<typeof Seen>>;

  constructor(path: string) {
    this.#store = new JsonStore({ path: `${path}.json`, version: 1, schema: Seen, initial: {} });
  }

  async markLate(files: MigrationFile[], history: History): Promise<History> {
    if (history.versions.size === 0) return history;
    const seen = await this.#store.read();
    const late = files.filter(({ set, number }) => {
      const before = Object.hasOwn(seen, set) ? seen[set] : undefined;
      const current = history.versions.get(set)?.version ?? 0n;
      return before && number < BigInt(before.version) && number < current && !before.files.includes(String(number));
    });
    return { ...history, late: new Set(late.map(({ id }) => id)) };
  }

  async note(files: MigrationFile[], { versions, late }: History): Promise<void> {
    const seen = await this.#store.read();
    const now = Object.fromEntries(
      [...versions].map(([set, { version }]) => {
        const present = files
          .filter((file) => file.set === set && !late.has(file.id))
          .map(({ number }) => String(number));
        // A file that is absent for now, as on another branch, stays known.
        const known = new Set([...(Object.hasOwn(seen, set) ? (seen[set]?.files ?? []) : []), ...present]);
        return [set, { version: String(version), files: [...known].filter((number) => BigInt(number) <= version) }];
      }),
    );
    if (JSON.stringify(now) !== JSON.stringify(seen)) await this.#store.update(() => now);
  }
}
