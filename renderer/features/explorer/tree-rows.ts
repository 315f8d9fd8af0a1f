import type { ExplorerObject } from '@renderer/workspace/tabs';
import { groupBy } from '@shared/base/group-by';
import type { ConnectionSummary } from '@shared/contract/connections';
import type { FoundObjects, NamedObject, TablePart } from '@shared/contract/explorer';

export interface Row {
  id: string;
  level: number;
  label: string;
  /** Absent on a row that cannot be opened. */
  expanded?: boolean;
  /** Absent on folders and notes. */
  object?: ExplorerObject;
  /** A column, an index or a foreign key. */
  part?: TablePart;
  /** A database that is not open, and shows only what the filter found in it. */
  found?: boolean;
  /** What a folder or a part stands under, whose actions it offers. */
  parent?: ExplorerObject;
  connection?: ConnectionSummary;
  count?: number;
  note?: 'plain' | 'error';
}

type ObjectRow = Row & { object: ExplorerObject };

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
  /** By the id of the table's row; only those that are open. */
  parts: Map<string, Loaded<TablePart[]>>;
  /** What the filter found in the other databases, by the id of the connection's row. */
  found: Map<string, Loaded<FoundObjects> & { searching: boolean }>;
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

const PART_FOLDERS: [string, TablePart['kind']][] = [
  ['Columns', 'column'],
  ['Indexes', 'index'],
  ['Foreign keys', 'key'],
];

/** A table, a view or a program, as opposed to what holds them. */
export function isSchemaObject(object: ExplorerObject | undefined): object is ExplorerObject & NamedObject {
  return object !== undefined && object.kind !== 'connection' && object.kind !== 'database';
}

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
  const matches = matcher(source.filter);
  const search = source.found.get(id);
  const found = groupBy(search?.data?.objects.filter(({ name }) => matches(name)) ?? [], ({ database }) => database);
  const children: Row[][] = [];
  // These come last, so that their late arrival moves no row that is in view.
  const elsewhere: Row[][] = [];
  for (const name of databases.data ?? []) {
    const database: ExplorerObject = { ...object, kind: 'database', database: name, name };
    const objects = source.objects.has(rowId(database)) ? undefined : found.get(name);
    if (objects) elsewhere.push(foundRows(source, database, objects, level + 1));
    else children.push(databaseRows(source, database, level + 1));
  }
  const rows = [row].concat(...children, ...elsewhere);
  if (search?.error || search?.data?.more)
    return [...rows, note(id, level + 1, search, 'There are more. Type more of the name.')];
  if (rows.length > 1) return rows;
  const settled = search?.searching ? 'Searching…' : 'Nothing matches';
  return [row, note(id, level + 1, databases, databases.data ? settled : 'Loading…')];
}

function foundRows(source: TreeSource, object: ExplorerObject, objects: NamedObject[], level: number): Row[] {
  const id = rowId(object);
  const expanded = !source.collapsed.has(id);
  const row: Row = { id, level, label: object.name, expanded, object, found: true };
  return expanded ? [row, ...objectRows(source, object, objects, level + 1)] : [row];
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
  return [row].concat(objectRows(source, object, shown, level + 1));
}

function objectRows(source: TreeSource, database: ExplorerObject, objects: NamedObject[], level: number): Row[] {
  const databaseId = rowId(database);
  const rows: Row[] = [];
  for (const [label, kinds] of FOLDERS) {
    const members = objects.filter(({ kind }) => kinds.includes(kind));
    if (members.length === 0) continue;
    const folderId = `${databaseId}\0${label}`;
    const expanded = source.filter !== '' || !source.collapsed.has(folderId);
    rows.push({ id: folderId, level, label, expanded, count: members.length, parent: database });
    for (const member of expanded ? members : []) {
      const row = closedRow(database, member, level + 1);
      const parts = source.parts.size > 0 ? source.parts.get(row.id) : undefined;
      if (parts) rows.push({ ...row, expanded: true }, ...partRows(source, row.object, parts, level + 2));
      else rows.push(row);
    }
  }
  return rows;
}

/** Each keystroke in the filter goes through every object, and there may be many thousand. */
const closedRows = new WeakMap<NamedObject, ObjectRow>();

function closedRow(database: ExplorerObject, member: NamedObject, level: number): ObjectRow {
  const known = closedRows.get(member);
  if (known?.level === level && known.object.database === database.database) return known;
  const { kind, name } = member;
  const object = { ...database, kind, name };
  const row = {
    id: rowId(object),
    level,
    label: name,
    object,
    expanded: kind === 'table' || kind === 'view' ? false : undefined,
  };
  closedRows.set(member, row);
  return row;
}

function partRows(source: TreeSource, parent: ExplorerObject, parts: Loaded<TablePart[]>, level: number): Row[] {
  if (!parts.data || parts.error) return [note(rowId(parent), level, parts, 'Loading…')];
  return PART_FOLDERS.flatMap(([label, kind]) => {
    const members = parts.data?.filter((part) => part.kind === kind) ?? [];
    if (members.length === 0) return [];
    const id = `${rowId(parent)}\0${label}`;
    const expanded = !source.collapsed.has(id);
    const rows = members.map((part) => ({
      id: `${id}\0${part.name}`,
      level: level + 1,
      label: part.name,
      part,
      parent,
    }));
    return [{ id, level, label, expanded, count: members.length, parent }, ...(expanded ? rows : [])];
  });
}
