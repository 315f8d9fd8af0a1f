import { PLAIN_NUMBER, readNumber } from './numbers';
import type { SourceCell } from './source-row';

/** What a number format says about its cell's value. */
export type NumberStyle =
  | { kind: 'date' | 'datetime' | 'time' }
  /** Shown with leading zeros, as postcodes are. */
  | { kind: 'padded'; digits: number }
  | { kind: 'number'; places: number };

const DAY_MS = 86_400_000;
/** Serial 0. Excel counts a 29 February 1900 that never was, so this holds from 1 March of that year. */
const EPOCH = Date.UTC(1899, 11, 30);
const FIRST_TRUE_SERIAL = 61;
const LAST_SERIAL = 2_958_465;
const SHIFT_1904 = 1462;

export function numberStyle(id: number, code: string | undefined): NumberStyle {
  if (code === undefined) {
    if ((id >= 14 && id <= 17) || (id >= 27 && id <= 31) || id === 36 || (id >= 50 && id <= 58))
      return { kind: 'date' };
    if ((id >= 18 && id <= 21) || (id >= 32 && id <= 35) || (id >= 45 && id <= 47)) return { kind: 'time' };
    return id === 22 ? { kind: 'datetime' } : { kind: 'number', places: id === 2 || id === 4 ? 2 : 0 };
  }
  const symbols = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General/gi, '');
  const hasTime = /[hs]/i.test(symbols);
  if (/[yd]/i.test(symbols) || (!hasTime && /m/i.test(symbols))) return { kind: hasTime ? 'datetime' : 'date' };
  if (hasTime) return { kind: 'time' };
  if (/^0{2,}$/.test(code)) return { kind: 'padded', digits: code.length };
  return { kind: 'number', places: /^[#,0]*\.(0+)$/.exec(code)?.[1]?.length ?? 0 };
}

const TWO_DIGITS = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, '0'));
/** Too short to hold the noise of a binary fraction. */
const SHORT_DECIMAL = /^-?(?:0|[1-9]\d{0,7})\.\d{0,3}[1-9]$/;

function clock(ms: number): string {
  const seconds = Math.floor(ms / 1000);
  const hours = Math.floor(seconds / 3600);
  const fraction = ms % 1000 === 0 ? '' : `.${String(ms % 1000).padStart(3, '0')}`;
  return `${TWO_DIGITS[hours] ?? hours}:${TWO_DIGITS[Math.floor(seconds / 60) % 60]}:${TWO_DIGITS[seconds % 60]}${fraction}`;
}

function momentOf(serial: number, withTime: boolean): string {
  const ms = Math.round((serial < FIRST_TRUE_SERIAL - 1 ? serial + 1 : serial) * DAY_MS);
  const day = new Date(EPOCH + ms);
  const date = `${day.getUTCFullYear()}-${TWO_DIGITS[day.getUTCMonth() + 1]}-${TWO_DIGITS[day.getUTCDate()]}`;
  return withTime || ms % DAY_MS !== 0 ? `${date} ${clock(ms % DAY_MS)}` : date;
}

/** Excel stores 1.1 as 1.1000000000000001, and a sum that it shows as 0.3 as 0.30000000000000004. */
function withoutNoise(stored: string): string {
  if (/^-?\d+$/.test(stored) || SHORT_DECIMAL.test(stored)) return stored;
  const value = Number(stored);
  const shown = Number(value.toPrecision(15));
  const text = String(Number(value.toPrecision(12)) === shown ? shown : value);
  return PLAIN_NUMBER.test(text) ? text : (readNumber(text, 'point') ?? stored);
}

/** The value of a numeric cell, as the sheet shows it. */
export function sheetNumber(stored: string, style: NumberStyle | undefined, from1904: boolean): SourceCell {
  const value = Number(stored);
  if (!Number.isFinite(value)) return stored;
  const kind = style?.kind;
  if ((kind === 'date' || kind === 'datetime' || kind === 'time') && value >= 0 && value < LAST_SERIAL + 1) {
    if (kind === 'time' && value < 35) return clock(Math.round(value * DAY_MS));
    return momentOf(from1904 ? value + SHIFT_1904 : value, kind !== 'date');
  }
  const text = withoutNoise(stored);
  if (style?.kind === 'padded' && /^\d+$/.test(text)) return text.padStart(style.digits, '0');
  const places = style?.kind === 'number' ? style.places : 0;
  if (places === 0 || !PLAIN_NUMBER.test(text)) return { type: 'number', text };
  const pointed = text.includes('.') ? text : `${text}.`;
  return { type: 'number', text: pointed.padEnd(pointed.indexOf('.') + 1 + places, '0') };
}

/** The serial of a date or a whole second in the server's text, where a sheet can hold it exactly. */
export function serialOf(text: string): number | undefined {
  if (!/^\d{4}-\d\d-\d\d(?: \d\d:\d\d:\d\d)?$/.test(text)) return undefined;
  const serial = (Date.parse(text.length > 10 ? `${text.replace(' ', 'T')}Z` : text) - EPOCH) / DAY_MS;
  return serial >= FIRST_TRUE_SERIAL && momentOf(serial, text.length > 10) === text ? serial : undefined;
}

/** XML cannot hold most control characters, so sheets spell them `_x0000_`. */
export function escapeSheetText(text: string): string {
  return text.replace(/[&<>"\ufffe\uffff]|_(?=x[\da-fA-F]{4})|(?![\t\n])\p{Cc}/gu, (character) => {
    const code = character.charCodeAt(0);
    return '&<>"'.includes(character) ? `&#${code};` : `_x${code.toString(16).toUpperCase().padStart(4, '0')}_`;
  });
}

export function unescapeSheetText(text: string): string {
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}
