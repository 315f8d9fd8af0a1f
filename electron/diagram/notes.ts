import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { SchemaSource } from '@shared/contract/catalog';
import { DiagramNotes } from '@shared/contract/diagram';
import { type Relationship, relationshipsOf } from '@shared/relations/relationships';
import type { Schema } from '@shared/schema/model';
import type { App } from '../connections/app';
import { JsonStore } from '../core/json-store';
import { resolveUserPath } from '../core/paths';

function identity(source: SchemaSource): string[] {
  if (source.kind === 'database') return [source.connectionId, source.database];
  if (source.kind === 'file') return [resolveUserPath(source.path)];
  return source.kind === 'project' ? [resolveUserPath(source.dir)] : [];
}

export function notesStore(app: App, source: SchemaSource): JsonStore<DiagramNotes> {
  const name = createHash('sha256')
    .update(JSON.stringify(identity(source)))
    .digest('hex')
    .slice(0, 24);
  return new JsonStore({
    path: join(app.platform.dataDir, 'diagrams', `${name}.json`),
    version: 1,
    schema: DiagramNotes,
    initial: { positions: [], dismissed: [] },
  });
}

/** The source's relationships, less those that the user has dismissed in its diagram. */
export async function acceptedRelationships(app: App, source: SchemaSource, schema: Schema): Promise<Relationship[]> {
  return relationshipsOf(schema, (await notesStore(app, source).read()).dismissed);
}
