import { z } from 'zod';

const name = z.string().min(1);

export const ImportFormat = z.enum(['csv', 'tsv', 'json', 'jsonl', 'xlsx']);
export type ImportFormat = z.infer<typeof ImportFormat>;

export const NewColumn = z.strictObject({
  field: z.string(),
  name,
  /** SQL: `decimal(10,2)`. */
  type: name,
  nullable: z.boolean(),
  primaryKey: z.boolean(),
});
export type NewColumn = z.infer<typeof NewColumn>;

export const FieldMapping = z.strictObject({ field: z.string(), column: name });
export type FieldMapping = z.infer<typeof FieldMapping>;

export const Duplicates = z.enum(['error', 'skip', 'update']);
export type Duplicates = z.infer<typeof Duplicates>;

export const ExportFormat = z.enum([...ImportFormat.options, 'sql', 'seeder']);
export type ExportFormat = z.infer<typeof ExportFormat>;
