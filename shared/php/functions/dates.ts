import { beyond } from '../errors';
import type { NativeFunctions } from '../machine';
import { withVet } from '../native';
import { isAbsent, toIndex, toStr, type Value } from '../values';

const DAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
const MONTHS = 'January February March April May June July August September October November December'.split(' ');

export function nowInSeconds(): number {
  return Math.floor(Date.now() / 1000);
}

function offsetOf(timeZone: string, seconds: number): number {
  if (timeZone === 'UTC') return 0;
  let name: string;
  try {
    name = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' }).format(seconds * 1000);
  } catch {
    throw beyond(`the time zone ${timeZone}`);
  }
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(name) ?? [];
  return (sign === '-' ? -60 : 60) * (Number(hours) * 60 + Number(minutes));
}

export function formatDate(pattern: string, seconds: number, timeZone: string): string {
  const offset = offsetOf(timeZone, seconds);
  const date = new Date((seconds + offset) * 1000);
  const two = (number: number): string => String(number).padStart(2, '0');
  const [day = '', month = '', hour] = [DAYS[date.getUTCDay()], MONTHS[date.getUTCMonth()], date.getUTCHours()];
  const zone = `${offset < 0 ? '-' : '+'}${two(Math.floor(Math.abs(offset) / 3600))}:${two((Math.abs(offset) / 60) % 60)}`;
  const parts: Record<string, string | number> = {
    Y: date.getUTCFullYear(),
    y: two(date.getUTCFullYear() % 100),
    m: two(date.getUTCMonth() + 1),
    n: date.getUTCMonth() + 1,
    d: two(date.getUTCDate()),
    j: date.getUTCDate(),
    H: two(hour),
    G: hour,
    h: two(hour % 12 || 12),
    g: hour % 12 || 12,
    i: two(date.getUTCMinutes()),
    s: two(date.getUTCSeconds()),
    A: hour < 12 ? 'AM' : 'PM',
    a: hour < 12 ? 'am' : 'pm',
    l: day,
    D: day.slice(0, 3),
    F: month,
    M: month.slice(0, 3),
    w: date.getUTCDay(),
    N: date.getUTCDay() || 7,
    U: seconds,
    P: zone,
  };
  return pattern.replace(/\\(.)|[A-Za-z]/gs, (letter, escaped?: string) => {
    if (letter === 'c') return formatDate('Y-m-d\\TH:i:sP', seconds, timeZone);
    if (escaped === undefined && 'BILOSTWXZeoprtuvxz'.includes(letter)) throw beyond(`the date format ${letter}`);
    return escaped ?? String(parts[letter] ?? letter);
  });
}

const ABSOLUTE = /^(\d{4})-(\d\d)-(\d\d)(?:[ T](\d\d):(\d\d)(?::(\d\d))?)?$/;
const RELATIVE = /^([+-]?\d{1,6}) ?(year|month|day|hour|minute|second|week)s?$/;
const UNITS = ['year', 'month', 'day', 'hour', 'minute', 'second'];

/** Reads `now`, an ISO date or one step such as `+1 day`. */
export function parseDate(text: string, base: number, timeZone: string): number {
  if (text === 'now') return base;
  let fields = ABSOLUTE.exec(text)
    ?.slice(1)
    .map((field) => Number(field ?? 0));
  const [, amount, unit] = RELATIVE.exec(text) ?? [];
  if (unit) {
    const [index, step] = unit === 'week' ? [2, 7 * Number(amount)] : [UNITS.indexOf(unit), Number(amount)];
    if (index > 2) return base + step * 60 ** (5 - index);
    fields = formatDate('Y n j G i s', base, timeZone)
      .split(' ')
      .map((field, at) => Number(field) + (at === index ? step : 0));
  }
  const [year = Number.NaN, month = 1, ...rest] = fields ?? [];
  const local = Date.UTC(year, month - 1, ...rest) / 1000;
  if (Number.isNaN(local)) throw beyond(`the date "${text.slice(0, 60)}"`);
  return local - offsetOf(timeZone, local - offsetOf(timeZone, local));
}

function timeOr(value: Value | undefined): number {
  return isAbsent(value) ? nowInSeconds() : toIndex(value);
}

export const DATE_FUNCTIONS: NativeFunctions = {
  time: () => BigInt(nowInSeconds()),
  date: withVet(
    ([pattern]) => formatDate(toStr(pattern), 0, 'UTC'),
    ([pattern, time], { host }) => formatDate(toStr(pattern), timeOr(time), host.timeZone),
  ),
  gmdate: ([pattern, time]) => formatDate(toStr(pattern), timeOr(time), 'UTC'),
  strtotime: withVet(
    ([text = 'now']) => parseDate(toStr(text), 0, 'UTC'),
    ([text, base], { host }) => BigInt(parseDate(toStr(text), timeOr(base), host.timeZone)),
  ),
  date_default_timezone_set: ([name], { host }) => {
    offsetOf(toStr(name), 0);
    host.timeZone = toStr(name);
    return true;
  },
};
