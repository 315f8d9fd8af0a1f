import { z } from 'zod';
import { type ObjectName, Rename, Schema, type SchemaObject, type Table } from '../schema/model';
import { route, typed } from './route';

export const DatabaseRef = z.strictObject({ connectionId: z.string(), database: z.string().min(1) });
export type DatabaseRef = z.infer<typeof DatabaseRef>;

const DatabaseSource = DatabaseRef.extend({ kind: z.literal('database') });

/** The schema that a project's migrations build, on the given server, or else on one like that of `target`. */
const ProjectSource = z.strictObject({
  kind: z.literal('project'),
  dir: z.string().min(1),
  scratchConnectionId: z.string().optional(),
  target: DatabaseRef.optional(),
});

const FileSource = z.strictObject({
  kind: z.literal('file'),
  path: z.string().min(1),
  /** Overrides what the file says of itself. */
  encoding: z.string().optional(),
  /** Which of the file's databases to read, where it holds several. */
  database: z.string().optional(),
  /** What it is compared with. Where the two seem to differ, a scratch server is asked whether they do. */
  against: z.discriminatedUnion('kind', [DatabaseSource, ProjectSource]).optional(),
  scratchConnectionId: z.string().optional(),
  /** The other side is to become like it, so it is refused if it is cut short. */
  isGoal: z.boolean().optional(),
  /** From the names of `against` to the file's. */
  renames: z.array(Rename).readonly().optional(),
});
export type FileSource = z.infer<typeof FileSource>;

export const SchemaSource = z.discriminatedUnion('kind', [
  DatabaseSource,
  FileSource,
  ProjectSource,
  z.strictObject({ kind: z.literal('draft'), schema: Schema }),
  z.strictObject({ kind: z.literal('nothing') }),
]);
export type SchemaSource = z.infer<typeof SchemaSource>;

/** A source as one side of a comparison: a project is built, and a file is judged, on a server like the other side's. */
export function comparedWith(source: SchemaSource, other: SchemaSource | undefined): SchemaSource {
  if (source.kind === 'file' && (other?.kind === 'database' || other?.kind === 'project'))
    return { ...source, against: other };
  if (source.kind !== 'project' || other?.kind !== 'database') return source;
  return { ...source, target: { connectionId: other.connectionId, database: other.database } };
}

export interface LoadedSchema {
  schema: Schema;
  /** What was passed over or could not be read exactly, as sentences. */
  warnings: string[];
  /** Of a file that holds several databases, all their names. */
  databases?: string[];
  /** What seems to differ from the other side, though no server could be asked. */
  unconfirmed?: ObjectName[];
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
