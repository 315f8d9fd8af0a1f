import type { Value, ValueType } from './schema';

export const NUMBER_NOISE = '[$£€, ]';
const DECIMAL = '[+-]?(?:[0-9]+(?:[.][0-9]*)?|[.][0-9]+)';

/** A number field may hold what the server prints for a DOUBLE, exponent included. */
export function numberPattern(type: ValueType): string {
  return type === 'text' ? DECIMAL : `${DECIMAL}(?:[eE][+-]?[0-9]{1,3})?`;
}

const NOISE = new RegExp(NUMBER_NOISE, 'g');
const TYPED_NUMBER = new RegExp(`^${numberPattern('text')}$`);
const STORED_NUMBER = new RegExp(`^${numberPattern('number')}$`);

/** NaN for what is empty or no number. A date of 0 is empty. */
export function toNumber(value: Value, type: ValueType = 'text'): number {
  const clean = value?.replace(NOISE, '') ?? '';
  const number = (type === 'text' ? TYPED_NUMBER : STORED_NUMBER).test(clean) ? Number(clean) : Number.NaN;
  return Number.isFinite(number) && !(type === 'date' && number === 0) ? number : Number.NaN;
}

export function isEmpty(value: Value, type: ValueType): boolean {
  return type === 'date' ? Number.isNaN(toNumber(value, type)) : !value;
}

export const YES_WORDS = ['y', 'yes', 'on', 'true', '1'];
const NO_WORDS = ['n', 'no', 'off', 'false', '0'];

export function toYesNo(value: Value): boolean | undefined {
  const word = value?.trim().toLowerCase() ?? '';
  if (YES_WORDS.includes(word)) return true;
  return NO_WORDS.includes(word) ? false : undefined;
}

export function roundScore(score: number): number {
  // Adding zero turns -0 into 0.
  return Math.round(score * 1e6) / 1e6 + 0;
}

let plainDecimals: Intl.NumberFormat | undefined;

/** Decimal text without an exponent, which the query syntax would not read. */
export function formatNumber(value: number): string {
  plainDecimals ??= new Intl.NumberFormat('en-GB', { useGrouping: false, maximumFractionDigits: 12 });
  return plainDecimals.format(value);
}
