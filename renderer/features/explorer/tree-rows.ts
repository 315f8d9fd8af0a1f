import type { ExplorerObject } from '@renderer/workspace/tabs';
import type { ConnectionSummary } from '@shared/contract/connections';
import type { NamedObject } from '@shared/contract/explorer';

export interface Row {
  id: string;
  level: number;
  label: string;
  /** Absent on a row that cannot be opened. */
  expanded?: boolean;
  /** Absent on folders and notes. */
  object?: ExplorerObject;
  /** What a folder stands under, whose actions it offers. */
  parent?: ExplorerObject;
  connection?: ConnectionSummary;
  count?: number;
  note?: 'plain' | 'error';
}

export interface Loaded<T> {
  data?: T;
  error?: { message: string } | null;
}

export interface TreeSource {
  connections: ConnectionSummary[];
  /** By the id of the connection's row. */
  databases: Map<string, Loaded<string[]>>;
  /** By the id of the database's row; only those that are open. */
  objects: Map<string, Loaded<NamedObject[]>>;
  /** Groups, connections and folders, which are open unless listed here. */
  collapsed: ReadonlySet<string>;
  filter: string;
}

const FOLDERS: [string, NamedObject['kind'][]][] = [
  ['Tables', ['table']],
  ['Views', ['view']],
  ['Triggers', ['trigger']],
  ['Routines', ['procedure', 'function']],
  ['Events', ['event']],
];

/** No name can hold a NUL. */
export function rowId({
  connectionId = '',
  database = '',
  kind = '',
  name = '',
}: Partial<Record<keyof ExplorerObject, string>>): string {
  const isObject = kind !== '' && kind !== 'connection' && kind !== 'database';
  return [connectionId, database, ...(isObject ? [kind, name] : [])].join('\0');
}

export function isOpen({ state }: ConnectionSummary): boolean {
  return state === 'connected' || state === 'reconnecting';
}

/** The rows that show, top to bottom. */
export function treeRows(source: TreeSource): Row[] {
  const groups = [...new Set(source.connections.map(({ group }) => group))].sort();
  return groups.flatMap((group) => {
    const members = source.connections.filter((connection) => connection.group === group);
    const rows = members.flatMap((connection) => connectionRows(source, connection, group ? 2 : 1));
    if (!group) return rows;
    const id = `group:${group}`;
    const expanded = !source.collapsed.has(id);
    return [{ id, level: 1, label: group, expanded }, ...(expanded ? rows : [])];
  });
}

function matcher(filter: string): (name: string) => boolean {
  const wanted = filter.trim().toLowerCase();
  return wanted ? (name) => name.toLowerCase().includes(wanted) : () => true;
}

function note(parentId: string, level: number, { error }: Loaded<unknown>, otherwise: string): Row {
  return { id: `${parentId}\0note`, level, label: error?.message ?? otherwise, note: error ? 'error' : 'plain' };
}

function connectionRows(source: TreeSource, connection: ConnectionSummary, level: number): Row[] {
  const object: ExplorerObject = {
    kind: 'connection',
    connectionId: connection.id,
    database: '',
    name: connection.name,
  };
  const id = rowId(object);
  const expanded = isOpen(connection) && !source.collapsed.has(id);
  const row: Row = { id, level, label: connection.name, expanded, object, connection };
  if (connection.state === 'failed') return [row, note(id, level + 1, connection, 'Could not connect')];
  if (!expanded) return [row];
  const databases = source.databases.get(id) ?? {};
  const children = (databases.data ?? []).flatMap((name) =>
    databaseRows(source, { ...object, kind: 'database', database: name, name }, level + 1),
  );
  return children.length > 0
    ? [row, ...children]
    : [row, note(id, level + 1, databases, databases.data ? 'No database matches' : 'Loading…')];
}

function databaseRows(source: TreeSource, object: ExplorerObject, level: number): Row[] {
  const id = rowId(object);
  const matches = matcher(source.filter);
  const objects = source.objects.get(id);
  const row: Row = { id, level, label: object.name, expanded: objects !== undefined, object };
  if (!objects) return matches(object.name) ? [row] : [];
  if (!objects.data?.length) return [row, note(id, level + 1, objects, objects.data ? 'No tables yet' : 'Loading…')];

  const shown = objects.data.filter(({ name }) => matches(name));
  if (shown.length === 0) return [row, note(id, level + 1, {}, 'Nothing matches')];
  const rows = [row];
  for (const [label, kinds] of FOLDERS) {
    const members = shown.filter(({ kind }) => kinds.includes(kind));
    if (members.length === 0) continue;
    const folderId = `${id}\0${label}`;
    const expanded = source.filter !== '' || !source.collapsed.has(folderId);
    rows.push({ id: folderId, level: level + 1, label, expanded, count: members.length, parent: object });
    for (const { kind, name } of expanded ? members : []) {
      rows.push({ id: `${id}\0${kind}\0${name}`, level: level + 2, label: name, object: { ...object, kind, name } });
    }
  }
  return rows;
}
