import { has } from '../../sql/capabilities';
import { effectiveEncoding } from './collations';
import { type Column, findNamed, type Index, primaryKeyOf, sameName, type Table, type Vendor } from './schema';

/** Whether a foreign key on `columns` can use this index. */
export function indexServes(index: Index, columns: readonly string[]): boolean {
  if (index.kind !== 'primary' && index.kind !== 'unique' && index.kind !== 'plain') return false;
  return columns.every((name, at) => {
    const part = index.parts[at];
    return part?.column !== undefined && part.length === undefined && sameName(part.column, name);
  });
}

function freeIndexName(indexes: readonly Index[], base: string): string {
  const taken = new Set(['primary', ...indexes.map(({ name }) => name.toLowerCase())]);
  let name = base;
  for (let suffix = 2; taken.has(name.toLowerCase()); suffix++) name = `${base}_${suffix}`;
  return name;
}

function namedIndexes(table: Table): Index[] {
  const indexes = [...table.indexes];
  for (const [at, index] of indexes.entries()) {
    if (index.kind === 'primary' && index.name !== 'PRIMARY') indexes[at] = { ...index, name: 'PRIMARY' };
    else if (!index.name) {
      indexes[at] = { ...index, name: freeIndexName(indexes, index.parts[0]?.column ?? 'functional_index') };
    }
  }
  for (const { name, columns } of table.foreignKeys) {
    if (indexes.some((index) => indexServes(index, columns))) continue;
    const parts = columns.map((column) => ({ column }));
    indexes.push({ name: freeIndexName(indexes, name || (columns[0] ?? '')), kind: 'plain', parts });
  }
  return indexes;
}

/** For a table that no server has seen yet, on one that passes over a descending key when it looks for an index. */
export function withAscendingKeyIndexes(table: Table): Table {
  const indexes = [...table.indexes];
  for (const { name, columns } of table.foreignKeys) {
    const ascends = ({ parts }: Index): boolean => !parts.slice(0, columns.length).some(({ descending }) => descending);
    if (indexes.some((index) => indexServes(index, columns) && ascends(index))) continue;
    const base = name.startsWith(`${table.name}_ibfk_`) ? (columns[0] ?? '') : name;
    indexes.push({ name: freeIndexName(indexes, base), kind: 'plain', parts: columns.map((column) => ({ column })) });
  }
  return indexes.length === table.indexes.length ? table : { ...table, indexes };
}

function numbered<Item extends { name: string }>(items: readonly Item[], prefix: string): Item[] {
  const numbers = items.map(({ name }) => (name.startsWith(prefix) ? Number(name.slice(prefix.length)) || 0 : 0));
  let last = Math.max(0, ...numbers);
  return items.map((item) => (item.name ? item : { ...item, name: `${prefix}${++last}` }));
}

function columnWithDefaults(column: Column, table: Table, required: readonly string[]): Column {
  let result = column;
  if (column.nullable && (column.autoIncrement || required.some((name) => sameName(name, column.name)))) {
    result = {
      ...result,
      nullable: false,
      default: column.default.kind === 'null' ? { kind: 'none' } : column.default,
    };
  }
  const { verbatim, ...plain } = result;
  if (!verbatim?.some((attribute) => sameName(attribute, 'BINARY'))) return result;
  const { charset } = effectiveEncoding(column, table.options);
  const rest = verbatim.filter((attribute) => !sameName(attribute, 'BINARY'));
  return charset ? { ...plain, collation: `${charset}_bin`, ...(rest.length > 0 && { verbatim: rest }) } : result;
}

function sameItems(a: readonly object[], b: readonly object[]): boolean {
  return a.length === b.length && a.every((item, at) => item === b[at]);
}

/**
 * Adds what the server would: names for keys and constraints, the index that a foreign key needs, NOT NULL on the
 * primary key. A table that lacks nothing comes back as the same object.
 */
export function withServerDefaults(table: Table, vendor?: Vendor): Table {
  const required = [
    ...(primaryKeyOf(table)?.parts.map(({ column }) => column ?? '') ?? []),
    ...(table.periods ?? []).flatMap(({ start, end }) =>
      findNamed(table.columns, start)?.systemTime ? [] : [start, end],
    ),
  ];
  const columns = table.columns.map((column) =>
    column.systemTime ? column : columnWithDefaults(column, table, required),
  );
  const indexes = namedIndexes(table);
  const foreignKeys = numbered(table.foreignKeys, `${table.name}_ibfk_`);
  const checks = numbered(table.checks, has(vendor, 'checksNamedAfterTable') ? `${table.name}_chk_` : 'CONSTRAINT_');
  const unchanged =
    sameItems(columns, table.columns) &&
    sameItems(indexes, table.indexes) &&
    sameItems(foreignKeys, table.foreignKeys) &&
    sameItems(checks, table.checks);
  return unchanged ? table : { ...table, columns, indexes, foreignKeys, checks };
}
