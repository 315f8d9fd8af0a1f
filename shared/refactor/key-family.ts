import { findNamed, type Schema, sameName } from '../schema/model';
import { printType } from '../schema/print';
import { objectsUsing } from './follow';
import type { ColumnName } from './scope';
import { SqlText } from './sql-text';

function keyOf({ table, column }: ColumnName): string {
  return JSON.stringify([table, column.toLowerCase()]);
}

export function nameOf({ table, column }: ColumnName): string {
  return `${table}.${column}`;
}

/** The given columns, then each that foreign keys tie to them, in either direction and at any distance. */
export function keyFamily(schema: Schema, starts: readonly ColumnName[]): ColumnName[] {
  const tables = new Map(schema.tables.map((table) => [table.name, table]));
  const ties = new Map<string, ColumnName[]>();
  const tie = (one: ColumnName, { table, column }: ColumnName): void => {
    const other = findNamed(tables.get(table)?.columns ?? [], column);
    if (other) ties.set(keyOf(one), [...(ties.get(keyOf(one)) ?? []), { table, column: other.name }]);
  };
  for (const { name, foreignKeys } of schema.tables) {
    for (const key of foreignKeys.filter(({ referencedDatabase }) => !referencedDatabase)) {
      for (const [at, column] of key.columns.entries()) {
        const [child, parent] = [
          { table: name, column },
          { table: key.referencedTable, column: key.referencedColumns[at] ?? '' },
        ];
        tie(child, parent);
        tie(parent, child);
      }
    }
  }
  const family = new Map(starts.map((start) => [keyOf(start), start]));
  // A map's iterator also visits what is added on the way.
  for (const key of family.keys())
    for (const other of ties.get(key) ?? []) if (!family.has(keyOf(other))) family.set(keyOf(other), other);
  return [...family.values()];
}

/** Where values of a key may go that no foreign key ties to it, so that they keep the old type. */
export function leftWithOldType(schema: Schema, family: readonly ColumnName[]): string[] {
  const [key] = family;
  const old = findNamed(schema.tables.find(({ name }) => name === key?.table)?.columns ?? [], key?.column ?? '');
  if (!key || !old) return [];
  const members = new Set(family.map(keyOf));
  const isKey = schema.tables.some(
    ({ name, indexes }) =>
      name === key.table && indexes.some(({ kind, parts }) => kind === 'primary' && parts[0]?.column === key.column),
  );
  const names = family.map(({ column }) => column).filter((name) => /_(id|code|key|no)$|[a-z]Id$/.test(name));
  const lookalikes = schema.tables.flatMap(({ name: table, columns }) =>
    columns
      .filter(({ name, type }) => type.name === old.type.name && names.some((other) => sameName(other, name)))
      .map(({ name: column }) => ({ table, column }))
      .filter((column) => (isKey || family.length > 1) && !members.has(keyOf(column))),
  );
  const declaring = objectsUsing(schema, ...family).filter((object) => {
    if (object.kind === 'view') return false;
    const sql = new SqlText(
      [object.body, 'parameters' in object && `${object.parameters}\n${object.returns}`].join('\n'),
    );
    return sql.tokens.some((_, at) => sql.word(at) === old.type.name.toUpperCase());
  });
  return [
    ...lookalikes.map(
      (column) => `${nameOf(column)} may point at ${nameOf(key)}, but no foreign key says so, and it keeps its type.`,
    ),
    ...declaring.map(
      ({ kind, name }) =>
        `The ${kind} ${name} uses this key and declares something as ${printType({ name: old.type.name })}: check that it is wide enough.`,
    ),
  ];
}
