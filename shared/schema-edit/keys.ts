import {
  type Check,
  type ForeignKey,
  findNamed,
  type Index,
  primaryKeyOf,
  type Schema,
  sameName,
  type Table,
} from '../schema/model';
import { currentTable, type Draft, freeName, openTable, type TableDraft, updateTable, withTable } from './draft';

export const MAX_NAME_LENGTH = 64;
const ROOM_FOR_NUMBER = 3;

function automaticName(table: Table, columns: readonly (string | undefined)[], suffix: string): string {
  const stem = [table.name, ...columns.filter(Boolean)].join('_');
  return `${stem.slice(0, MAX_NAME_LENGTH - ROOM_FOR_NUMBER - suffix.length - 1)}_${suffix}`;
}

function indexName(table: Table, index: Index): string {
  if (index.kind === 'primary') return 'PRIMARY';
  const columns = index.parts.map(({ column }) => column);
  return automaticName(table, columns, index.kind === 'plain' ? 'index' : index.kind);
}

function foreignKeyName(table: Table, key: ForeignKey): string {
  return automaticName(table, key.columns, 'foreign');
}

function checkName(table: Table): string {
  return automaticName(table, [], 'check');
}

/** A new key whose name was never typed keeps a name that describes it. The two drafts list the same keys. */
export function followAutomaticNames(before: TableDraft, after: TableDraft): TableDraft {
  function follow<Item extends { readonly name: string }>(
    list: (table: Table) => readonly Item[],
    nameOf: (table: Table, item: Item) => string,
  ): Item[] {
    const items = [...list(after.table)];
    const existing = before.original ? list(before.original) : [];
    list(before.table).forEach((old, at) => {
      const item = items[at];
      if (!item || item.name !== old.name || findNamed(existing, old.name)) return;
      const stem = nameOf(before.table, old);
      const automatic = old.name.startsWith(stem) && /^(_\d+)?$/.test(old.name.slice(stem.length));
      const name = nameOf(after.table, item);
      if (automatic && name !== stem) items[at] = { ...item, name: freeName(name, items.toSpliced(at, 1)) };
    });
    return items;
  }
  return withTable(after, {
    indexes: follow((table) => table.indexes, indexName),
    foreignKeys: follow((table) => table.foreignKeys, foreignKeyName),
    checks: follow((table) => table.checks, checkName),
  });
}

function requirePrimaryColumns(entry: TableDraft): TableDraft {
  const parts = primaryKeyOf(entry.table)?.parts ?? [];
  const columns = entry.table.columns.map((column) => {
    if (!column.nullable || !parts.some((part) => sameName(part.column ?? '', column.name))) return column;
    const keptDefault = column.default.kind === 'null' ? ({ kind: 'none' } as const) : column.default;
    return { ...column, nullable: false, default: keptDefault };
  });
  return withTable(entry, { columns });
}

export function addIndex(entry: TableDraft, kind: Index['kind'], columns: readonly string[]): TableDraft {
  const { table } = entry;
  const unnamed: Index = { name: '', kind, parts: columns.map((column) => ({ column })) };
  const index = { ...unnamed, name: freeName(indexName(table, unnamed), table.indexes) };
  const indexes = kind === 'primary' ? [index, ...table.indexes] : [...table.indexes, index];
  return requirePrimaryColumns(withTable(entry, { indexes }));
}

/** The name that the designer would give a plain index. */
export function newIndexName(table: Table, parts: Index['parts'], taken: readonly { name: string }[]): string {
  return freeName(indexName(table, { name: '', kind: 'plain', parts }), taken);
}

/** Opens `table` with one more plain index, unless it has one on those parts already. */
export function draftIndex(base: Schema, draft: Draft, table: string, wanted: Pick<Index, 'name' | 'parts'>): Draft {
  const opened = openTable(base, draft, table);
  const entry = currentTable(opened);
  if (entry?.table.name !== table) return draft;
  const { indexes } = entry.table;
  const spelled = ({ parts }: Pick<Index, 'parts'>): string =>
    JSON.stringify(parts.map(({ column, length, descending }) => [column, length, Boolean(descending)]));
  if (indexes.some((index) => index.kind !== 'fulltext' && spelled(index) === spelled(wanted))) return opened;
  const index: Index = { name: freeName(wanted.name, indexes), kind: 'plain', parts: wanted.parts };
  return updateTable(opened, entry.id, (each) => withTable(each, { indexes: [...indexes, index] }));
}

export function editIndex(entry: TableDraft, at: number, patch: Partial<Index>): TableDraft {
  const { table } = entry;
  const old = table.indexes[at];
  if (!old) return entry;
  let index = { ...old, ...patch };
  if (index.kind !== old.kind && (index.kind === 'fulltext' || index.kind === 'spatial')) {
    index = { ...index, using: undefined, parts: index.parts.map(({ column }) => ({ column })) };
  }
  if (index.kind !== 'fulltext') index = { ...index, parser: undefined };
  if ((index.kind === 'primary') !== (old.kind === 'primary')) index = { ...index, name: indexName(table, index) };
  return requirePrimaryColumns(
    followAutomaticNames(entry, withTable(entry, { indexes: table.indexes.with(at, index) })),
  );
}

export function isInPrimaryKey(table: Table, column: string): boolean {
  return primaryKeyOf(table)?.parts.some((part) => sameName(part.column ?? '', column)) ?? false;
}

export function togglePrimaryKey(entry: TableDraft, column: string): TableDraft {
  const { table } = entry;
  const primary = primaryKeyOf(table);
  if (!primary) return addIndex(entry, 'primary', [column]);
  const at = table.indexes.indexOf(primary);
  const parts = isInPrimaryKey(table, column)
    ? primary.parts.filter((part) => !sameName(part.column ?? '', column))
    : [...primary.parts, { column }];
  return parts.length > 0
    ? editIndex(entry, at, { parts })
    : withTable(entry, { indexes: table.indexes.toSpliced(at, 1) });
}

export type ForeignKeyEnds = Pick<ForeignKey, 'columns' | 'referencedTable' | 'referencedColumns'>;

export function addForeignKey(entry: TableDraft, ends: ForeignKeyEnds): TableDraft {
  const { table } = entry;
  const name = freeName(foreignKeyName(table, { name: '', ...ends }), table.foreignKeys);
  return withTable(entry, { foreignKeys: [...table.foreignKeys, { name, ...ends }] });
}

export function editForeignKey(entry: TableDraft, at: number, patch: Partial<ForeignKey>): TableDraft {
  const foreignKeys = entry.table.foreignKeys.map((key, n) => (n === at ? { ...key, ...patch } : key));
  return followAutomaticNames(entry, withTable(entry, { foreignKeys }));
}

/** Points a key at another table's primary key, keeping the columns already chosen on this side. */
export function retarget(key: ForeignKey, parent: Table): Partial<ForeignKey> {
  const primary = primaryKeyOf(parent)?.parts.map(({ column }) => column ?? '') ?? [''];
  return {
    referencedDatabase: undefined,
    referencedTable: parent.name,
    referencedColumns: primary,
    columns: primary.map((_, at) => key.columns[at] ?? ''),
  };
}

export function addCheck(entry: TableDraft): TableDraft {
  const { table } = entry;
  return withTable(entry, {
    checks: [...table.checks, { name: freeName(checkName(table), table.checks), expression: '' }],
  });
}

export function editCheck(entry: TableDraft, at: number, patch: Partial<Check>): TableDraft {
  return withTable(entry, {
    checks: entry.table.checks.map((check, n) => (n === at ? { ...check, ...patch } : check)),
  });
}
