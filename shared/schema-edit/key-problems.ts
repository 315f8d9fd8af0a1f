import {
  type Column,
  type ForeignKey,
  familyOf,
  findNamed,
  hasCharset,
  type Index,
  type IndexPart,
  indexServes,
  namesIn,
  type Schema,
  type Table,
  type Vendor,
} from '../schema/model';
import { printType } from '../schema/print';
import { has } from '../sql/capabilities';
import { bytesPerCharacter } from './column-problems';
import { commentFault, error, expressionFault, type Finding, warning } from './problem';

const MAX_KEY_BYTES = 3072;

function partFault(table: Table, index: Index, part: IndexPart, vendor: Vendor | undefined): string | undefined {
  if (part.expression !== undefined) {
    return has(vendor, 'expressionIndexes')
      ? expressionFault(part.expression)
      : 'MariaDB cannot index an expression. Index a generated column instead.';
  }
  const column = findNamed(table.columns, part.column ?? '');
  if (!column) return 'Choose a column.';
  const family = familyOf(column.type.name);
  if (index.kind === 'fulltext') {
    return family === 'char' || family === 'text' ? undefined : `${column.name} is not text, as FULLTEXT needs.`;
  }
  if (index.kind === 'spatial') {
    return family === 'spatial' && !column.nullable ? undefined : 'SPATIAL needs a geometry column that is NOT NULL.';
  }
  const isLarge = family === 'text' || family === 'blob';
  if (part.length === undefined) {
    const hashed = index.kind === 'unique' && has(vendor, 'longUniqueKeys');
    return isLarge && !hashed
      ? `Give ${column.name} a prefix length: ${column.type.name} is too long to index.`
      : undefined;
  }
  if (isLarge || family === 'spatial') return part.length > 0 ? undefined : 'A prefix is at least 1 long.';
  if (family !== 'char' && family !== 'binary') return `Only text and binary columns take a prefix length.`;
  const most = column.type.length ?? 1;
  return part.length < 1 || part.length > most ? `The prefix of ${column.name} must be from 1 to ${most}.` : undefined;
}

function keyBytes(table: Table, index: Index): number {
  return index.parts.reduce((sum, part) => {
    const column = findNamed(table.columns, part.column ?? '');
    if (!column || !['char', 'text'].includes(familyOf(column.type.name))) return sum;
    return sum + (part.length ?? column.type.length ?? 0) * bytesPerCharacter(table, column);
  }, 0);
}

function partsText({ parts }: Index): string {
  return JSON.stringify(parts.map((part) => [part.column ?? part.expression, part.length, Boolean(part.descending)]));
}

export function indexFindings(table: Table, index: Index, vendor: Vendor | undefined): Finding[] {
  const { kind, parts } = index;
  const others = table.indexes.filter((other) => other !== index);
  const columns = parts.flatMap(({ column }) => column?.toLowerCase() || []);
  const isTree = (each: Index): boolean => ['primary', 'unique', 'plain'].includes(each.kind);
  const twin = kind === 'plain' && others.find((other) => isTree(other) && partsText(other) === partsText(index));
  const tooLong = isTree(index) && keyBytes(table, index) > MAX_KEY_BYTES;
  return [
    ...error(
      'kind',
      kind === 'primary' && others.some((other) => other.kind === kind) && 'There is already a primary key.',
    ),
    ...error('parts', parts.length === 0 && 'Add a column.'),
    ...error('parts', kind === 'spatial' && parts.length > 1 && 'A SPATIAL index has one column.'),
    ...error('parts', new Set(columns).size < columns.length && 'A column is listed twice.'),
    ...parts.flatMap((part) => error('parts', partFault(table, index, part, vendor))),
    ...warning('parts', tooLong && `This key can exceed InnoDB's ${MAX_KEY_BYTES} bytes. Give it a prefix length.`),
    ...warning('parts', twin && `${twin.name} already indexes the same columns.`),
    ...error('parser', !/^\w*$/.test(index.parser ?? '') && 'Name one parser, such as ngram.'),
    ...error('comment', commentFault(index.comment, 1024)),
  ];
}

/** InnoDB links numbers only of the same size and sign, and text of any length. */
export function typesCanLink({ type: own }: Column, { type: other }: Column): boolean {
  const family = familyOf(own.name);
  if (family !== familyOf(other.name)) return false;
  if (family === 'char' || family === 'binary') return true;
  const sameSize = family !== 'decimal' || (own.length === other.length && own.scale === other.scale);
  return own.name === other.name && sameSize && Boolean(own.unsigned) === Boolean(other.unsigned);
}

function collationOf(table: Table, column: Column): string | undefined {
  return column.collation ?? (column.charset ? undefined : table.options.collation);
}

function pairFindings(table: Table, key: ForeignKey, parent: Table | undefined, at: number): Finding[] {
  const own = findNamed(table.columns, key.columns[at] ?? '');
  if (!own) return error('columns', 'Choose a column of this table.');
  const setsNull = key.onDelete === 'SET NULL' || key.onUpdate === 'SET NULL';
  const action = error('actions', setsNull && !own.nullable && `SET NULL needs ${own.name} to allow NULL.`);
  if (!parent) return action;
  const name = key.referencedColumns[at] ?? '';
  const other = findNamed(parent.columns, name);
  if (!other)
    return error('columns', name ? `${parent.name} has no column ${name}.` : `Choose a column of ${parent.name}.`);
  const target = `${parent.name}.${other.name}`;
  if (!typesCanLink(own, other)) {
    const message = `${own.name} is ${printType(own.type)}, but ${target} is ${printType(other.type)}.`;
    return [...action, ...error('types', message)];
  }
  const [ours, theirs] = [collationOf(table, own), collationOf(parent, other)];
  const clash = hasCharset(own.type.name) && ours && theirs && ours !== theirs;
  return [...action, ...error('columns', clash && `${own.name} is ${ours}, but ${target} is ${theirs}.`)];
}

export function parentOf({ tables }: Schema, key: ForeignKey): Table | undefined {
  return key.referencedDatabase ? undefined : tables.find(({ name }) => name === key.referencedTable);
}

export function foreignKeyFindings(table: Table, key: ForeignKey, parent: Table | undefined): Finding[] {
  const pairs = key.columns.flatMap((_, at) => pairFindings(table, key, parent, at));
  const myIsam = [table, parent].find((each) => /^(myisam|aria|memory|csv|archive)$/i.test(each?.options.engine ?? ''));
  const missing = key.referencedTable ? `There is no table ${key.referencedTable}.` : 'Choose a table.';
  const unindexed =
    parent && pairs.length === 0 && !parent.indexes.some((index) => indexServes(index, key.referencedColumns));
  return [
    ...error('table', !parent && !key.referencedDatabase && missing),
    ...error('table', myIsam && `${myIsam.name} uses ${myIsam.options.engine}, which has no foreign keys. Use InnoDB.`),
    ...pairs,
    ...error(
      'columns',
      unindexed && `${parent.name} needs a key that begins with ${key.referencedColumns.join(', ')}.`,
    ),
  ];
}

/** What MySQL refuses of a foreign key that MariaDB takes. */
export function mysqlForeignKeyFindings(table: Table, key: ForeignKey, parent: Table | undefined): Finding[] {
  const isWholeKey = (index: Index): boolean =>
    index.kind !== 'plain' &&
    index.parts.length === key.referencedColumns.length &&
    indexServes(index, key.referencedColumns);
  const partial =
    parent?.indexes.some((index) => indexServes(index, key.referencedColumns)) && !parent.indexes.some(isWholeKey);
  const changesValues = key.onDelete === 'SET NULL' || key.onUpdate === 'SET NULL' || key.onUpdate === 'CASCADE';
  const check = table.checks.find(({ expression }) =>
    key.columns.some((name) => namesIn(expression).has(name.toLowerCase())),
  );
  return [
    ...warning('columns', partial && 'MySQL 8.4 refuses a reference to anything but a whole primary or unique key.'),
    ...warning(
      'actions',
      changesValues && check && `MySQL refuses this action on a column that the check ${check.name} reads.`,
    ),
  ];
}
