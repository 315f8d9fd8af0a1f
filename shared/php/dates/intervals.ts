import { beyond, phpError } from '../errors';
import { byLowerCase } from '../native';
import { type NativeMethod, type PhpClass, PhpObject, type StaticMethod, toIndex, toStr, type Value } from '../values';
import {
  DAY,
  daysInMonth,
  type Fields,
  fieldsOf,
  type Moment,
  moved,
  movedOnClock,
  NO_STEP,
  offsetAt,
  padded,
  wallSeconds,
} from './calendar';
import { parseStep } from './parse';

const PROPERTIES = Object.entries({ y: 'year', m: 'month', d: 'day', h: 'hour', i: 'minute', s: 'second' } as const);
const PERIOD = /^P(?!$)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?!$)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?)?$/;

/** Marks an interval that was made from a text such as "5 hours". */
const IN_WORDS = Symbol('in words');

function fill(interval: PhpObject, step: Fields, inverted = false, days?: number): PhpObject {
  for (const [name, unit] of PROPERTIES) interval.properties.set(name, BigInt(step[unit]));
  interval.properties.set('invert', inverted ? 1n : 0n).set('days', days === undefined ? false : BigInt(days));
  return interval;
}

/** The step of a DateInterval, negative if it is inverted. */
function stepOf(interval: Value | undefined): Fields {
  if (!(interval instanceof PhpObject) || !interval.properties.has('invert'))
    throw phpError('A DateInterval was expected.');
  const sign = toIndex(interval.properties.get('invert')) ? -1 : 1;
  const step = { ...NO_STEP };
  for (const [name, unit] of PROPERTIES) step[unit] = sign * toIndex(interval.properties.get(name));
  // One that diff() made goes by its count of days.
  const days = interval.properties.get('days');
  return typeof days === 'bigint' ? { ...step, year: 0, month: 0, day: sign * Number(days) } : step;
}

export function movedBy(from: Moment, interval: Value | undefined, sign = 1): Moment {
  const isInWords = interval instanceof PhpObject && interval.inner === IN_WORDS;
  return (isInWords ? movedOnClock : moved)(from, stepOf(interval), sign);
}

const format: NativeMethod = ([pattern], { properties }) =>
  toStr(pattern).replace(/%(.)/gs, (whole, letter: string) => {
    const inverted = toIndex(properties.get('invert')) !== 0;
    if (letter === '%') return letter;
    if (letter === 'R' || letter === 'r') return inverted ? '-' : letter === 'R' ? '+' : '';
    if (letter === 'a') return properties.get('days') === false ? '(unknown)' : toStr(properties.get('days'));
    if (/f/i.test(letter)) throw beyond('the fraction of an interval');
    const value = properties.get(letter.toLowerCase());
    return value === undefined ? whole : padded(toIndex(value), letter === letter.toLowerCase() ? 1 : 2);
  });

export const DATE_INTERVAL: PhpClass = {
  name: 'DateInterval',
  methods: byLowerCase<NativeMethod>({
    __construct: ([text], self) => {
      const found = PERIOD.exec(toStr(text));
      if (!found || found[0].length > 40) throw beyond(`the interval "${toStr(text).slice(0, 60)}"`);
      const [year = 0, month = 0, week = 0, day = 0, hour = 0, minute = 0, second = 0] = found
        .slice(1)
        .map((part) => Number(part ?? 0));
      return fill(self, { year, month, day: day + 7 * week, hour, minute, second });
    },
    format,
  }),
  staticMethods: byLowerCase<StaticMethod>({
    createFromDateString: ([text]) => fill(new PhpObject(DATE_INTERVAL, IN_WORDS), parseStep(toStr(text))),
  }),
};

/** `diff`. Two dates of one zone are compared by their clocks. */
export function intervalBetween(from: Moment, to: Moment, absolute: boolean): PhpObject {
  const inverted = to.seconds < from.seconds || (to.seconds === from.seconds && to.micro < from.micro);
  const [first, last] = inverted ? [to, from] : [from, to];
  const byClock = first.zone === last.zone;
  if (
    byClock &&
    offsetAt(last.zone, last.seconds) !== offsetAt(last.zone, Math.max(first.seconds, last.seconds - DAY - 3600))
  ) {
    throw beyond('the difference to a date just after the clocks change');
  }
  const start = fieldsOf(first);
  const seconds = last.seconds - Number(last.micro < first.micro);
  const end = fieldsOf({ seconds: seconds + offsetAt(first.zone, byClock ? seconds : first.seconds), zone: 'UTC' });
  const total = wallSeconds(end) - wallSeconds(start);
  const clock = fieldsOf({ seconds: total % DAY, zone: 'UTC' });
  const endsEarlier =
    wallSeconds({ ...end, year: start.year, month: start.month, day: start.day }) < wallSeconds(start);
  let day = end.day - start.day - Number(endsEarlier);
  let months = (end.year - start.year) * 12 + end.month - start.month;
  // PHP borrows days from the months before the end or, for an inverted interval, from those after the start.
  for (let borrowed = 0; day < 0; borrowed++, months--) {
    day += inverted ? daysInMonth(start.year, start.month + borrowed) : daysInMonth(end.year, end.month - 1 - borrowed);
  }
  const step = { ...clock, year: Math.floor(months / 12), month: months % 12, day };
  return fill(new PhpObject(DATE_INTERVAL), step, inverted && !absolute, Math.floor(total / DAY));
}
