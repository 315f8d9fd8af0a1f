import { AppError } from '../base/error';
import { encodingOf, withJsonType } from '../schema/compare';
import {
  type Column,
  type Encoding,
  effectiveEncoding,
  familyOf,
  findNamed,
  hasCharset,
  type Index,
  indexServes,
  LOB_SIZES,
  lobBytes,
  maxBytesPerCharacter,
  type SchemaObject,
  sameEncoding,
  type Table,
} from '../schema/model';
import { describeIndex } from '../schema/plan';
import { SqlText } from './sql-text';

export interface Conversion extends Encoding {
  readonly charset: string;
  /** Columns with a binary collation take the new character set's, so that they go on telling case apart. */
  readonly keepsBinary?: boolean;
}

const CHARSETS = `armscii8 ascii big5 cp1250 cp1251 cp1256 cp1257 cp850 cp852 cp866 cp932 dec8 eucjpms euckr gb18030
  gb2312 gbk geostd8 greek hebrew hp8 keybcs2 koi8r koi8u latin1 latin2 latin5 latin7 macce macroman sjis swe7 tis620
  ucs2 ujis utf16 utf16le utf32 utf8mb3 utf8mb4`.split(/\s+/);
const MOST_ROW_BYTES = 65_535;
const MOST_COMPACT_KEY_BYTES = 767;

/** Throws unless the two go together. `known` are the server's collations, where there is a server to ask. */
export function checkedEncoding(given: Encoding, known?: readonly string[]): Conversion {
  const { charset = '', collation } = effectiveEncoding(given);
  const refuse = (message: string): never => {
    throw new AppError('bad-encoding', message, {
      hint: 'Name a character set such as utf8mb4, and perhaps one of its collations.',
    });
  };
  if (!CHARSETS.includes(charset)) refuse(`There is no character set ${given.charset ?? ''} to convert text to.`);
  if (collation === undefined) return { charset };
  if (!/^\w+$/.test(collation) || !collation.startsWith(`${charset}_`))
    refuse(`${collation} is not a collation of ${charset}.`);
  if (known && !known.some((name) => effectiveEncoding({ collation: name }).collation === collation))
    refuse(`The server has no collation ${collation}.`);
  return { charset, collation };
}

/** JSON and bytes have no character set to choose. */
export function isConvertible(column: Column, table: Table): boolean {
  return hasCharset(withJsonType(column).type.name) && encodingOf(column, table).charset !== 'binary';
}

/** A TEXT is limited in bytes, so it takes the next size where its values may grow. */
function roomyType({ type }: Column, from: string | undefined, to: string): Column['type'] {
  const sameBytes = from === to || (/^(ascii|utf8mb3)$/.test(from ?? '') && to.startsWith('utf8'));
  const bytes = lobBytes(type.name);
  if (!bytes || sameBytes || maxBytesPerCharacter(to) === 1) return type;
  return { name: `${LOB_SIZES.find(([, most]) => most > bytes)?.[0] ?? 'long'}text` };
}

/** The column in the new encoding. It follows its table where `options` say the same, and is pinned otherwise. */
export function convertColumn(column: Column, table: Table, conversion: Conversion, options = table.options): Column {
  const old = encodingOf(column, table);
  const { charset } = conversion;
  const collation = conversion.keepsBinary && old.collation?.endsWith('_bin') ? `${charset}_bin` : conversion.collation;
  const inherited = effectiveEncoding(options);
  const follows = inherited.charset === charset && inherited.collation === collation;
  const { charset: _charset, collation: _collation, ...bare } = column;
  return { ...bare, ...(!follows && { charset, collation }), type: roomyType(column, old.charset, charset) };
}

function partBytes(
  table: Table,
  { column = '', length }: Index['parts'][number],
): { characters: number; each: number } {
  const own = findNamed(table.columns, column);
  const isText = own && hasCharset(own.type.name) && familyOf(own.type.name) !== 'enum';
  if (!isText)
    return {
      characters: length ?? (own && familyOf(own.type.name) === 'binary' ? (own.type.length ?? 1) : 8),
      each: 1,
    };
  return { characters: length ?? own.type.length ?? 0, each: maxBytesPerCharacter(encodingOf(own, table).charset) };
}

function keyBytes(table: Table, { parts }: Index): number[] {
  return parts.map((part) => partBytes(table, part)).map(({ characters, each }) => characters * each);
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, each) => total + each, 0);
}

function shortened(table: Table, index: Index, limit: number): Index {
  const sizes = index.parts.map((part) => partBytes(table, part));
  const bytesWith = (most: number): number =>
    sum(sizes.map(({ characters, each }) => (each > 1 ? Math.min(characters, most) : characters) * each));
  let most = Math.max(...sizes.map(({ characters }) => characters));
  while (most > 1 && bytesWith(most) > limit) most--;
  const parts = index.parts.map((part, at) => {
    const { characters = 0, each = 1 } = sizes[at] ?? {};
    return each > 1 && characters > most ? { ...part, length: most } : part;
  });
  return { ...index, parts };
}

function tooLarge(message: string): AppError {
  return new AppError('cannot-convert', message, {
    hint: 'Shorten the column or make it TEXT first, or in the same step.',
  });
}

/** Makes room for the keys of a converted table. Throws where that would change what a key means. */
export function withKeysFitted(before: Table, converted: Table): Table {
  const limit = /^myisam$/i.test(converted.options.engine ?? '') ? 1000 : 3072;
  const grew = (index: Index): boolean =>
    index.kind !== 'fulltext' &&
    index.using !== 'HASH' &&
    sum(keyBytes(converted, index)) > sum(keyBytes(before, index));
  const needsDynamic =
    /^(compact|redundant)$/i.test(converted.options.rowFormat ?? '') &&
    converted.indexes.some((index) => grew(index) && Math.max(...keyBytes(converted, index)) > MOST_COMPACT_KEY_BYTES);
  const indexes = converted.indexes.map((index) => {
    const bytes = sum(keyBytes(converted, index));
    if (!grew(index) || bytes <= limit) return index;
    if (index.kind === 'plain' && !converted.foreignKeys.some(({ columns }) => indexServes(index, columns)))
      return shortened(converted, index, limit);
    throw tooLarge(
      `In ${converted.name}, ${describeIndex(index)} would take ${bytes} bytes, and the most is ${limit}.`,
    );
  });
  const rowBytes = (table: Table): number =>
    sum(
      table.columns
        .filter(({ type }) => familyOf(type.name) === 'char')
        .map(({ name }) => {
          const { characters, each } = partBytes(table, { column: name });
          return characters * each;
        }),
    );
  if (rowBytes(converted) > Math.max(MOST_ROW_BYTES, rowBytes(before)))
    throw tooLarge(
      `The CHAR and VARCHAR columns of ${converted.name} would take ${rowBytes(converted)} bytes, and a row holds ${MOST_ROW_BYTES}.`,
    );
  return {
    ...converted,
    indexes,
    options: needsDynamic ? { ...converted.options, rowFormat: 'DYNAMIC' } : converted.options,
  };
}

/** The table and all of its text columns, also those that name a character set of their own. */
export function convertTable(table: Table, conversion: Conversion): Table {
  const options = { ...table.options, charset: conversion.charset, collation: conversion.collation };
  const columns = table.columns.map((column) => {
    if (isConvertible(column, table)) return convertColumn(column, table, conversion, options);
    return hasCharset(column.type.name) ? { ...column, ...encodingOf(column, table) } : column;
  });
  return withKeysFitted(table, { ...table, options, columns });
}

/** What a conversion does to a table beyond its character set, as sentences. */
export function conversionNotes(before: Table, after: Table): string[] {
  const { name } = after;
  const recoded = after.columns.flatMap((goal) => {
    const old = findNamed(before.columns, goal.name);
    if (!old || !isConvertible(old, before) || !hasCharset(goal.type.name)) return [];
    const [from, to] = [encodingOf(old, before), encodingOf(goal, after)];
    return sameEncoding(from, to) ? [] : { old, goal, from, to };
  });
  if (recoded.length === 0) return [];
  const notes = recoded.flatMap(({ old, goal, from, to }) => [
    lobBytes(old.type.name) &&
      goal.type.name !== old.type.name &&
      `${name}.${goal.name} grows from ${old.type.name} to ${goal.type.name}, so that its longest values still fit.`,
    /_(bin|cs)$/.test(from.collation ?? '') &&
      !/_(bin|cs)$/.test(to.collation ?? '') &&
      `${name}.${goal.name} was ${from.collation}, and will no longer tell upper case from lower.`,
  ]);
  for (const index of after.indexes) {
    const old = findNamed(before.indexes, index.name);
    if (!index.parts.some(({ column }) => recoded.some(({ goal }) => goal.name === column))) continue;
    if (old && index.parts.some(({ length }, at) => length !== old.parts[at]?.length))
      notes.push(`In ${name}, ${describeIndex(index)} would be too long, and covers only the start of its values.`);
    if (index.kind === 'primary' || index.kind === 'unique')
      notes.push(`In ${name}, values that differ today may count as duplicates under ${describeIndex(index)}.`);
  }
  if (before.options.rowFormat !== after.options.rowFormat && after.options.rowFormat === 'DYNAMIC')
    notes.push(`${name} becomes ROW_FORMAT=DYNAMIC, as its keys need more than ${MOST_COMPACT_KEY_BYTES} bytes.`);
  return notes.filter((note) => typeof note === 'string');
}

const TEXT_TYPE = /^((VAR)?CHAR|(TINY|MEDIUM|LONG)?TEXT|ENUM)$/;

/**
 * A program takes the database's defaults for its text variables when it is made. Left with the old ones, it would
 * lose characters, or fail on a mix of collations, so it is made again.
 */
export function convertProgram(object: SchemaObject, { charset, collation }: Encoding): SchemaObject {
  if (object.kind === 'view' || object.kind === 'sequence') return object;
  const returns = 'returns' in object ? object.returns : undefined;
  const sql = new SqlText(
    [object.body, 'parameters' in object ? object.parameters : '', returns].join('\n'),
    object.sqlMode,
  );
  if (!sql.tokens.some((_, at) => TEXT_TYPE.test(sql.word(at)))) return object;
  const stated = /\s(?:CHARSET|CHARACTER SET) (?!binary)\w+(?: COLLATE \w+)?\s*$/i;
  if (object.kind !== 'function' || !returns) return { ...object, remade: true };
  return {
    ...object,
    remade: true,
    returns: returns.replace(stated, ` CHARSET ${charset}${collation ? ` COLLATE ${collation}` : ''}`),
  };
}

/** The collations of other character sets that a definition names, which a converted column refuses. */
export function strayCollations(object: SchemaObject, charset: string): string[] {
  const sql = new SqlText(object.body, object.sqlMode);
  const named = [...sql.tokens.keys()].flatMap((at) => (sql.word(at) === 'COLLATE' ? (sql.name(at + 1) ?? []) : []));
  return [...new Set(named)].filter((collation) => effectiveEncoding({ collation }).charset !== charset);
}
