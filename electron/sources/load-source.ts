import { comparedWith, type DatabaseRef, type LoadedSchema, type SchemaSource } from '@shared/contract/catalog';
import { EMPTY_SCHEMA, type Table, withoutHistory } from '@shared/schema/model';
import { withoutCommonTables } from '../catalog/common-tables';
import { type Definitions, fetchDefinitions, inPlainMode, type ReadOptions } from '../catalog/definitions';
import { buildSchema, readSchema } from '../catalog/read-schema';
import type { App } from '../connections/app';
import type { Session } from '../connections/session';

export interface LoadOptions extends Pick<ReadOptions, 'onProgress'> {
  signal?: AbortSignal;
  keepHistory?: boolean;
}

async function withSession<T>(
  app: App,
  { connectionId }: DatabaseRef,
  signal: AbortSignal | undefined,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  return (await app.connections.link(connectionId)).withSession({ signal }, work);
}

async function loadWhole(app: App, source: SchemaSource, { signal, onProgress }: LoadOptions): Promise<LoadedSchema> {
  switch (source.kind) {
    case 'nothing':
      return { schema: EMPTY_SCHEMA, warnings: [] };
    case 'draft':
      return { schema: source.schema, warnings: [] };
    case 'database':
      return withSession(app, source, signal, (session) => readSchema(session, source.database, { onProgress }));
    case 'file':
      return (await import('../catalog/read-file')).readSchemaFile(source.path, signal);
    case 'project':
      return (await import('../projects/scratch/build')).projectSchema(app, source, signal);
  }
}

export async function loadSource(app: App, source: SchemaSource, options: LoadOptions = {}): Promise<LoadedSchema> {
  const loaded = await loadWhole(app, source, options);
  return options.keepHistory || source.kind === 'draft' ? loaded : { ...loaded, schema: withoutHistory(loaded.schema) };
}

/** Two sources for a comparison. Unless `whole`, two live databases are parsed only where they differ. */
export async function loadForDiff(
  app: App,
  from: SchemaSource,
  to: SchemaSource,
  { signal, whole }: { signal?: AbortSignal; whole?: boolean },
): Promise<[LoadedSchema, LoadedSchema]> {
  if (whole || from.kind !== 'database' || to.kind !== 'database')
    return [
      await loadSource(app, comparedWith(from, to), { signal }),
      await loadSource(app, comparedWith(to, from), { signal }),
    ];
  const read = async (a: Session, b: Session): Promise<[LoadedSchema, LoadedSchema]> => {
    const sides = withoutCommonTables(
      await Promise.all([fetchDefinitions(a, from.database), fetchDefinitions(b, to.database)]),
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
