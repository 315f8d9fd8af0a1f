import { isDeepEqual } from '../../base/deep-equal';
import { tokenize, tokenValue } from '../../sql/lexer';
import { fromHex, toHex } from '../../sql/quote';
import {
  type Column,
  type ColumnType,
  type Encoding,
  effectiveEncoding,
  familyOf,
  hasCharset,
  isOfFamily,
  LOB_SIZES,
  maxBytesPerCharacter,
  sameEncoding,
  type Table,
} from '../model';
import { printType } from '../print';
import { sameExpression } from './sql-text';

const DEFAULT_WIDTHS: Record<string, [signed: number, unsigned: number]> = {
  tinyint: [4, 3],
  smallint: [6, 5],
  mediumint: [9, 8],
  int: [11, 10],
  bigint: [20, 20],
};

/** The type as the server stores it, whatever was left unsaid. */
export function storedType(type: ColumnType, encoding: Encoding): ColumnType {
  const { length, scale } = type;
  const unsigned = !!(type.unsigned || type.zerofill);
  const signs = { unsigned, zerofill: type.zerofill };
  const name = encoding.charset === 'binary' ? type.name.replace('char', 'binary').replace('text', 'blob') : type.name;
  switch (familyOf(name)) {
    case 'integer':
      return { name, length: length || DEFAULT_WIDTHS[name]?.[Number(unsigned)], ...signs };
    case 'decimal':
      return { name, length: length || 10, scale: scale ?? 0, ...signs };
    case 'float':
      if (scale !== undefined) return { name, length, scale, ...signs };
      return { name: (length ?? 0) > 24 ? 'double' : name, ...signs };
    case 'bit':
    case 'char':
    case 'binary':
      return { name, length: length ?? 1 };
    case 'text':
    case 'blob': {
      if (!length) return { name };
      const bytes = length * (name.endsWith('text') ? maxBytesPerCharacter(encoding.charset) : 1);
      return { name: (LOB_SIZES.find(([, most]) => bytes <= most)?.[0] ?? 'long') + name.slice(-4) };
    }
    case 'enum':
      return { name, values: type.values?.map((value) => value.replace(/(?<! ) +$/, '')) };
    case 'temporal':
      return name === 'year' || name === 'date' || !length ? { name } : { name, length };
    default:
      return { name: name === 'geomcollection' ? 'geometrycollection' : name, length };
  }
}

/** MariaDB's JSON is a LONGTEXT with a check; this gives it back its name. */
export function withJsonType(column: Column): Column {
  const { check, charset: _charset, collation, ...rest } = column;
  if (column.type.name !== 'longtext' || collation !== 'utf8mb4_bin' || !check) return column;
  const isJsonCheck = sameExpression(check, `json_valid(\`${column.name.replaceAll('`', '``')}\`)`);
  return isJsonCheck ? { ...rest, type: { name: 'json' } } : column;
}

export function encodingOf(column: Column, table: Pick<Table, 'options'>): Encoding {
  if (column.type.name === 'json') return { charset: 'utf8mb4', collation: 'utf8mb4_bin' };
  return hasCharset(column.type.name) ? effectiveEncoding(column, table.options) : {};
}

function canonicalNumber(text: string): string {
  const [, sign = '', whole = '', fraction = ''] = /^([-+]?)(\d*)(?:\.(\d*))?$/.exec(text.trim()) ?? [];
  if (whole === '' && fraction === '') return String(Number(text));
  const digits = `${whole.replace(/^0+/, '') || '0'}.${fraction.replace(/(?<!0)0+$/, '')}`.replace(/\.$/, '');
  return sign === '-' && digits !== '0' ? `-${digits}` : digits;
}

function canonicalMoment(text: string, typeName: string): string {
  const [whole = '', fraction = ''] = text.split('.');
  const packed = /^(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d))?$/.exec(whole)?.slice(1);
  const fields = (packed ?? whole.match(/\d+/g) ?? []).map((field) => Number(field ?? 0));
  const padded = Array.from({ length: typeName === 'date' ? 3 : 6 }, (_, at) => fields[at] ?? 0);
  return `${text.startsWith('-') ? '-' : ''}${padded.join()}.${fraction.replace(/(?<!0)0+$/, '')}`;
}

function canonicalLiteral(text: string, type: ColumnType): string {
  switch (familyOf(type.name)) {
    case 'integer':
    case 'decimal':
    case 'bit':
      return canonicalNumber(text);
    case 'float':
      return String(type.name === 'float' ? Math.fround(Number(text)) : Number(text));
    case 'temporal':
      return canonicalMoment(text, type.name);
    case 'binary':
    case 'blob':
      return canonicalBytes(toHex(new TextEncoder().encode(text)), type);
    case 'enum':
      return type.name === 'set'
        ? text.split(',').sort().join()
        : (type.values?.find((value) => value === text) ??
            type.values?.find((value) => value.toLowerCase() === text.toLowerCase()) ??
            text);
    default:
      return type.name === 'char' ? text.replace(/(?<! ) +$/, '') : text;
  }
}

function canonicalBytes(hex: string, type: ColumnType): string {
  return hex.toUpperCase().padEnd(type.name === 'binary' ? Math.min(type.length ?? 1, 255) * 2 : 0, '0');
}

/** The default as one spelling of its value, or `undefined` for an expression that is more than a literal. */
function constantDefault({ default: value, nullable }: Column, type: ColumnType): string | undefined {
  if (value.kind === 'none') return nullable ? 'null' : 'none';
  if (value.kind === 'null') return 'null';
  if (value.kind === 'literal') return `=${canonicalLiteral(value.value, type)}`;
  const [token, ...more] = tokenize(value.sql).filter(({ text }) => !/^([()]|_\w+)$/.test(text));
  if (!token || more.length > 0) return undefined;
  if (token.upper === 'NULL') return 'null';
  if (token.kind === 'string' || token.kind === 'number') return `=${canonicalLiteral(tokenValue(token), type)}`;
  const digits = token.text.replace(/^0[xb]|^[xb]'|'$/gi, '');
  if (token.kind === 'bits' && /^[01]*$/.test(digits)) return `=${BigInt(`0b0${digits}`)}`;
  if (token.kind !== 'hex' || !/^[\da-f]*$/i.test(digits)) return undefined;
  // MySQL prints a text default in hex when it holds a four-byte character.
  if (hasCharset(type.name)) return `=${canonicalLiteral(new TextDecoder().decode(fromHex(digits)), type)}`;
  return isOfFamily(type.name, 'binary', 'blob') ? `=${canonicalBytes(digits, type)}` : `=${BigInt(`0x0${digits}`)}`;
}

function sameDefault(a: Column, typeA: ColumnType, b: Column, typeB: ColumnType): boolean {
  if (a.generated && b.generated) return true;
  const [constantA, constantB] = [constantDefault(a, typeA), constantDefault(b, typeB)];
  if (constantA !== undefined || constantB !== undefined) return constantA === constantB;
  // Without a precision of its own, the clock takes the column's.
  const spelled = ({ default: value }: Column, { length }: ColumnType): string =>
    value.kind === 'expression' ? withoutPrecision(value.sql, length) : '';
  return sameExpression(spelled(a, typeA), spelled(b, typeB));
}

function withoutPrecision(sql: string, precision: number | undefined): string {
  return sql.replace(new RegExp(`^(current_timestamp|now)\\(${precision}\\)$`, 'i'), 'current_timestamp');
}

/** The servers keep comments in three-byte UTF-8. */
export function sameComment(a: string | undefined, b: string | undefined): boolean {
  const stored = (comment = ''): string => comment.replace(/[\u{10000}-\u{10FFFF}]/gu, '?');
  return a === b || stored(a) === stored(b);
}

export function sameVerbatim(a: readonly string[] = [], b: readonly string[] = []): boolean {
  return sameExpression(a.toSorted().join(' '), b.toSorted().join(' '));
}

/** The tables that two columns belong to. `widthless` is for MySQL 8, which forgets the widths of integers. */
export interface Sides {
  readonly before: Table;
  readonly after: Table;
  readonly widthless: boolean;
}

export type ColumnAspect =
  | 'type'
  | 'collation'
  | 'nullability'
  | 'default'
  | 'auto-increment'
  | 'ON UPDATE'
  | 'expression'
  | 'visibility'
  | 'comment'
  | 'check'
  | 'attributes';

/** What differs between two columns, apart from name and position. */
export function changedAspects(before: Column, after: Column, sides: Sides): ColumnAspect[] {
  if (isDeepEqual(before, after) && isDeepEqual(sides.before.options, sides.after.options)) return [];
  const [a, b] = [withJsonType(before), withJsonType(after)];
  const [encodingA, encodingB] = [encodingOf(a, sides.before), encodingOf(b, sides.after)];
  const [typeA, typeB] = [storedType(a.type, encodingA), storedType(b.type, encodingB)];
  const ignoresWidth = sides.widthless && (a.type.length === undefined || b.type.length === undefined);
  const spelled = (type: ColumnType): string => {
    const keepsWidth =
      type.zerofill || familyOf(type.name) !== 'integer' || (type.name === 'tinyint' && type.length === 1);
    return printType(ignoresWidth && !keepsWidth ? { ...type, length: undefined } : type);
  };
  const same: Record<ColumnAspect, boolean> = {
    type: spelled(typeA) === spelled(typeB),
    collation: !hasCharset(typeA.name) || !hasCharset(typeB.name) || sameEncoding(encodingA, encodingB),
    nullability: a.nullable === b.nullable,
    default: (a.default.kind === 'none' && b.default.kind === 'none') || sameDefault(a, typeA, b, typeB),
    'auto-increment': !a.autoIncrement === !b.autoIncrement,
    'ON UPDATE': sameExpression(
      withoutPrecision(a.onUpdate ?? '', typeA.length),
      withoutPrecision(b.onUpdate ?? '', typeB.length),
    ),
    expression:
      a.generated?.stored === b.generated?.stored && sameExpression(a.generated?.expression, b.generated?.expression),
    visibility: !a.invisible === !b.invisible,
    comment: sameComment(a.comment, b.comment),
    check: sameExpression(a.check, b.check),
    attributes: a.systemTime === b.systemTime && a.srid === b.srid && sameVerbatim(a.verbatim, b.verbatim),
  };
  return (Object.keys(same) as ColumnAspect[]).filter((aspect) => !same[aspect]);
}
