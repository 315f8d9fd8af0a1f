import { beyond } from '../errors';
import { DAYS, type Fields, fieldsOf, MONTHS, type Moment, momentAt, NO_STEP, weekdayOf, zoneNamed } from './calendar';

/** What a text such as "first day of next month 10:00" says. */
interface Reading {
  given: Partial<Fields>;
  step: Fields;
  /** How often the time of day is stated, or overridden. PHP has rules of its own for more than once. */
  times: number;
  micro?: number;
  zone?: string;
  /** `direction` is 0 for a day that may be today. */
  weekday?: { number: number; direction: number };
  dayOfMonth?: 'first' | 'last';
}

const UNITS: Record<string, [keyof Fields, number]> = {
  year: ['year', 1],
  month: ['month', 1],
  fortnight: ['day', 14],
  week: ['day', 7],
  day: ['day', 1],
  hour: ['hour', 1],
  minute: ['minute', 1],
  min: ['minute', 1],
  second: ['second', 1],
  sec: ['second', 1],
};
const DIRECTIONS: Record<string, number> = { next: 1, last: -1, previous: -1, this: 0 };
const LIMITS: Fields = { year: 9999, month: 12, day: 31, hour: 24, minute: 59, second: 60 };

const namesOf = (names: string[]): string => `(${names.flatMap((name) => [name, name.slice(0, 3)]).join('|')})\\b`;
export const MONTH_NAME = namesOf(MONTHS);
export const DAY_NAME = namesOf(DAYS);
const UNIT = `(${Object.keys(UNITS).join('|')})s?\\b`;
const DIRECTION = `(${Object.keys(DIRECTIONS).join('|')})`;
const ORDINAL = '(\\d\\d?)(?:st|nd|rd|th)?';

function positionIn(names: string[], name = ''): number {
  return names.findIndex((each) => each.toLowerCase().startsWith(name.toLowerCase()));
}

export function monthNumber(text: string): number {
  return /^\d/.test(text) ? Number(text) : positionIn(MONTHS, text) + 1;
}

export function hourOf(hour: number, half: string | undefined): number {
  return half ? (hour % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : hour;
}

export function microOf(fraction = ''): number {
  return Number(fraction.padEnd(6, '0').slice(0, 6));
}

type Parts = (string | undefined)[];
/** Gives false for something that PHP reads in a way of its own. */
type Rule = (reading: Reading, parts: Parts) => unknown;

function setTime(reading: Reading, hour: number, minute = 0, second = 0, micro = 0): void {
  Object.assign(reading.given, { hour, minute, second });
  reading.micro = micro;
  reading.times++;
}

function date(...order: (keyof Fields)[]): Rule {
  return ({ given }, parts) => {
    if (given.month !== undefined) return false;
    given.day = 1;
    for (const [index, unit] of order.entries()) {
      const part = parts[index];
      if (part !== undefined) given[unit] = monthNumber(part);
    }
    return true;
  };
}

function addStep({ step }: Reading, amount: number, name = ''): void {
  const [unit, size] = UNITS[name.toLowerCase()] ?? ['day', 0];
  step[unit] += amount * size;
}

function wholeDay(reading: Reading, days: number): void {
  if (days !== 0) reading.step.day = days;
  const { times } = reading;
  setTime(reading, 0);
  if (times === 0) reading.times = 0;
}

const RULES = Object.entries<Rule>({
  '@(-?\\d{1,12})': (reading, [seconds]) => {
    Object.assign(reading, { given: fieldsOf({ seconds: Number(seconds), zone: 'UTC' }), micro: 0, zone: '+00:00' });
  },
  '(\\d{4})(\\d\\d)(\\d\\d)(?:T?(\\d\\d)(\\d\\d)(\\d\\d))?': date('year', 'month', 'day', 'hour', 'minute', 'second'),
  '(\\d{4})-(\\d\\d?)(?:-(\\d\\d?))?': date('year', 'month', 'day'),
  '(\\d{4})/(\\d\\d?)/(\\d\\d?)': date('year', 'month', 'day'),
  '(\\d\\d?)/(\\d\\d?)/(\\d{4})': date('month', 'day', 'year'),
  '(\\d\\d?)[-.](\\d\\d?)[-.](\\d{4})': date('day', 'month', 'year'),
  [`${ORDINAL}[ -]${MONTH_NAME}(?:[ ,-]+(\\d{4}))?`]: date('day', 'month', 'year'),
  [`${MONTH_NAME} (\\d{4})`]: date('month', 'year'),
  [`${MONTH_NAME} ${ORDINAL}(?:[ ,]+(\\d{4}))?`]: date('month', 'day', 'year'),
  'T?(\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:\\.(\\d+))?)?(?: ?([ap]m)\\b)?': (reading, [hour, minute, second, part, half]) =>
    !(half && (Number(hour) > 12 || Number(hour) === 0)) &&
    setTime(reading, hourOf(Number(hour), half), Number(minute), Number(second ?? 0), microOf(part)),
  '(0?[1-9]|1[0-2]) ?([ap]m)\\b': (reading, [hour, half]) => setTime(reading, hourOf(Number(hour), half)),
  '(first|last) day of\\b': (reading, [which]) => {
    reading.dayOfMonth = which?.toLowerCase() === 'first' ? 'first' : 'last';
  },
  [`([+-]?) *(\\d{1,9}) *${UNIT}`]: (reading, [sign, amount, unit]) =>
    addStep(reading, Number(`${sign}${amount}`), unit),
  [`${DIRECTION} ${UNIT}`]: (reading, [direction = '', unit]) =>
    addStep(reading, DIRECTIONS[direction.toLowerCase()] ?? 0, unit),
  [`(?:${DIRECTION} )?${DAY_NAME}`]: (reading, [direction = 'this', name]) => {
    if (reading.weekday) return false;
    reading.weekday = { number: positionIn(DAYS, name), direction: DIRECTIONS[direction.toLowerCase()] ?? 0 };
    return wholeDay(reading, 0);
  },
  'ago\\b': ({ step }) => {
    for (const unit of Object.keys(step) as (keyof Fields)[]) step[unit] *= -1;
  },
  'now\\b': () => true,
  '(?:today|midnight)\\b': (reading) => wholeDay(reading, 0),
  'noon\\b': (reading) => setTime(reading, 12),
  'tomorrow\\b': (reading) => wholeDay(reading, 1),
  'yesterday\\b': (reading) => wholeDay(reading, -1),
  '([+-]\\d\\d(?::?\\d\\d)?|[a-z]+(?:/[a-z_-]+)+|(?:UTC|GMT|Z)\\b(?![+-]))': (reading, [zone = '']) => {
    if (reading.zone) return false;
    reading.zone = zoneNamed(zone);
    return true;
  },
}).map(([source, rule]): [RegExp, Rule] => [new RegExp(`[\\s,]*${source}(?![\\d:])`, 'iy'), rule]);

function read(text: string): Reading {
  const refusal = (): Error => beyond(`the date "${text.slice(0, 60)}"`);
  const reading: Reading = { given: {}, step: { ...NO_STEP }, times: 0 };
  if (text.length > 200) throw refusal();
  for (let at = 0; at < text.trimEnd().length; ) {
    const [pattern, rule] = RULES.find(([each]) => Object.assign(each, { lastIndex: at }).test(text)) ?? [];
    const found = pattern && Object.assign(pattern, { lastIndex: at }).exec(text);
    if (!found || rule?.(reading, found.slice(1)) === false) throw refusal();
    at += found[0].length;
  }
  const outOfRange = Object.entries(reading.given).some(([unit, value]) => value > LIMITS[unit as keyof Fields]);
  if (
    outOfRange ||
    reading.times > 1 ||
    (reading.weekday && (reading.dayOfMonth || /week|ago|month|year|tomorrow|yesterday/i.test(text)))
  )
    throw refusal();
  return reading;
}

/** The step that a text such as "3 days" stands for. */
export function parseStep(text: string): Fields {
  const { given, step, weekday, dayOfMonth } = read(text);
  if (weekday || dayOfMonth || Object.keys(given).length > 0) throw beyond(`the interval "${text.slice(0, 60)}"`);
  return step;
}

/**
 * Reads a date as `strtotime` does, taking what it leaves out from `base`. A form that is not known is refused,
 * since PHP may know it. `modify` keeps the zone of `base`, and its time of day when only a date is given.
 */
export function parseDate(text: string, base: Moment, modify = false): Moment {
  const { given, step, weekday, dayOfMonth, ...reading } = read(text);
  const zone = modify && !text.includes('@') ? base.zone : (reading.zone ?? base.zone);
  const atMidnight = given.month !== undefined && !modify;
  const micro = reading.micro ?? (atMidnight ? 0 : base.micro);
  if (Object.keys(given).length === 0 && !dayOfMonth && !Object.values(step).some(Boolean)) return { ...base, zone };
  const shown = fieldsOf(reading.zone?.includes('/') ? { ...base, zone } : base);
  const fields = { ...shown, ...(atMidnight && { hour: 0, minute: 0, second: 0 }), ...given };
  if (weekday) {
    const ahead = (weekday.number - weekdayOf(fields) + 7) % 7;
    fields.day += weekday.direction < 0 ? ahead - 7 : ahead || weekday.direction * 7;
  }
  if (!dayOfMonth) Object.assign(fields, fieldsOf(momentAt(fields, 'UTC')));
  for (const unit of ['year', 'month', 'day'] as const) fields[unit] += step[unit];
  if (dayOfMonth) Object.assign(fields, dayOfMonth === 'first' ? { day: 1 } : { month: fields.month + 1, day: 0 });
  for (const unit of ['hour', 'minute', 'second'] as const) fields[unit] += step[unit];
  return momentAt(fields, zone, micro);
}
