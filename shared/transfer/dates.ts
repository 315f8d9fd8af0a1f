export type DateOrder = 'dmy' | 'mdy';

export interface Moment {
  /** `YYYY-MM-DD`. */
  date: string;
  /** `HH:MM:SS`, with its fraction if it has one. */
  time?: string;
  /** It named a time zone, and is now in UTC. */
  zoned: boolean;
  shortYear: boolean;
}

/** As the server spells a date, or a date and a whole second. */
export const PLAIN_MOMENT = /^\d{4}-\d\d-\d\d(?: \d\d:\d\d:\d\d)?$/;

const LONGEST = 64;
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;
const CLOCK = /^(\d{1,3}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s?(?:([ap])\.?m\.?)?$/i;
const TIME_PART =
  /(?:T|,?\s+(?:at )?)(\d{1,2}:[\d:.,]+(?:\s?[ap]\.?m\.?)?) ?(Z|UTC|GMT|(?:UTC|GMT)?[-+]\d\d(?::?\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})(?:([-/.])(\d\d?)\2(\d\d?)|年(\d\d?)月(\d\d?)日)$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/;
const DAY_THEN_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[- /]?([a-z]{3,9})\.?,?[- /]?(\d{4}|\d\d)$/i;
const NAME_THEN_DAY = /^([a-z]{3,9})\.?[- ](\d\d?)(?:st|nd|rd|th)?,?[- ](\d{4})$/i;

function two(part: string | number): string {
  return String(part).padStart(2, '0');
}

function monthNamed(name = ''): string {
  return String(MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1);
}

function dateParts(text: string, order: DateOrder): (string | undefined)[] {
  const yearFirst = YEAR_FIRST.exec(text);
  if (yearFirst) return [yearFirst[1], yearFirst[3] ?? yearFirst[5], yearFirst[4] ?? yearFirst[6]];
  const yearLast = YEAR_LAST.exec(text);
  if (yearLast) {
    const [, first = '', separator, second = '', year = ''] = yearLast;
    // 1.2.10 is a version. With dots and a whole year, the day comes first everywhere.
    if (separator === '.' && year.length === 2 && first.length + second.length < 4) return [];
    return order === 'dmy' || separator === '.' ? [year, second, first] : [year, first, second];
  }
  const dayFirst = DAY_THEN_NAME.exec(text);
  if (dayFirst) return [dayFirst[3], monthNamed(dayFirst[2]), dayFirst[1]];
  const nameFirst = NAME_THEN_DAY.exec(text);
  return nameFirst ? [nameFirst[3], monthNamed(nameFirst[1]), nameFirst[2]] : [];
}

export function isRealDate(year: number, month: number, day: number): boolean {
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const days = month === 2 ? (leap ? 29 : 28) : [4, 6, 9, 11].includes(month) ? 30 : 31;
  return month >= 1 && month <= 12 && day >= 1 && day <= days;
}

/** A time of day or a duration, as the server spells it. */
export function readTime(text: string): string | undefined {
  if (text.length > LONGEST) return undefined;
  const sign = text.startsWith('-') ? '-' : '';
  const [, hours, minutes = '', seconds = '00', fraction, half] = CLOCK.exec(text.slice(sign.length)) ?? [];
  if (hours === undefined || Number(minutes) > 59 || Number(seconds) > 59) return undefined;
  if (Number(hours) > (half ? 12 : 838)) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  const digits = fraction?.replace(/(?<=\d{6})0+$/, '');
  return `${sign}${two(hour)}:${minutes}:${seconds}${digits ? `.${digits}` : ''}`;
}

function inUtc(date: string, time: string, zone: string): { date: string; time: string } {
  const [, sign, hours = 0, minutes = 0] = /([-+])(\d\d):?(\d\d)?/.exec(zone) ?? [];
  const offset = (Number(hours) * 60 + Number(minutes)) * (sign === '-' ? -60_000 : 60_000);
  const iso = new Date(Date.parse(`${date}T${time.slice(0, 8)}Z`) - offset).toISOString();
  return { date: iso.slice(0, 10), time: iso.slice(11, 19) + time.slice(8) };
}

/** The date, and time if there is one, that `text` spells. `order` matters only for forms such as 01/02/2024. */
export function readMoment(text: string, order: DateOrder): Moment | undefined {
  if (text.length < 6 || text.length > LONGEST) return undefined;
  const rest = text.trim().replace(WEEKDAY, '');
  const timePart = TIME_PART.exec(rest);
  const [year, month, day] = dateParts(rest.slice(0, timePart?.index), order);
  if (year === undefined || month === undefined || day === undefined) return undefined;
  const shortYear = year.length === 2;
  const fullYear = shortYear ? `${Number(year) < 70 ? 20 : 19}${year}` : year;
  if (!isRealDate(Number(fullYear), Number(month), Number(day))) return undefined;
  const date = `${fullYear}-${two(month)}-${two(day)}`;
  if (!timePart) return { date, zoned: false, shortYear };
  const time = readTime(timePart[1] ?? '');
  if (time === undefined || Number.parseInt(time, 10) > 23) return undefined;
  const zone = timePart[2];
  return zone ? { ...inUtc(date, time, zone), zoned: true, shortYear } : { date, time, zoned: false, shortYear };
}

export function momentText({ date, time }: Moment): string {
  return time ? `${date} ${time}` : date;
}

/** The digits of a second that matter: none for `12:00:00.000`. */
export function fractionDigits(time: string): number {
  const point = time.indexOf('.');
  return point < 0 ? 0 : time.slice(point + 1).replace(/0+$/, '').length;
}
