import { beyond } from '../errors';
import { type Fields, fieldsOf, type Moment, momentAt, NO_STEP, zoneOfDate } from './calendar';
import { hourOf, MONTH_NAME, microOf, monthNumber } from './parse';

const ZONE = '[+-]\\d\\d(?::?\\d\\d)?|[a-z]+(?:/[a-z_-]+)*';

/** For each group of letters: what it reads, and the text that it takes. */
const LETTERS: [letters: string, part: string, pattern: string][] = [
  ['Y', 'year', '\\d{4}'],
  ['y', 'shortYear', '\\d\\d'],
  ['mn', 'month', '\\d\\d?'],
  ['MF', 'month', MONTH_NAME],
  ['dj', 'day', '\\d\\d?'],
  ['HG', 'hour', '\\d\\d?'],
  ['hg', 'hour', '(?:1[0-2]|0?\\d)(?!\\d)'],
  ['i', 'minute', '\\d\\d'],
  ['s', 'second', '\\d\\d'],
  ['u', 'fraction', '\\d{1,6}'],
  ['v', 'fraction', '\\d{1,3}'],
  ['Aa', 'half', '[ap]m'],
  ['U', 'timestamp', '-?\\d+'],
  ['eTPOp', 'zone', ZONE],
  [' ', 'space', '[ \\t]*'],
];

function partsOf(format: string, text: string): Record<string, string | undefined> | undefined {
  const parts: Record<string, string> = {};
  let at = 0;
  for (const [token] of format.replace(/^!|\|$/g, '').matchAll(/\\?./gs)) {
    const [, part, pattern] = LETTERS.find(([letters]) => token.length === 1 && letters.includes(token)) ?? [];
    if (!part && /^[DlSzxX#?*+!|]$/.test(token)) throw beyond(`${token} in the format of a date that is read`);
    const found = pattern ? new RegExp(`^(?:${pattern})`, 'i').exec(text.slice(at, at + 60))?.[0] : token.slice(-1);
    if (found === undefined || !text.startsWith(found, at)) return undefined;
    if (part) parts[part] = found;
    at += found.length;
  }
  return at === text.length ? parts : undefined;
}

/** `createFromFormat`. Gives `undefined` for a text that does not fit. */
export function dateFromFormat(format: string, text: string, base: Moment): Moment | undefined {
  const parts = partsOf(format, text);
  if (!parts) return undefined;
  if (parts.timestamp) return { seconds: Number(parts.timestamp), micro: microOf(parts.fraction), zone: '+00:00' };
  const resets = /^!|\|$/.test(format);
  const fields: Fields = resets ? { ...NO_STEP, year: 1970, month: 1, day: 1 } : fieldsOf(base);
  if (parts.hour ?? parts.minute ?? parts.second ?? parts.fraction)
    Object.assign(fields, { hour: 0, minute: 0, second: 0 });
  for (const unit of Object.keys(NO_STEP) as (keyof Fields)[]) {
    const part = parts[unit];
    if (part) fields[unit] = monthNumber(part);
  }
  if (parts.shortYear) fields.year = Number(parts.shortYear) + (Number(parts.shortYear) < 70 ? 2000 : 1900);
  fields.hour = hourOf(fields.hour, parts.half);
  return momentAt(fields, parts.zone ? zoneOfDate(parts.zone) : base.zone, microOf(parts.fraction));
}
