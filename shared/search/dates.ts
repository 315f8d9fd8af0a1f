// "Wall" seconds count a zone's clock as though it were UTC.

const formats = new Map<string, Intl.DateTimeFormat>();

function formatIn(timeZone: string): Intl.DateTimeFormat {
  const format = formats.get(timeZone) ?? new Intl.DateTimeFormat('en-GB', { timeZone, timeZoneName: 'longOffset' });
  formats.set(timeZone, format);
  return format;
}

export function isTimeZone(name: string): boolean {
  try {
    formatIn(name);
    return true;
  } catch {
    return false;
  }
}

function offsetSeconds(text: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] = /([+-])(\d\d):?(\d\d)?:?(\d\d)?$/.exec(text) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

export function toWall(instant: number, timeZone: string): number {
  return timeZone === 'UTC' ? instant : instant + offsetSeconds(formatIn(timeZone).format(instant * 1000));
}

/** When the clocks go back, a time happens twice: `edge` picks the first or the last. */
export function fromWall(wall: number, timeZone: string, edge: 'from' | 'to' = 'from'): number {
  const candidates = [wall - 86_400, wall + 86_400].map((near) => wall - (toWall(near, timeZone) - near));
  const real = candidates.filter((instant) => toWall(instant, timeZone) === wall);
  if (real.length === 0) return edge === 'from' ? Math.max(...candidates) : Math.min(...candidates);
  return edge === 'from' ? Math.min(...real) : Math.max(...real);
}

function wallDate([year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0]: number[]): Date {
  const date = new Date(Date.UTC(2000, 0, 1));
  date.setUTCFullYear(year, month - 1, day);
  date.setUTCHours(hour, minute, second);
  return date;
}

/** The first or last wall second of the period `YYYY[MM[DD[hh[mm[ss]]]]]`. */
export function periodEdge(text: string, edge: 'from' | 'to'): number | undefined {
  const digits = text.replace(/[-:T\s]/gi, '');
  if (!/^\d{4}(?:\d\d){0,5}$/.test(digits)) return undefined;
  const parts = [digits.slice(0, 4), ...(digits.slice(4).match(/../g) ?? [])].map(Number);
  const start = wallDate(parts);
  if (!start.toISOString().replace(/\D/g, '').startsWith(digits)) return undefined;
  if (edge === 'from') return start.getTime() / 1000;
  return wallDate(parts.with(-1, (parts.at(-1) ?? 0) + 1)).getTime() / 1000 - 1;
}

const ISO_TIME = /^(\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?)(?:\.\d+)?\s*(Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i;

/** Reads Unix seconds or an ISO date. One without an offset is on the clock of `timeZone`. */
export function parseInstant(text: string, timeZone: string): number | undefined {
  if (/^(?:0|-?\d{9,11})$/.test(text)) return Number(text);
  if (text.startsWith('0000-00-00')) return 0;
  const [, local, offset] = ISO_TIME.exec(text) ?? [];
  const wall = local === undefined ? undefined : periodEdge(local, 'from');
  if (wall === undefined) return undefined;
  return offset ? wall - offsetSeconds(offset) : fromWall(wall, timeZone);
}

/** `2024-02-29 17:45:10`, on the source's clock. */
export function formatDate(seconds: number, timeZone: string, wallClock = false): string {
  if (Math.abs(seconds) > 253_402_200_000) return String(seconds);
  const wall = wallClock ? seconds : toWall(seconds, timeZone);
  return new Date(wall * 1000).toISOString().slice(0, 19).replace('T', ' ');
}
