import { renamesThatFit } from '@shared/codegen/migrations/renames';
import { comparedWith, type DatabaseRef, type LoadedSchema, type SchemaSource } from '@shared/contract/catalog';
import { EMPTY_SCHEMA, type Rename, type Schema, type Table, withoutHistory } from '@shared/schema/model';
import { withoutCommonTables } from '../catalog/common-tables';
import { type Definitions, fetchDefinitions, inPlainMode, type ReadOptions } from '../catalog/definitions';
import { buildSchema, readSchema } from '../catalog/read-schema';
import type { App } from '../connections/app';
import type { Session } from '../connections/session';

export interface LoadOptions extends Pick<ReadOptions, 'onProgress'> {
  signal?: AbortSignal;
  keepHistory?: boolean;
  /** For a file: the schema of what it is compared with, if that is at hand, and the renames from there. */
  beside?: { other: Schema; renames?: (file: Schema) => readonly Rename[] };
}

async function withSession<T>(
  app: App,
  { connectionId }: DatabaseRef,
  signal: AbortSignal | undefined,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  return (await app.connections.link(connectionId)).withSession({ signal }, work);
}

async function loadWhole(
  app: App,
  source: SchemaSource,
  { signal, onProgress, beside }: LoadOptions,
): Promise<LoadedSchema> {
  switch (source.kind) {
    case 'nothing':
      return { schema: EMPTY_SCHEMA, warnings: [] };
    case 'draft':
      return { schema: source.schema, warnings: [] };
    case 'database':
      return withSession(app, source, signal, (session) => readSchema(session, source.database, { onProgress }));
    case 'file': {
      const other = beside?.other ?? (source.against && (await loadSource(app, source.against, { signal })).schema);
      const renames =
        beside?.renames ?? ((file: Schema) => (other ? renamesThatFit(other, file, source.renames ?? []) : []));
      return (await import('./load-file')).loadFile(app, source, { signal, other, renames });
    }
    case 'project':
      return (await import('../projects/scratch/build')).projectSchema(app, source, signal);
  }
}

export async function loadSource(app: App, source: SchemaSource, options: LoadOptions = {}): Promise<LoadedSchema> {
  const loaded = await loadWhole(app, source, options);
  return options.keepHistory || source.kind === 'draft' ? loaded : { ...loaded, schema: withoutHistory(loaded.schema) };
}

export interface PairOptions {
  signal?: AbortSignal;
  renames?: (before: Schema, after: Schema) => readonly Rename[];
}

/** The start and the goal of a comparison. A file is read last, beside the other side. */
export async function loadPair(
  app: App,
  from: SchemaSource,
  to: SchemaSource,
  { signal, renames }: PairOptions,
): Promise<[LoadedSchema, LoadedSchema]> {
  const start = comparedWith(from, to);
  const goal = comparedWith(to.kind === 'file' ? { ...to, isGoal: true } : to, from);
  if (start.kind === 'file' && start.against) {
    const after = await loadSource(app, goal, { signal });
    return [await loadSource(app, start, { signal, beside: { other: after.schema } }), after];
  }
  const before = await loadSource(app, start, { signal });
  const beside = { other: before.schema, renames: (file: Schema) => renames?.(before.schema, file) ?? [] };
  return [
    before,
    await loadSource(app, goal, { signal, beside: goal.kind === 'file' && goal.against ? beside : undefined }),
  ];
}

/** Two sources for a comparison. Unless there are renames, two live databases are parsed only where they differ. */
export async function loadForDiff(
  app: App,
  from: SchemaSource,
  to: SchemaSource,
  { signal, renames, neighbours }: PairOptions & { neighbours?: boolean },
): Promise<[LoadedSchema, LoadedSchema]> {
  if (renames || from.kind !== 'database' || to.kind !== 'database')
    return loadPair(app, from, to, { signal, renames });
  const read = async (a: Session, b: Session): Promise<[LoadedSchema, LoadedSchema]> => {
    const sides = withoutCommonTables(
      await Promise.all([fetchDefinitions(a, from.database), fetchDefinitions(b, to.database)]),
      neighbours,
    );
    const known = new Map<string, Table>();
    const build = async (session: Session, definitions: Definitions): Promise<LoadedSchema> => {
      const { schema, warnings } = await buildSchema(session, definitions, known);
      return { schema: withoutHistory(schema), warnings };
    };
    return Promise.all([build(a, sides[0] as Definitions), build(b, sides[1] as Definitions)]);
  };
  return withSession(app, from, signal, (a) =>
    withSession(app, to, signal, (b) => inPlainMode(a, () => inPlainMode(b, () => read(a, b)))),
  );
}
