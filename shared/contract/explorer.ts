import { z } from 'zod';
import { DatabaseRef } from './catalog';
import { route, typed } from './route';

const byConnection = z.strictObject({ connectionId: z.string() });
const name = z.string().min(1);
const Kind = z.enum(['table', 'view', 'trigger', 'procedure', 'function', 'event']);

export interface NamedObject {
  kind: z.infer<typeof Kind>;
  name: string;
}

export const SYSTEM_DATABASES: readonly string[] = ['information_schema', 'mysql', 'performance_schema', 'sys'];

/** The server's own databases come last. */
export const listDatabases = route('explorer.databases', { input: byConnection, output: typed<string[]>() });

/** Names alone, so that a database of any size opens at once. */
export const listObjects = route('explorer.objects', { input: DatabaseRef, output: typed<NamedObject[]>() });

export interface FoundObjects {
  objects: (NamedObject & { database: string })[];
  /** There are further matches. */
  more: boolean;
}

/** Searches the names in every database but the server's own and those in `except`. */
export const findObjects = route('explorer.find', {
  input: byConnection.extend({ text: name, except: z.array(name) }),
  output: typed<FoundObjects>(),
});

export interface TablePart {
  kind: 'column' | 'index' | 'key';
  name: string;
  /** A column's type; the columns of an index or a foreign key. */
  detail: string;
  /** All about a column. */
  definition?: string;
  primary?: boolean;
}

export const listTableParts = route('explorer.parts', {
  input: DatabaseRef.extend({ name }),
  output: typed<TablePart[]>(),
});

export const listCollations = route('explorer.collations', { input: byConnection, output: typed<string[]>() });

export const ScriptKind = z.enum(['CREATE', 'DROP', 'SELECT', 'INSERT', 'UPDATE', 'DELETE']);
export type ScriptKind = z.infer<typeof ScriptKind>;

export const objectScript = route('explorer.script', {
  input: DatabaseRef.extend({ kind: Kind, name, script: ScriptKind }),
  output: typed<string>(),
});

export const Operation = z.discriminatedUnion('do', [
  z.strictObject({ do: z.literal('create-database'), database: name, collation: z.string().regex(/^\w+$/).optional() }),
  z.strictObject({ do: z.literal('drop-database'), database: name }),
  z.strictObject({ do: z.literal('rename'), database: name, name, to: name }),
  z.strictObject({ do: z.literal('duplicate'), database: name, name, to: name, withRows: z.boolean() }),
  z.strictObject({ do: z.literal('truncate'), database: name, name }),
  z.strictObject({ do: z.literal('drop'), database: name, name, kind: Kind }),
]);
export type Operation = z.infer<typeof Operation>;

const onConnection = byConnection.extend({ operation: Operation });

/** The statements that `runOperation` would send. */
export const previewOperation = route('explorer.preview', { input: onConnection, output: typed<string[]>() });

export const runOperation = route('explorer.run', { input: onConnection, output: typed<void>() });
