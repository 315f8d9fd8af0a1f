import { type DateOrder, fractionDigits, isRealDate, type Moment, PLAIN_MOMENT, readMoment, readTime } from './dates';
import { type DecimalMark, looksRounded, readNumber } from './numbers';
import type { SourceCell } from './source-row';

export type ValueKind = 'boolean' | 'number' | 'date' | 'time' | 'json' | 'text';

export interface Example {
  line: number;
  value: string;
}

/** What a field's values say about a choice between two readings. */
export interface Evidence<Reading> {
  /** Readings that some value needs. */
  needed: Set<Reading>;
  /** The first value that both readings accept, with different results. */
  ambiguous?: Example;
}

export class NumberRange {
  wholeDigits = 1;
  scale = 0;
  /** Every fraction is zeros, as in 12.0. */
  whole = true;
  negative = false;
  /** The largest magnitude among whole parts of 19 digits or more. */
  largest = 0n;
  /** Only a DOUBLE can hold some value. */
  floating = false;
  /** The most significant digits in a value, among those with enough to trouble a DOUBLE. */
  significant = 0;

  /** A whole number of at most 17 characters. */
  addInteger(digits: number, negative: boolean): void {
    if (digits > this.wholeDigits) this.wholeDigits = digits;
    if (negative) this.negative = true;
  }

  add(number: string): void {
    const sign = number.charCodeAt(0) === 45 ? 1 : 0;
    const point = number.indexOf('.');
    const digits = (point < 0 ? number.length : point) - sign;
    if (sign) this.negative = true;
    if (number.length > 17) {
      const digitsOnly = number.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '');
      this.significant = Math.max(this.significant, digitsOnly.length);
    }
    if (number.includes('e')) {
      this.floating = true;
      return;
    }
    if (digits > this.wholeDigits) this.wholeDigits = digits;
    if (digits > 18) {
      const magnitude = BigInt(number.slice(sign, sign + digits));
      if (magnitude > this.largest) this.largest = magnitude;
    }
    if (point < 0) return;
    this.scale = Math.max(this.scale, number.length - point - 1);
    if (this.whole) this.whole = /\.0+$/.test(number);
  }
}

/** Plain numbers that mean the same with either mark, or only make sense with a point. */
const CLEAR_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.(?:\d\d?|\d{4,}))?$/;
/** Numbers in form that are labels in use: postcodes, telephone numbers, IP addresses, part numbers, notes. */
const LABEL = /^[-+]?0\d|^\+|^\d{1,3}(?:\.\d{3}){3}$|^\d+(?: \d+)+$|^\d+[eE]\d+$|^\(\d{1,4}\)$|^\d{1,4}-$/;
const BOOLEAN = /^(?:true|false)$/i;
/** A date that starts with a word starts with a month or a weekday, and has a year. */
const WORD_FIRST_DATE =
  /^(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}[.,]*[- ].{0,32}\d{4}/i;
/** On a day that every month has. */
const EVERYDAY_MOMENT = /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])(?: \d\d:\d\d:\d\d)?$/;
const CLOCK_END = /^.{11}(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d$/;
const LONGEST_VALUE = 400;
const MAX_TRACKED_KEYS = 200_000;

/** A copy that does not keep the chunk it was cut from in memory. */
function example(line: number, value: string): Example {
  return { line, value: [...value.slice(0, 80)].join('') };
}

function isPlainDate(text: string): boolean {
  return PLAIN_MOMENT.test(text) && isRealDate(+text.slice(0, 4), +text.slice(5, 7), +text.slice(8, 10));
}

/** What all the values of one field have in common. */
export class FieldProfile {
  readonly counts: Record<ValueKind, number> = { boolean: 0, number: 0, date: 0, time: 0, json: 0, text: 0 };
  readonly first: Partial<Record<ValueKind, Example>> = {};
  readonly decimal: Evidence<DecimalMark> = { needed: new Set() };
  readonly dateOrder: Evidence<DateOrder> = { needed: new Set() };
  readonly ranges: Record<DecimalMark, NumberRange> = { point: new NumberRange(), comma: new NumberRange() };
  filled = 0;
  /** Empty strings, which are NULL in any column but a text one. */
  blanks = 0;
  /** Numbers that are kept as text on purpose. */
  labels = 0;
  maxLength = 0;
  hasTime = false;
  fraction = 0;
  zoned = false;
  shortYear = false;
  /** No value repeats, as far as was checked; false when that is not known. */
  distinct: boolean;
  /** Keys that rise cannot repeat, so they go into a set only once one is out of order. */
  readonly #rising: number[] = [];
  #seen: Set<number> | undefined;
  #previous = Number.NEGATIVE_INFINITY;

  constructor(mayBeKey: boolean) {
    this.distinct = mayBeKey;
  }

  add(cell: SourceCell, line: number): void {
    if (cell === null || cell === undefined) return;
    const text = typeof cell === 'string' ? cell : cell.text;
    this.filled++;
    if (text.length > this.maxLength) this.maxLength = text.length;
    if (text === '') {
      this.blanks++;
      return;
    }
    if (typeof cell !== 'string' && cell.type === 'number' && !this.#addInteger(text))
      this.#addNumber(
        CLEAR_NUMBER.test(text) && text.length < LONGEST_VALUE ? text : (readNumber(text, 'point') ?? '1e999'),
      );
    const kind = typeof cell === 'string' ? this.#classify(text, line) : cell.type;
    // Naming the usual two spares a look-up by key for every cell.
    const { counts } = this;
    const before = kind === 'number' ? counts.number++ : kind === 'text' ? counts.text++ : counts[kind]++;
    if (before === 0) this.first[kind] = example(line, text);
    if (this.distinct) this.#trackKey(Number(text));
  }

  #trackKey(key: number): void {
    if (!this.#seen && key > this.#previous) {
      this.#previous = key;
      this.distinct = Number.isInteger(key);
      if (this.#rising.length < MAX_TRACKED_KEYS) this.#rising.push(key);
      return;
    }
    this.#seen ??= new Set(this.#rising);
    this.distinct = Number.isInteger(key) && this.#seen.size < MAX_TRACKED_KEYS && !this.#seen.has(key);
    this.#seen.add(key);
  }

  /** Takes the commonest kind of value without a regular expression, or declines. */
  #addInteger(text: string): boolean {
    const { length } = text;
    const start = text.charCodeAt(0) === 45 ? 1 : 0;
    if (length > 17 || length === start || (text.charCodeAt(start) === 48 && length > start + 1)) return false;
    for (let at = start; at < length; at++) {
      const code = text.charCodeAt(at);
      if (code < 48 || code > 57) return false;
    }
    this.ranges.point.addInteger(length - start, start > 0);
    this.ranges.comma.addInteger(length - start, start > 0);
    return true;
  }

  #addNumber(withPoint: string, withComma = withPoint): void {
    this.ranges.point.add(withPoint);
    this.ranges.comma.add(withComma);
  }

  #classify(text: string, line: number): ValueKind {
    if (text.length > LONGEST_VALUE) return 'text';
    const initial = text.charCodeAt(0) | 32;
    if (initial >= 97 && initial <= 122) {
      if (text.length <= 5 && BOOLEAN.test(text)) return 'boolean';
      if (!WORD_FIRST_DATE.test(text)) return 'text';
    } else if (this.#addInteger(text)) return 'number';
    else if (CLEAR_NUMBER.test(text)) {
      if (text.includes('.')) this.decimal.needed.add('point');
      this.#addNumber(text);
      return 'number';
    } else if (EVERYDAY_MOMENT.test(text) || isPlainDate(text)) {
      this.hasTime ||= text.length > 10;
      return text.length === 10 || CLOCK_END.test(text) ? 'date' : 'text';
    } else if (!/[\d０-９]/.test(text)) return 'text';
    return this.#asNumber(text, line) ?? this.#asDate(text, line) ?? this.#asTime(text) ?? 'text';
  }

  #asNumber(text: string, line: number): ValueKind | undefined {
    const point = readNumber(text, 'point');
    const comma = readNumber(text, 'comma');
    const either = point ?? comma;
    if (either === undefined) return undefined;
    if (LABEL.test(text)) {
      this.labels++;
      return 'text';
    }
    if (point === undefined || comma === undefined) this.decimal.needed.add(point === undefined ? 'comma' : 'point');
    else if (point !== comma) this.decimal.ambiguous ??= example(line, text);
    if (looksRounded(text)) this.#addNumber('1e11');
    else this.#addNumber(either, comma ?? either);
    return 'number';
  }

  #asDate(text: string, line: number): ValueKind | undefined {
    const dayFirst = readMoment(text, 'dmy');
    const monthFirst = /^\D*\d\d?[-/]/.test(text) ? readMoment(text, 'mdy') : dayFirst;
    const moment: Moment | undefined = dayFirst ?? monthFirst;
    if (!moment || fractionDigits(moment.time ?? '') > 6) return undefined;
    if (!dayFirst || !monthFirst) this.dateOrder.needed.add(dayFirst ? 'dmy' : 'mdy');
    else if (dayFirst.date !== monthFirst.date) this.dateOrder.ambiguous ??= example(line, text);
    this.hasTime ||= moment.time !== undefined;
    this.fraction = Math.max(this.fraction, fractionDigits(moment.time ?? ''));
    this.zoned ||= moment.zoned;
    this.shortYear ||= moment.shortYear;
    return 'date';
  }

  #asTime(text: string): ValueKind | undefined {
    // 3:45 may be minutes and seconds, or a score.
    const time = /^-?\d+:\d\d:\d\d|^\d\d:\d\d$|m\.?$/i.test(text) ? readTime(text) : undefined;
    if (time === undefined || fractionDigits(time) > 6) return undefined;
    this.fraction = Math.max(this.fraction, fractionDigits(time));
    return 'time';
  }
}
