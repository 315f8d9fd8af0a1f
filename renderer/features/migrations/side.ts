import { baseName } from '@renderer/base/path-names';
import { readTabState, type Tab } from '@renderer/workspace/tabs';
import type { SchemaSource } from '@shared/contract/catalog';
import { Draft, isEdited } from '@shared/schema-edit/draft';
import { z } from 'zod';

/** One side of a comparison as the user fills it in, so any part may be missing. */
export const Side = z.object({
  /** `given` is a schema that came with the tab; `drafts` are those in open designer tabs. */
  kind: z.enum(['database', 'file', 'project', 'drafts', 'given', 'nothing']),
  connectionId: z.string().optional(),
  database: z.string().optional(),
  path: z.string().optional(),
  /** Which of the file's databases, where it holds several. */
  fileDatabase: z.string().optional(),
  dir: z.string().optional(),
  scratchConnectionId: z.string().optional(),
  /** The source that the drafts lie on, as JSON. */
  base: z.string().optional(),
});
export type Side = z.infer<typeof Side>;

export function sideOf(source: SchemaSource | undefined): Side {
  if (source?.kind === 'draft') return { kind: 'given' };
  if (source?.kind === 'file') return { kind: 'file', path: source.path, fileDatabase: source.database };
  return source ?? { kind: 'database' };
}

/** The edited tables of all designer tabs on one database or file, as one draft. */
export interface DraftGroup {
  key: string;
  source: SchemaSource;
  draft: Draft;
}

function designerSource({ connectionId, database, params }: Tab): SchemaSource | undefined {
  if (typeof params.file === 'string') return { kind: 'file', path: params.file };
  return connectionId && database ? { kind: 'database', connectionId, database } : undefined;
}

export function draftGroups(tabs: readonly Tab[]): DraftGroup[] {
  const groups = new Map<string, DraftGroup>();
  for (const tab of tabs.filter(({ kind }) => kind === 'designer')) {
    const source = designerSource(tab);
    const edited = readTabState(tab.id, 'draft', Draft)?.tables.filter(isEdited) ?? [];
    if (!source || edited.length === 0) continue;
    const key = JSON.stringify(source);
    const tables = [...(groups.get(key)?.draft.tables ?? []), ...edited].map((entry, id) => ({ ...entry, id }));
    groups.set(key, { key, source, draft: { tables } });
  }
  return [...groups.values()];
}

/** What the main process should read for this side, once the side is filled in. */
export function sourceOf(side: Side, groups: readonly DraftGroup[]): SchemaSource | undefined {
  const { kind, connectionId, database, path, dir, scratchConnectionId } = side;
  if (kind === 'database') return connectionId && database ? { kind, connectionId, database } : undefined;
  if (kind === 'file') return path ? { kind, path, database: side.fileDatabase, scratchConnectionId } : undefined;
  if (kind === 'project') return dir ? { kind, dir, scratchConnectionId } : undefined;
  if (kind === 'drafts') return groups.find(({ key }) => key === side.base)?.source;
  return kind === 'nothing' ? { kind } : undefined;
}

export function sourceLabel(source: SchemaSource | undefined): string {
  if (source?.kind === 'database') return source.database;
  if (source?.kind === 'file') return baseName(source.path);
  if (source?.kind === 'project') return baseName(source.dir);
  return source?.kind === 'nothing' ? 'Nothing' : 'Draft';
}
