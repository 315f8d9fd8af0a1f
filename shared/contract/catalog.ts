import { z } from 'zod';
import { Schema, type SchemaObject, type Table } from '../schema/model';
import { route, typed } from './route';

export const DatabaseRef = z.strictObject({ connectionId: z.string(), database: z.string().min(1) });
export type DatabaseRef = z.infer<typeof DatabaseRef>;

export const SchemaSource = z.discriminatedUnion('kind', [
  DatabaseRef.extend({ kind: z.literal('database') }),
  z.strictObject({ kind: z.literal('file'), path: z.string().min(1) }),
  /** The schema that a project's migrations build, on the given server, or else on one like that of `target`. */
  z.strictObject({
    kind: z.literal('project'),
    dir: z.string().min(1),
    scratchConnectionId: z.string().optional(),
    target: DatabaseRef.optional(),
  }),
  z.strictObject({ kind: z.literal('draft'), schema: Schema }),
  z.strictObject({ kind: z.literal('nothing') }),
]);
export type SchemaSource = z.infer<typeof SchemaSource>;

/** A project that is compared with a database is built on a server like that database's. */
export function comparedWith(source: SchemaSource, other: SchemaSource | undefined): SchemaSource {
  if (source.kind !== 'project' || other?.kind !== 'database') return source;
  return { ...source, target: { connectionId: other.connectionId, database: other.database } };
}

export interface LoadedSchema {
  schema: Schema;
  /** What was passed over or could not be read exactly, as sentences. */
  warnings: string[];
}

export const loadSchema = route('catalog.loadSchema', {
  input: z.strictObject({
    source: SchemaSource,
    /** Keep a framework's history table, which comparisons leave out. */
    keepHistory: z.boolean().optional(),
  }),
  output: typed<LoadedSchema>(),
  progress: typed<{ done: number; total: number }>(),
});

/** Only the named tables; one that does not exist is left out. */
export const loadTables = route('catalog.loadTables', {
  input: DatabaseRef.extend({ names: z.array(z.string()) }),
  output: typed<readonly Table[]>(),
});

export const loadObject = route('catalog.loadObject', {
  input: DatabaseRef.extend({ kind: z.enum(['view', 'trigger', 'procedure', 'function', 'event']), name: z.string() }),
  output: typed<SchemaObject>(),
});
