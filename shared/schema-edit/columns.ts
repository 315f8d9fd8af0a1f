import { type Column, type ColumnType, familyOf, findNamed, hasCharset, primaryKeyOf, sameName } from '../schema/model';
import { freeName, nextId, type TableDraft, withTable, withTrack } from './draft';
import { addIndex } from './keys';
import { takesCurrentTimestamp, typeSpec } from './type-catalogue';

const NO_DEFAULT = { kind: 'none' } as const;

export function isNumeric(typeName: string): boolean {
  return ['integer', 'decimal', 'float'].includes(familyOf(typeName));
}

function insertColumn(entry: TableDraft, at: number, column: Column): TableDraft {
  const tracks = entry.tracks.toSpliced(at, 0, { id: nextId(entry.tracks) });
  return { ...withTable(entry, { columns: entry.table.columns.toSpliced(at, 0, column) }), tracks };
}

export function addColumn(entry: TableDraft, at: number = entry.table.columns.length): TableDraft {
  const name = freeName('new_column', [...entry.table.columns, ...(entry.original?.columns ?? [])]);
  return insertColumn(entry, at, {
    name,
    type: { name: 'varchar', length: 255 },
    nullable: false,
    default: NO_DEFAULT,
  });
}

export function duplicateColumn(entry: TableDraft, at: number): TableDraft {
  const column = entry.table.columns[at];
  if (!column) return entry;
  const name = freeName(column.name, entry.table.columns);
  return insertColumn(entry, at + 1, { ...column, name, autoIncrement: undefined, check: undefined });
}

/** Indexes lose the column as they would on the server, and foreign keys on it go with it. */
export function dropColumn(entry: TableDraft, at: number): TableDraft {
  const { table } = entry;
  const isDropped = (name = ''): boolean => sameName(name, table.columns[at]?.name ?? '');
  const indexes = table.indexes.flatMap((index) => {
    const parts = index.parts.filter(({ column }) => !isDropped(column));
    if (parts.length === index.parts.length) return index;
    return parts.length > 0 ? { ...index, parts } : [];
  });
  const foreignKeys = table.foreignKeys.filter(({ columns }) => !columns.some(isDropped));
  const edited = withTable(entry, { columns: table.columns.toSpliced(at, 1), indexes, foreignKeys });
  return { ...edited, tracks: entry.tracks.toSpliced(at, 1) };
}

export function moveColumn(entry: TableDraft, from: number, to: number): TableDraft {
  if (to < 0 || to >= entry.tracks.length) return entry;
  const move = <Item>(items: readonly Item[]): Item[] =>
    items.toSpliced(from, 1).toSpliced(to, 0, ...items.slice(from, from + 1));
  return { ...withTable(entry, { columns: move(entry.table.columns) }), tracks: move(entry.tracks) };
}

export function editColumn(entry: TableDraft, at: number, edit: (column: Column) => Column): TableDraft {
  return withTable(entry, { columns: entry.table.columns.map((column, n) => (n === at ? edit(column) : column)) });
}

export function originalColumn(entry: TableDraft, at: number): Column | undefined {
  const origin = entry.tracks[at]?.origin;
  return origin === undefined ? undefined : findNamed(entry.original?.columns ?? [], origin);
}

function convertType(old: ColumnType, name: string): ColumnType {
  const size = typeSpec(name)?.size;
  const keepsSize =
    size !== undefined &&
    size.label !== 'Display width' &&
    size.label === typeSpec(old.name)?.size?.label &&
    !isNumeric(name);
  return {
    name,
    length: keepsSize ? (old.length ?? size.initial) : size?.initial,
    scale: name === 'decimal' ? 2 : undefined,
    values: familyOf(name) === 'enum' ? (old.values ?? []) : undefined,
  };
}

/**
 * Keeps each attribute that the new type can have, and takes from the `original` those that the present type could
 * not hold. Going back to the original type brings its size back.
 */
export function withTypeName(column: Column, name: string, original?: Column): Column {
  const present = column.type.name;
  const holder = (canHold: (typeName: string) => boolean): Column | undefined =>
    canHold(name) ? (canHold(present) ? column : original) : undefined;
  const sized = [column, original].find((each) => each?.type.name === name)?.type ?? convertType(column.type, name);
  const [number, text] = [holder(isNumeric), holder(hasCharset)];
  return {
    ...column,
    type: { ...sized, unsigned: number?.type.unsigned, zerofill: number?.type.zerofill },
    autoIncrement: column.generated ? undefined : number?.autoIncrement,
    onUpdate: column.generated ? undefined : holder(takesCurrentTimestamp)?.onUpdate,
    charset: text?.charset,
    collation: text?.collation,
    srid: holder((each) => familyOf(each) === 'spatial')?.srid,
  };
}

function currentTimestamp(type: ColumnType): string {
  return type.length ? `CURRENT_TIMESTAMP(${type.length})` : 'CURRENT_TIMESTAMP';
}

/** The server wants CURRENT_TIMESTAMP to have the column's own precision, so that follows. */
export function withLength(column: Column, length: number | undefined): Column {
  const type = { ...column.type, length };
  const follow = (sql: string): string =>
    takesCurrentTimestamp(type.name) && /^(current_timestamp|now)(\(\d*\))?$/i.test(sql) ? currentTimestamp(type) : sql;
  const old = column.default;
  return {
    ...column,
    type,
    default: old.kind === 'expression' ? { ...old, sql: follow(old.sql) } : old,
    onUpdate: column.onUpdate && follow(column.onUpdate),
  };
}

export function withNullable(column: Column, nullable: boolean): Column {
  if (nullable && column.default.kind === 'none' && !column.generated) {
    return { ...column, nullable, default: { kind: 'null' } };
  }
  return { ...column, nullable, default: !nullable && column.default.kind === 'null' ? NO_DEFAULT : column.default };
}

export function withDefaultKind(column: Column, kind: Column['default']['kind']): Column {
  const { type } = column;
  switch (kind) {
    case 'none':
      return { ...column, default: NO_DEFAULT };
    case 'null':
      return { ...column, nullable: true, default: { kind } };
    case 'literal':
      return withLiteralDefault(column, isNumeric(type.name) ? '0' : (type.values?.[0] ?? ''));
    case 'expression':
      return { ...column, default: { kind, sql: takesCurrentTimestamp(type.name) ? currentTimestamp(type) : '' } };
  }
}

export function withLiteralDefault(column: Column, value: string): Column {
  const takesNumber = isNumeric(column.type.name) || column.type.name === 'bit';
  const bare = takesNumber && /^-?\d+(\.\d+)?$/.test(value);
  return { ...column, default: { kind: 'literal', value, bare: bare || undefined } };
}

export function withOnUpdate(column: Column, on: boolean): Column {
  if (!on) return { ...column, onUpdate: undefined };
  const updated = { ...column, onUpdate: currentTimestamp(column.type) };
  return column.nullable || column.default.kind !== 'none' ? updated : withDefaultKind(updated, 'expression');
}

export function withGenerated(column: Column, generated: Column['generated']): Column {
  if (!generated || column.generated) return { ...column, generated };
  // MariaDB has no NOT NULL for generated columns.
  return { ...column, generated, nullable: true, default: NO_DEFAULT, autoIncrement: undefined, onUpdate: undefined };
}

/** Unticking Generated gives back what ticking it took away. */
export function toggleGenerated(entry: TableDraft, at: number): TableDraft {
  const column = entry.table.columns[at];
  if (!column) return entry;
  const { generated, nullable, default: value, autoIncrement, onUpdate } = column;
  const toggled = generated
    ? { ...withGenerated(column, undefined), ...entry.tracks[at]?.plain }
    : withGenerated(column, { expression: '', stored: false });
  const plain = generated ? undefined : { nullable, default: value, autoIncrement, onUpdate };
  return withTrack(
    editColumn(entry, at, () => toggled),
    at,
    { plain },
  );
}

type Preset = 'id' | 'timestamps' | 'soft-delete';

function moment(name: string): Column {
  return { name, type: { name: 'datetime' }, nullable: true, default: { kind: 'null' } };
}

const PRESET_COLUMNS: Record<Preset, readonly Column[]> = {
  id: [
    { name: 'id', type: { name: 'int', unsigned: true }, nullable: false, default: NO_DEFAULT, autoIncrement: true },
  ],
  timestamps: [moment('created_at'), moment('updated_at')],
  'soft-delete': [moment('deleted_at')],
};

export function missingPresetColumns({ table }: TableDraft, preset: Preset): Column[] {
  if (preset === 'id' && table.columns.some(({ autoIncrement }) => autoIncrement)) return [];
  return PRESET_COLUMNS[preset].filter(({ name }) => !findNamed(table.columns, name));
}

export function addPreset(entry: TableDraft, preset: Preset): TableDraft {
  return missingPresetColumns(entry, preset).reduce((edited, column) => {
    if (!column.autoIncrement) return insertColumn(edited, edited.tracks.length, column);
    return addIndex(insertColumn(edited, 0, column), primaryKeyOf(edited.table) ? 'unique' : 'primary', [column.name]);
  }, entry);
}
