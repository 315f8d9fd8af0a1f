import { z } from 'zod';
import { route, typed } from './route';

const RelativePath = z.string().regex(/^([\p{L}\p{M}\p{N}_]+\/)*[\p{L}\p{M}\p{N}_]+\.php$/u);
const dir = z.string().min(1);

/** The text of each file that is there already, and null for the others. */
export const readExisting = route('models.readExisting', {
  input: z.strictObject({ dir, paths: z.array(RelativePath) }),
  output: typed<(string | null)[]>(),
});

/** `replaces` is the text that the user saw and agreed to lose. If any file holds something else, none is written. */
export const ModelWrite = z.strictObject({ path: RelativePath, content: z.string(), replaces: z.string().nullable() });
export type ModelWrite = z.infer<typeof ModelWrite>;

export const saveModels = route('models.save', {
  input: z.strictObject({ dir, files: z.array(ModelWrite) }),
  output: typed<void>(),
});
