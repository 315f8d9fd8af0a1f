import { beyond } from '../errors';

/** An instant, and the zone that it is shown in: a name such as `Asia/Jakarta`, or an offset such as `+07:00`. */
export interface Moment {
  readonly seconds: number;
  readonly micro: number;
  readonly zone: string;
}

/** What a wall clock shows. A field may be out of its range, and then carries over. */
export interface Fields {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
}

export const DAY = 86_400;
export const DAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
export const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);

/** Year 200,000 or so, inside what JavaScript's dates can hold. */
const MAX_SECONDS = 6e12;
export const UNIVERSAL = /^(?:UTC|GMT|Z)$/i;
const OFFSET = /^([+-])(\d\d?)(?::?(\d\d))?$/;
const formatters = new Map<string, Intl.DateTimeFormat>();

export function now(zone: string): Moment {
  const milliseconds = Date.now();
  return { seconds: Math.floor(milliseconds / 1000), micro: (milliseconds % 1000) * 1000, zone };
}

export function padded(number: number, width = 2): string {
  return (number < 0 ? '-' : '') + String(Math.abs(number)).padStart(width, '0');
}

export function offsetText(offset: number): string {
  const minutes = Math.floor(Math.abs(offset) / 60);
  return `${offset < 0 ? '-' : '+'}${padded(Math.floor(minutes / 60))}:${padded(minutes % 60)}`;
}

function dateAt(seconds: number): Date {
  if (!(Math.abs(seconds) < MAX_SECONDS)) throw beyond('a date that is ages away');
  return new Date(seconds * 1000);
}

function formatterOf(zone: string): Intl.DateTimeFormat {
  let formatter = formatters.get(zone.toLowerCase());
  try {
    formatter ??= new Intl.DateTimeFormat('en', { timeZone: zone, timeZoneName: 'longOffset' });
  } catch {
    throw beyond(`the time zone ${zone.slice(0, 60)}`);
  }
  formatters.set(zone.toLowerCase(), formatter);
  return formatter;
}

/** Seconds ahead of UTC. */
export function offsetAt(zone: string, seconds: number): number {
  if (UNIVERSAL.test(zone)) return 0;
  const [, sign, hours = 0, minutes = 0, rest = 0] =
    OFFSET.exec(zone) ?? /GMT([+-])(\d\d):(\d\d)(?::(\d\d))?/.exec(formatterOf(zone).format(dateAt(seconds))) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(rest));
}

/** A zone as PHP spells it. One that is not known is refused. */
export function zoneNamed(name: string): string {
  const offset = offsetAt(name, 0);
  if (OFFSET.test(name)) return offsetText(offset);
  if (UNIVERSAL.test(name)) return name.toUpperCase();
  const { timeZone } = formatterOf(name).resolvedOptions();
  return timeZone.toLowerCase() === name.toLowerCase() ? timeZone : name;
}

/** The zone of one date. There PHP gives an abbreviation such as CET one offset for the whole year, unlike Intl. */
export function zoneOfDate(name: string): string {
  if (/^[a-z]{1,5}$/i.test(name) && !UNIVERSAL.test(name)) throw beyond(`the time zone ${name}`);
  return zoneNamed(name);
}

/** The fields as seconds, as if the clock were in UTC. */
export function wallSeconds({ year, month, day, hour, minute, second }: Fields): number {
  const seconds = new Date(0).setUTCFullYear(year, month - 1, day) / 1000 + hour * 3600 + minute * 60 + second;
  return dateAt(seconds).getTime() / 1000;
}

export function fieldsOf({ seconds, zone }: Pick<Moment, 'seconds' | 'zone'>): Fields {
  const date = dateAt(seconds + offsetAt(zone, seconds));
  return {
    year: date.getUTCFullYear(),
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
  };
}

/** A time that the clocks skip moves forward. One that they show twice is the later east of UTC, as in PHP. */
export function momentAt(fields: Fields, zone: string, micro = 0): Moment {
  const wall = wallSeconds(fields);
  const [before, after] = [offsetAt(zone, wall - DAY), offsetAt(zone, wall + DAY)];
  const offset = [offsetAt(zone, wall), before, after].find((each) => offsetAt(zone, wall - each) === each) ?? before;
  return { seconds: wall - offset, micro, zone };
}

export function weekdayOf(fields: Fields): number {
  return dateAt(wallSeconds(fields)).getUTCDay();
}

export function daysInMonth(year: number, month: number): number {
  return dateAt(wallSeconds({ year, month: month + 1, day: 0, hour: 0, minute: 0, second: 0 })).getUTCDate();
}

export const NO_STEP: Readonly<Fields> = { year: 0, month: 0, day: 0, hour: 0, minute: 0, second: 0 };

/** As a DateInterval such as `P1DT2H` does: years, months and days move the calendar. Hours, minutes and seconds are time that passes. */
export function moved(from: Moment, step: Fields, sign = 1): Moment {
  const fields = fieldsOf(from);
  for (const unit of ['year', 'month', 'day'] as const) fields[unit] += sign * step[unit];
  const { seconds } = step.year || step.month || step.day ? momentAt(fields, from.zone) : from;
  return { ...from, seconds: seconds + sign * (step.hour * 3600 + step.minute * 60 + step.second) };
}

/** As a text such as "+5 hours" does: every unit moves the wall clock. */
export function movedOnClock(from: Moment, step: Fields, sign = 1): Moment {
  const fields = fieldsOf(from);
  for (const unit of Object.keys(step) as (keyof Fields)[]) fields[unit] += sign * step[unit];
  return momentAt(fields, from.zone, from.micro);
}
