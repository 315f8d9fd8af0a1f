import {
  daysInMonth,
  type Fields,
  fieldsOf,
  type Moment,
  momentAt,
  movedOnClock,
  NO_STEP,
  now,
} from '../php/dates/calendar';
import { dateClass, momentOf, setMoment, zoneOf } from '../php/dates/classes';
import { formatDate } from '../php/dates/format';
import { dateFromFormat } from '../php/dates/from-format';
import { parseDate } from '../php/dates/parse';
import { phpError } from '../php/errors';
import type { Machine } from '../php/machine';
import { byLowerCase, onFirstUse } from '../php/native';
import {
  type Arguments,
  isAbsent,
  type NativeMethod,
  type PhpClass,
  PhpObject,
  type StaticMethod,
  toIndex,
  toStr,
  type Value,
} from '../php/values';

const DATE_TIME = 'Y-m-d H:i:s';
const UNITS = Object.keys(NO_STEP) as (keyof Fields)[];
const RELATIVE = /this|next|last|tomorrow|yesterday|midnight|today|[+-]|first|ago/i;

/** The methods and properties that only format. */
const FORMATS = { toDateTimeString: DATE_TIME, toDateString: 'Y-m-d', toTimeString: 'H:i:s', getTimezoneName: 'e' };

function store(time: PhpObject, moment: Moment): PhpObject {
  time.text = formatDate(DATE_TIME, moment);
  return setMoment(time, moment);
}

function changed(time: PhpObject, moment: Moment): PhpObject {
  return store(new PhpObject(time.type), moment);
}

function withField(time: PhpObject, unit: keyof Fields, given: Value | undefined): PhpObject {
  const [fields, value] = [fieldsOf(momentOf(time)), toIndex(given)];
  const most = { year: 9999, month: 12, day: daysInMonth(fields.year, fields.month), hour: 23, minute: 59, second: 59 };
  if (value > most[unit] || value < Number(UNITS.indexOf(unit) < 3))
    throw phpError(`${toStr(given)} is not a valid ${unit}.`);
  return changed(time, momentAt({ ...fields, [unit]: value }, momentOf(time).zone));
}

function unitMethods(unit: keyof Fields): [string, NativeMethod][] {
  const step =
    (sign: number): NativeMethod =>
    ([count], self) =>
      changed(self, movedOnClock(momentOf(self), { ...NO_STEP, [unit]: toIndex(count) }, sign));
  return [
    [`add${unit}s`, step(1)],
    [`sub${unit}s`, step(-1)],
    [`get${unit}`, (_, self) => String(fieldsOf(momentOf(self))[unit])],
    [`set${unit}`, ([value], self) => withField(self, unit, value)],
  ];
}

/** CodeIgniter 4's Time, without what depends on the locale. */
export function timeClass(machine: Machine): PhpClass {
  const name = 'CodeIgniter\\I18n\\Time';
  return onFirstUse(name, () => makeTimeClass(name, machine));
}

function makeTimeClass(name: string, machine: Machine): PhpClass {
  const base = dateClass(name, false, machine, store);
  const nowIn = (zone: Value | undefined): Moment => now(zoneOf(zone, machine.host.timeZone));
  const parse = ([given, zone]: Arguments): Moment => {
    const text = toStr(given);
    return parseDate(text, nowIn(zone), !/\d{4}-\d\d?-\d/.test(text) && RELATIVE.test(text));
  };
  /** The framework takes these fields from the application's zone, and puts them in the given one. */
  const create = (values: Arguments, zone: Value | undefined, days = 0): Moment => {
    const fields = { ...fieldsOf(nowIn(null)), hour: 0, minute: 0, second: 0 };
    for (const [index, unit] of UNITS.entries()) if (!isAbsent(values[index])) fields[unit] = toIndex(values[index]);
    return momentAt({ ...fields, day: fields.day + days }, nowIn(zone).zone);
  };
  const makers: Record<string, (args: Arguments) => Moment> = {
    now: ([zone]) => nowIn(zone),
    parse,
    today: ([zone]) => create([], zone),
    yesterday: ([zone]) => create([], zone, -1),
    tomorrow: ([zone]) => create([], zone, 1),
    create: (args) => create(args, args[6]),
    createFromDate: (args) => create(args.slice(0, 3), args[3]),
    createFromTime: (args) => create([null, null, null, ...args.slice(0, 3)], args[3]),
    createFromTimestamp: ([seconds, zone]) => ({ seconds: toIndex(seconds), micro: 0, zone: zoneOf(zone, 'UTC') }),
    createFromInstance: ([date]) => momentOf(date),
    createFromFormat: ([format, text, zone]) => {
      const moment = dateFromFormat(toStr(format), toStr(text), nowIn(null));
      if (!moment)
        throw phpError(`"${toStr(text).slice(0, 60)}" does not have the format ${toStr(format).slice(0, 60)}.`);
      return momentAt(fieldsOf(moment), nowIn(zone).zone, moment.micro);
    },
  };
  const comparing =
    (sign: number): NativeMethod =>
    ([other, zone], self) => {
      const [own, given] = [momentOf(self), other instanceof PhpObject ? momentOf(other) : undefined];
      const { seconds, micro } = given ?? parse([other, zone ?? own.zone]);
      return Math.sign(own.seconds - seconds || own.micro - micro) === sign;
    };
  const methods = new Map<string, NativeMethod>([
    ...(base.methods ?? []),
    ...UNITS.flatMap(unitMethods),
    ...Object.entries(FORMATS).map(([method, format]): [string, NativeMethod] => [
      method.toLowerCase(),
      (_, self) => formatDate(format, momentOf(self)),
    ]),
    ...byLowerCase<NativeMethod>({
      __construct: (args, self) => store(self, parse(args)),
      isBefore: comparing(-1),
      equals: comparing(0),
      isAfter: comparing(1),
    }),
  ]);
  return {
    ...base,
    implements: ['DateTimeImmutable', 'DateTimeInterface', 'Stringable'],
    methods,
    properties: new Map([...UNITS, 'timestamp'].map((part) => [part, (self) => methods.get(`get${part}`)?.([], self)])),
    staticMethods: new Map(
      Object.entries(makers).map(([method, make]): [string, StaticMethod] => [
        method.toLowerCase(),
        (args, type) => store(new PhpObject(type), make(args)),
      ]),
    ),
  };
}
