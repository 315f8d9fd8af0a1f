import { groupBy } from '../../base/group-by';
import { plural, singular, wordsOf } from '../../relations/inflect';
import { type Pivot, pivotsOf, primaryColumnsOf, type Relationship } from '../../relations/relationships';
import { type Column, familyOf, findNamed, type Schema, type Table } from '../../schema/model';
import { isReservedClassName, upperFirst } from '../php';

/** All that a writer knows about one table. */
export interface Subject {
  readonly table: Table;
  /** The table's name as the framework is to be told it: without the connection's prefix. */
  readonly tableName: string;
  /** Lower-case words for one row and for many. No two subjects share them. */
  readonly one: readonly string[];
  readonly many: readonly string[];
  readonly key: readonly string[];
  readonly parents: readonly Relationship[];
  readonly children: readonly Relationship[];
  /** The pivots that lead away from this table: `left` is the link to it, and `right` the link onwards. */
  readonly pivots: readonly Pivot[];
  /** Holds nothing but the two links of a pivot. */
  readonly isBarePivot: boolean;
}

export interface ModelFile {
  /** Relative to the output folder, with forward slashes. */
  readonly path: string;
  readonly content: string;
}

export interface ModelContext {
  readonly namespace: string;
  subject(table: string): Subject;
  warn(message: string): void;
}

export type ModelWriter = (subject: Subject, context: ModelContext) => ModelFile[];

/** Accents are dropped; other alphabets stay, as PHP accepts them in names. */
export function identifierWords(name: string): string[] {
  const folded = name.normalize('NFD').replace(/(?<=[A-Za-z])\p{M}+/gu, '');
  return wordsOf(folded.normalize('NFC'));
}

export function pascal(words: readonly string[]): string {
  return words.map(upperFirst).join('');
}

export function camel([first = '', ...rest]: readonly string[]): string {
  return first + pascal(rest);
}

/** Classes that the generated files themselves import or extend. */
const FRAMEWORK_CLASSES = /^(model|entity|time|softdeletes|hasone|hasmany|belongsto|belongstomany)$/;

/** A class named after one row, which must not be a word of PHP's. */
export function rowClass({ one }: Subject): string {
  const name = pascal(one);
  return isReservedClassName(name) || FRAMEWORK_CLASSES.test(name.toLowerCase()) ? `${name}Record` : name;
}

function distinctWords(name: string, taken: Set<string>): { one: string[]; many: string[] } {
  const found = identifierWords(name);
  const words = /^\p{L}/u.test(found[0] ?? '') ? found : ['table', ...found];
  for (let n = 1; ; n++) {
    const suffix = n > 1 ? [String(n)] : [];
    const names = { one: [...singular(words), ...suffix], many: [...plural(words), ...suffix] };
    if (taken.has(names.one.join(''))) continue;
    taken.add(names.one.join(''));
    return names;
  }
}

export function subjectsOf(schema: Schema, relationships: readonly Relationship[], prefix: string): Subject[] {
  const pivots = pivotsOf(schema, relationships);
  const bothWays = pivots.flatMap((pivot) => [pivot, { ...pivot, left: pivot.right, right: pivot.left }]);
  const pivotsFrom = groupBy(bothWays, ({ left }) => left.parent);
  const parents = groupBy(relationships, ({ child }) => child);
  const children = groupBy(relationships, ({ parent }) => parent);
  const taken = new Set<string>();
  return schema.tables.map((table) => {
    const tableName = (table.name.startsWith(prefix) && table.name.slice(prefix.length)) || table.name;
    return {
      table,
      tableName,
      ...distinctWords(tableName, taken),
      key: primaryColumnsOf(table),
      parents: parents.get(table.name) ?? [],
      children: children.get(table.name) ?? [],
      pivots: pivotsFrom.get(table.name) ?? [],
      isBarePivot: table.columns.length === 2 && pivots.some((pivot) => pivot.table === table.name),
    };
  });
}

export function soleKey({ table, key }: Subject): Column | undefined {
  return key.length === 1 ? findNamed(table.columns, key[0] ?? '') : undefined;
}

/** Why a framework that knows one key column cannot address this table's rows. */
export function keyLimit({ table, key }: Subject): string {
  return `${table.name} has ${key.length === 0 ? 'no primary key' : `a composite key (${key.join(', ')})`}`;
}

interface Stamps {
  readonly created?: Column;
  readonly updated?: Column;
  readonly deleted?: Column;
}

/** The columns that a framework fills by itself. Soft deletion needs NULL to mean "not deleted". */
export function stampsOf({ columns }: Table): Stamps {
  const find = (pattern: RegExp): Column | undefined =>
    columns.find(({ name, type }) => pattern.test(name) && /^(datetime|timestamp|date|int|bigint)$/.test(type.name));
  const created = find(/^(created_?(at|on)|date_(added|created))$/i);
  const updated = find(/^((updated|modified)_?(at|on)|last_(modified|updated)|date_(modified|updated))$/i);
  const deleted = find(/^deleted_?(at|on)$/i);
  // A model has one date format for all three.
  const format = stampFormat(created ?? updated ?? deleted);
  const agreeing = (column?: Column): Column | undefined => (stampFormat(column) === format ? column : undefined);
  return { created, updated: agreeing(updated), deleted: deleted?.nullable ? agreeing(deleted) : undefined };
}

export function stampFormat(column: Column | undefined): 'int' | 'date' | 'datetime' {
  if (column && familyOf(column.type.name) === 'integer') return 'int';
  return column?.type.name === 'date' ? 'date' : 'datetime';
}

/** The columns that an application sets: not those that the server or the framework fills. */
export function writableColumns(table: Table, stamps: Stamps = {}): Column[] {
  const managed = Object.values(stamps);
  return table.columns.filter(
    (column) => !column.autoIncrement && !column.generated && !column.systemTime && !managed.includes(column),
  );
}

export function isRequired(column: Column): boolean {
  return !column.nullable && column.default.kind === 'none';
}

/** MariaDB keeps JSON as LONGTEXT with a check. */
export function isJson({ type, check }: Column): boolean {
  return type.name === 'json' || /^json_valid\(/i.test(check ?? '');
}

export function isDate({ type }: Column): boolean {
  return ['date', 'datetime', 'timestamp'].includes(type.name);
}
