import { ENTRY_BYTES } from '../budget';
import { phpError } from '../errors';
import type { Machine } from '../machine';
import { byLowerCase, onFirstUse } from '../native';
import {
  type Arguments,
  isAbsent,
  type NativeMethod,
  PhpArray,
  type PhpClass,
  PhpObject,
  type StaticMethod,
  toBool,
  toIndex,
  toStr,
  type Value,
} from '../values';
import { fieldsOf, type Moment, momentAt, now, offsetAt, zoneOfDate } from './calendar';
import { formatDate, NAMED_FORMATS } from './format';
import { dateFromFormat } from './from-format';
import { DATE_INTERVAL, intervalBetween, movedBy } from './intervals';
import { parseDate } from './parse';

export function momentOf(date: Value | undefined): Moment {
  if (!(date instanceof PhpObject) || date.rank === undefined) throw phpError('A date was expected.');
  return date.inner as Moment;
}

/** A DateTimeZone or its name. */
export function zoneOf(zone: Value | undefined, fallback: string): string {
  if (zone instanceof PhpObject) return zoneOfDate(toStr(zone.properties.get('timezone')));
  return isAbsent(zone) || zone === '' ? fallback : zoneOfDate(toStr(zone));
}

export function setMoment(date: PhpObject, moment: Moment): PhpObject {
  // This refuses a date that is out of range.
  fieldsOf(moment);
  date.inner = moment;
  date.rank = BigInt(moment.seconds) * 1_000_000n + BigInt(moment.micro);
  return date;
}

const TIME_ZONE: PhpClass = {
  name: 'DateTimeZone',
  methods: byLowerCase<NativeMethod>({
    __construct: ([name], self) => void self.properties.set('timezone', zoneOfDate(toStr(name))),
    getName: (_, self) => zoneOf(self, ''),
    getOffset: ([date], self) => BigInt(offsetAt(zoneOf(self, ''), momentOf(date).seconds)),
  }),
};

const CHANGES: Record<string, (moment: Moment, args: Arguments) => Moment> = {
  modify: (moment, [text]) => parseDate(toStr(text), moment, true),
  add: (moment, [interval]) => movedBy(moment, interval),
  sub: (moment, [interval]) => movedBy(moment, interval, -1),
  setTimezone: (moment, [zone]) => ({ ...moment, zone: zoneOf(zone, moment.zone) }),
  setTimestamp: (moment, [seconds]) => ({ ...moment, seconds: toIndex(seconds), micro: 0 }),
  setDate: (moment, [year, month, day]) => {
    const date = { year: toIndex(year), month: toIndex(month), day: toIndex(day) };
    return momentAt({ ...fieldsOf(moment), ...date }, moment.zone, moment.micro);
  },
  setTime: (moment, [hour, minute, second, micro]) => {
    const time = { hour: toIndex(hour), minute: toIndex(minute), second: toIndex(second) };
    return momentAt({ ...fieldsOf(moment), ...time }, moment.zone, toIndex(micro));
  },
};

const READINGS: Record<string, NativeMethod> = {
  format: ([pattern], self) => formatDate(toStr(pattern), momentOf(self)),
  getTimestamp: (_, self) => BigInt(momentOf(self).seconds),
  getOffset: (_, self) => BigInt(formatDate('Z', momentOf(self))),
  getTimezone: (_, self) => {
    const zone = new PhpObject(TIME_ZONE);
    zone.properties.set('timezone', momentOf(self).zone);
    return zone;
  },
  diff: ([other, absolute], self) => intervalBetween(momentOf(self), momentOf(other), toBool(absolute)),
};

const FORMAT_CONSTANTS = new Map(Object.entries(NAMED_FORMATS));

/** A class like DateTime. `store` puts a moment into an object. */
export function dateClass(name: string, mutable: boolean, { host }: Machine, store = setMoment): PhpClass {
  const nowIn = (zone: Value | undefined): Moment => now(zoneOf(zone, host.timeZone));
  const changes = Object.entries(CHANGES).map(([method, change]): [string, NativeMethod] => [
    method,
    (args, self) => store(mutable ? self : new PhpObject(self.type), change(momentOf(self), args)),
  ]);
  const copy: StaticMethod = ([date], type) => store(new PhpObject(type), momentOf(date));
  return {
    name,
    implements: ['DateTimeInterface'],
    constants: FORMAT_CONSTANTS,
    methods: byLowerCase<NativeMethod>({
      __construct: ([text, zone], self) => store(self, parseDate(toStr(text), nowIn(zone))),
      ...READINGS,
      ...Object.fromEntries(changes),
    }),
    staticMethods: byLowerCase<StaticMethod>({
      createFromFormat: ([format, text, zone], type) => {
        const moment = dateFromFormat(toStr(format), toStr(text), nowIn(zone));
        return moment ? store(new PhpObject(type), moment) : false;
      },
      createFromInterface: copy,
      [mutable ? 'createFromImmutable' : 'createFromMutable']: copy,
    }),
  };
}

function periodClass({ budget }: Machine): PhpClass {
  const construct: NativeMethod = ([start, interval, end, options], self) => {
    const [skipsStart, takesEnd] = [toIndex(options) & 1, toIndex(options) & 2];
    const dates = new PhpArray();
    let moment = momentOf(start);
    for (let index = 0; ; index++, moment = movedBy(moment, interval)) {
      const left = end instanceof PhpObject ? momentOf(end).seconds - moment.seconds : toIndex(end) + 1 - index;
      if (left < 0 || (left === 0 && !takesEnd)) break;
      budget.spend(10);
      budget.allocate(ENTRY_BYTES + 256);
      if (index > 0 || !skipsStart) dates.push(setMoment(new PhpObject((start as PhpObject).type), moment));
    }
    self.items = dates;
    return null;
  };
  const constants = new Map(Object.entries({ EXCLUDE_START_DATE: 1n, INCLUDE_END_DATE: 2n }));
  return { name: 'DatePeriod', constants, methods: new Map([['__construct', construct]]) };
}

export function dateClasses(machine: Machine): PhpClass[] {
  return [
    onFirstUse('DateTime', () => dateClass('DateTime', true, machine)),
    onFirstUse('DateTimeImmutable', () => dateClass('DateTimeImmutable', false, machine)),
    { name: 'DateTimeInterface', constants: FORMAT_CONSTANTS },
    TIME_ZONE,
    DATE_INTERVAL,
    periodClass(machine),
  ];
}
