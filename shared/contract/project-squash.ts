import { z } from 'zod';
import { DatabaseRef } from './catalog';
import type { RunProgress } from './projects';
import { route, typed } from './route';

/** A squash that has been rehearsed and not yet saved. */
export const Squash = z.strictObject({
  set: z.string(),
  /** The new file, or the pair of SQL files. None where an interrupted squash is only to be finished. */
  files: z.array(z.strictObject({ fileName: z.string().regex(/^\d[\w.-]+$/), text: z.string() })),
  /** The files to move, each with a hash of what was rehearsed. */
  replaced: z.array(z.strictObject({ id: z.string(), hash: z.string() })),
  /** Where they go, relative to the project. */
  archive: z.string(),
  /** What the rehearsal showed, as a sentence. */
  verdict: z.string(),
  warnings: z.array(z.string()),
});
export type Squash = z.infer<typeof Squash>;

const dir = z.string().min(1);

/** Writes nothing. A `target` is only read: it must not be part-way, and the scratch server is chosen to be like it. */
export const rehearseSquash = route('projects.rehearseSquash', {
  input: z.strictObject({
    dir,
    set: z.string().min(1).optional(),
    to: z.string().min(1).optional(),
    target: DatabaseRef.optional(),
    scratchConnectionId: z.string().optional(),
  }),
  output: typed<Squash>(),
  progress: typed<RunProgress>(),
});

export const saveSquash = route('projects.saveSquash', {
  input: z.strictObject({ dir, squash: Squash }),
  output: typed<void>(),
});

export const projectSeeders = route('projects.seeders', { input: z.strictObject({ dir }), output: typed<string[]>() });
