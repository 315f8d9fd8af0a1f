import { beyond } from '../errors';
import {
  DAY,
  DAYS,
  daysInMonth,
  type Fields,
  fieldsOf,
  MONTHS,
  type Moment,
  NO_STEP,
  offsetAt,
  offsetText,
  padded,
  UNIVERSAL,
  wallSeconds,
  weekdayOf,
} from './calendar';

export const NAMED_FORMATS: Record<string, string> = {
  ATOM: 'Y-m-d\\TH:i:sP',
  RFC3339: 'Y-m-d\\TH:i:sP',
  W3C: 'Y-m-d\\TH:i:sP',
  ISO8601: 'Y-m-d\\TH:i:sO',
  RFC2822: 'D, d M Y H:i:s O',
  RSS: 'D, d M Y H:i:s O',
};

function dayOfYear(fields: Fields): number {
  return Math.floor((wallSeconds(fields) - wallSeconds({ ...NO_STEP, year: fields.year, month: 1, day: 1 })) / DAY);
}

/** An ISO week belongs to the year of its Thursday. */
function thursdayOf(fields: Fields): Fields {
  return fieldsOf({ seconds: wallSeconds(fields) + (4 - (weekdayOf(fields) || 7)) * DAY, zone: 'UTC' });
}

const zoneOffset = ({ zone, seconds }: Moment): string => offsetText(offsetAt(zone, seconds));

const LETTERS: Record<string, (fields: Fields, moment: Moment) => string | number | undefined> = {
  Y: ({ year }) => padded(year, 4),
  y: ({ year }) => padded(((year % 100) + 100) % 100),
  L: ({ year }) => Number(daysInMonth(year, 2) === 29),
  o: (fields) => thursdayOf(fields).year,
  W: (fields) => padded(Math.floor(dayOfYear(thursdayOf(fields)) / 7) + 1),
  m: ({ month }) => padded(month),
  n: ({ month }) => month,
  F: ({ month }) => MONTHS[month - 1],
  M: ({ month }) => MONTHS[month - 1]?.slice(0, 3),
  t: ({ year, month }) => daysInMonth(year, month),
  d: ({ day }) => padded(day),
  j: ({ day }) => day,
  S: ({ day }) => (day > 10 && day < 14 ? 'th' : (['th', 'st', 'nd', 'rd'][day % 10] ?? 'th')),
  z: dayOfYear,
  l: (fields) => DAYS[weekdayOf(fields)],
  D: (fields) => DAYS[weekdayOf(fields)]?.slice(0, 3),
  w: weekdayOf,
  N: (fields) => weekdayOf(fields) || 7,
  H: ({ hour }) => padded(hour),
  G: ({ hour }) => hour,
  h: ({ hour }) => padded(hour % 12 || 12),
  g: ({ hour }) => hour % 12 || 12,
  A: ({ hour }) => (hour < 12 ? 'AM' : 'PM'),
  a: ({ hour }) => (hour < 12 ? 'am' : 'pm'),
  i: ({ minute }) => padded(minute),
  s: ({ second }) => padded(second),
  u: (_, { micro }) => padded(micro, 6),
  v: (_, { micro }) => padded(Math.floor(micro / 1000), 3),
  U: (_, { seconds }) => seconds,
  e: (_, { zone }) => zone,
  // The abbreviations of other zones are in PHP's own database only.
  T: (_, { zone }) => (UNIVERSAL.test(zone) ? zone : undefined),
  Z: (_, { zone, seconds }) => offsetAt(zone, seconds),
  P: (_, moment) => zoneOffset(moment),
  p: (_, moment) => (/^(?:UTC|Z|\+00:00)$/.test(moment.zone) ? 'Z' : zoneOffset(moment)),
  O: (_, moment) => zoneOffset(moment).replace(':', ''),
  c: (_, moment) => formatDate(NAMED_FORMATS.ATOM ?? '', moment),
  r: (_, moment) => formatDate(NAMED_FORMATS.RFC2822 ?? '', moment),
};

export function formatDate(pattern: string, moment: Moment): string {
  const fields = fieldsOf(moment);
  return pattern.replace(/\\(.)|[A-Za-z]/gs, (letter, escaped?: string) => {
    if (escaped !== undefined) return escaped;
    const part = 'BIXx'.includes(letter) ? undefined : (LETTERS[letter] ?? (() => letter))(fields, moment);
    if (part === undefined) throw beyond(`the date format ${letter}`);
    return String(part);
  });
}
