import { type Column, type ColumnType, familyOf } from '../schema/model';
import { quoteString } from '../sql/quote';
import { fractionDigits, momentText, PLAIN_MOMENT, readMoment, readTime } from './dates';
import { looksRounded, readNumber } from './numbers';
import { excerpt, type SourceCell } from './source-row';
import type { Spelling } from './spelling';

/** A value that only SQL can spell. */
export interface SqlValue {
  readonly sql: string;
}

/** Text for the server to read as the column's type. */
export type ImportValue = string | null | SqlValue;

/** The file has no value, so the column keeps its own. */
export const DEFAULT_VALUE: SqlValue = { sql: 'DEFAULT' };

/** The value cannot go into the column unchanged. */
export class BadValue extends Error {}

/** The value has two readings, and the spelling so far does not choose. */
export class AmbiguousValue extends Error {
  constructor(
    readonly about: keyof Spelling,
    readonly value: string,
  ) {
    super(`${excerpt(value)} has two readings`);
  }
}

export interface ConvertContext {
  spelling: Spelling;
  /** The format has no way to tell NULL from empty text, so a NOT NULL text column takes it as empty. */
  nullMayBeEmpty: boolean;
  /** The session is in UTC, which a TIMESTAMP needs for values that name their zone. */
  utc: boolean;
  /** The server would read well-known text latitude first unless told otherwise. */
  axisOrder?: boolean;
}

export type Converter = (cell: SourceCell) => ImportValue;
/** `typed` says that the file itself marks the value as a number. */
type Reader = (text: string, typed: boolean) => ImportValue;

const INTEGER = /^-?\d+$/;
const TRUTH: Record<string, string> = { true: '1', false: '0', yes: '1', no: '0', y: '1', n: '0', t: '1', f: '0' };

function bad(text: string, problem: string): never {
  throw new BadValue(`${excerpt(text)} ${problem}`);
}

function spelledNumber(text: string, typed: boolean, { decimal }: Spelling): string {
  const mark = typed ? 'point' : decimal;
  const number = readNumber(text, mark ?? 'point');
  const other = mark ? undefined : readNumber(text, 'comma');
  if (number !== undefined && other !== undefined && number !== other) throw new AmbiguousValue('decimal', text);
  return number ?? other ?? bad(text, `is not a number${mark === 'comma' ? ' with a decimal comma' : ''}`);
}

function exactNumber(text: string, typed: boolean, spelling: Spelling, scale: number): string {
  if (!typed && looksRounded(text)) bad(text, 'was rounded by a spreadsheet, and its last digits are lost');
  const number = spelledNumber(text, typed, spelling);
  if (number.includes('e')) bad(text, 'is out of range');
  if (fractionDigits(number) > scale) {
    bad(text, scale === 0 ? 'is not a whole number' : `has more than ${scale} decimal places`);
  }
  const point = number.indexOf('.');
  return point < 0 ? number : number.slice(0, scale === 0 ? point : point + 1 + scale);
}

function integerReader({ name, length = 1 }: ColumnType, spelling: Spelling): Reader {
  const isFlag = length === 1 && (name === 'tinyint' || name === 'bit');
  return (text, typed) => {
    if (INTEGER.test(text)) return text;
    const word = text.trim().toLowerCase();
    const isTruth = Object.hasOwn(TRUTH, word) && (isFlag || word === 'true' || word === 'false');
    return isTruth ? (TRUTH[word] as string) : exactNumber(text, typed, spelling, 0);
  };
}

function decimalReader({ scale }: ColumnType, exact: boolean, spelling: Spelling): Reader {
  const places = scale ?? (exact ? 0 : 400);
  const pointed = places > 0 ? new RegExp(`^-?\\d+(?:\\.\\d{1,${places}})?$`) : INTEGER;
  return (text, typed) => {
    if ((typed || spelling.decimal === 'point' ? pointed : INTEGER).test(text)) return text;
    return exact || scale !== undefined
      ? exactNumber(text, typed, spelling, places)
      : spelledNumber(text, typed, spelling);
  };
}

function bitReader(type: ColumnType, spelling: Spelling): Reader {
  const integer = integerReader(type, spelling);
  return (text, typed) => ({ sql: /^b'[01]*'$|^0x[\da-fA-F]+$/.test(text) ? text : String(integer(text, typed)) });
}

function checkedFraction(text: string, time: string, { length = 0 }: ColumnType): void {
  if (fractionDigits(time) > length) bad(text, `has more than ${length} digits after the seconds`);
}

function momentReader(type: ColumnType, { spelling, utc }: ConvertContext): Reader {
  return (text) => {
    if (PLAIN_MOMENT.test(text) && (type.name !== 'date' || text.length === 10)) return text;
    const spelled = text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');
    const moment = readMoment(spelled, spelling.dateOrder ?? 'dmy');
    const other = spelling.dateOrder || !/^\D*\d\d?[-/]/.test(spelled) ? undefined : readMoment(spelled, 'mdy');
    if (moment && other && moment.date !== other.date) throw new AmbiguousValue('dateOrder', text);
    const found = moment ?? other;
    // Zero dates are the server's to accept or refuse.
    if (!found && /^\d{4}-(?:00-\d\d|\d\d-00) [\d:]{8}\.\d+$/.test(text)) return text;
    if (!found) return bad(text, 'is not a date');
    if (type.name === 'date')
      return /[1-9]/.test(found.time ?? '') ? bad(text, 'has a time, which a DATE would lose') : found.date;
    if (type.name === 'timestamp' && found.zoned && !utc) bad(text, 'names a time zone, unlike the rows before it');
    checkedFraction(text, found.time ?? '', type);
    return momentText(found);
  };
}

function timeReader(type: ColumnType): Reader {
  return (text) => {
    const time = readTime(text.trim()) ?? bad(text, 'is not a time');
    checkedFraction(text, time, type);
    return time;
  };
}

/** The server would take a number that is no member for a member's position. */
function memberReader({ values = [] }: ColumnType): Reader {
  return (text) => (INTEGER.test(text.trim()) && !values.includes(text) ? bad(text, 'is not a listed value') : text);
}

function bytesReader(text: string): ImportValue {
  const digits = text.startsWith('0x') && text.length % 2 === 0 && !/[^\da-f]/i.test(text.slice(2));
  return digits ? { sql: `X'${text.slice(2)}'` } : text;
}

function geometryReader({ srid = 0 }: Column, { axisOrder }: ConvertContext): Reader {
  return (text) => {
    const bytes = bytesReader(text);
    if (typeof bytes !== 'string') return bytes;
    const [, ownSrid, shape = ''] = /^(?:SRID=(\d+);)?(.*)$/is.exec(text) ?? [];
    if (!/^[a-z]+\s*(?:\(|EMPTY)/i.test(shape)) bad(text, 'is neither well-known text nor 0x and hex digits');
    return {
      sql: `ST_GeomFromText(${quoteString(shape)}, ${ownSrid ?? srid}${axisOrder ? ", 'axis-order=long-lat'" : ''})`,
    };
  };
}

/** None for a column that takes text as it is. */
function readerFor(column: Column, context: ConvertContext): Reader | undefined {
  const { type } = column;
  const family = familyOf(type.name);
  if (family === 'integer' || type.name === 'year') return integerReader(type, context.spelling);
  if (family === 'decimal' || family === 'float') return decimalReader(type, family === 'decimal', context.spelling);
  if (family === 'temporal') return type.name === 'time' ? timeReader(type) : momentReader(type, context);
  if (family === 'bit') return bitReader(type, context.spelling);
  if (family === 'enum') return memberReader(type);
  if (family === 'spatial') return geometryReader(column, context);
  return family === 'binary' || family === 'blob' || type.name === 'vector' ? bytesReader : undefined;
}

export function needsValue(column: Column): boolean {
  const filledByServer = column.autoIncrement || column.generated || column.systemTime;
  return !column.nullable && !filledByServer && column.default.kind === 'none';
}

/** Turns a file's cell into the column's value. It throws `BadValue` where the server would round or guess. */
export function converterFor(column: Column, context: ConvertContext): Converter {
  const read = readerFor(column, context);
  const family = familyOf(column.type.name);
  const takesEmpty =
    ['char', 'text', 'binary', 'blob'].includes(family) ||
    column.type.name === 'set' ||
    column.type.values?.includes('');
  const absent = (): ImportValue => {
    if (needsValue(column)) throw new BadValue('there is no value, and the column needs one');
    // The default of an AUTO_INCREMENT column is 0, which an import stores as it is.
    return column.autoIncrement ? null : DEFAULT_VALUE;
  };
  const nothing = (): ImportValue => {
    if (column.nullable) return null;
    return takesEmpty && context.nullMayBeEmpty ? '' : absent();
  };
  return (cell) => {
    if (cell === undefined) return absent();
    if (cell === null || (cell === '' && !takesEmpty)) return nothing();
    if (typeof cell === 'string') return read ? read(cell, false) : cell;
    return read ? read(cell.text, true) : cell.text;
  };
}
