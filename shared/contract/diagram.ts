import { z } from 'zod';
import { SchemaSource } from './catalog';
import { route, typed } from './route';

/** What the user has decided about one source's diagram. */
export const DiagramNotes = z.object({
  positions: z.array(z.object({ table: z.string(), x: z.number(), y: z.number() })),
  /** The ids of inferred relationships that are wrong. Models, test data and the dictionary leave them out too. */
  dismissed: z.array(z.string()),
});
export type DiagramNotes = z.infer<typeof DiagramNotes>;

export const loadNotes = route('diagram.loadNotes', {
  input: z.strictObject({ source: SchemaSource }),
  output: typed<DiagramNotes>(),
});

export const saveNotes = route('diagram.saveNotes', {
  input: z.strictObject({ source: SchemaSource, changes: DiagramNotes.partial() }),
  output: typed<void>(),
});

export const saveExport = route('diagram.saveExport', {
  input: z.strictObject({ path: z.string().min(1), content: z.string(), encoding: z.enum(['utf8', 'base64']) }),
  output: typed<void>(),
});
