import { callMethod, findStaticNative, instantiate } from '../calls';
import { beyond } from '../errors';
import type { Machine, NativeFunction, NativeFunctions } from '../machine';
import { withVet } from '../native';
import { type Arguments, isAbsent, PhpArray, type PhpClass, toBool, toIndex, toStr, type Value } from '../values';
import { daysInMonth, fieldsOf, type Moment, momentAt, now, zoneNamed } from './calendar';
import { formatDate } from './format';
import { parseDate } from './parse';

function momentOr(seconds: Value | undefined, zone: string): Moment {
  return { seconds: isAbsent(seconds) ? now(zone).seconds : toIndex(seconds), micro: 0, zone };
}

function makeTime(args: Arguments, zone: string): Value {
  const fields = fieldsOf(now(zone));
  for (const [index, unit] of (['hour', 'minute', 'second', 'month', 'day', 'year'] as const).entries()) {
    if (!isAbsent(args[index])) fields[unit] = toIndex(args[index]);
  }
  if (fields.year >= 0 && fields.year <= 100) fields.year += fields.year < 70 ? 2000 : 1900;
  return BigInt(momentAt(fields, zone).seconds);
}

function builtIn(name: string, { symbols }: Machine): PhpClass {
  const type = symbols.findClass(name);
  if (!type) throw beyond(`the class ${name}`);
  return type;
}

const given = (args: Arguments): Value[] => args.map((arg) => arg ?? null);

// Most of the classes' methods are also functions.
const making =
  (name: string): NativeFunction =>
  (args, machine) =>
    instantiate(machine, builtIn(name, machine), given(args));
const calling =
  (method: string): NativeFunction =>
  ([object, ...args], machine) =>
    callMethod(machine, object, method, given(args));
const callingStatic =
  (name: string, method: string): NativeFunction =>
  (args, machine) =>
    findStaticNative(builtIn(name, machine), method)?.(args, builtIn(name, machine));

const GETDATE = { seconds: 's', minutes: 'i', hours: 'G', mday: 'j', wday: 'w', mon: 'n', year: 'Y', yday: 'z' };

export const DATE_FUNCTIONS: NativeFunctions = {
  time: () => BigInt(now('UTC').seconds),
  microtime: ([asFloat]) => {
    const { seconds, micro } = now('UTC');
    return toBool(asFloat) ? seconds + micro / 1e6 : `${(micro / 1e6).toFixed(8)} ${seconds}`;
  },
  date: withVet(
    ([pattern], { host }) => formatDate(toStr(pattern), now(host.timeZone)),
    ([pattern, time], { host }) => formatDate(toStr(pattern), momentOr(time, host.timeZone)),
  ),
  gmdate: ([pattern, time]) => formatDate(toStr(pattern).replace(/(?<!\\)T/g, '\\G\\M\\T'), momentOr(time, 'UTC')),
  getdate: ([time], { host }) => {
    const part = (letter: string): string => formatDate(letter, momentOr(time, host.timeZone));
    const numbers = Object.entries(GETDATE).map(([name, letter]) => [name, BigInt(part(letter))] as const);
    return PhpArray.from([...numbers, ['weekday', part('l')], ['month', part('F')], [0n, BigInt(part('U'))]]);
  },
  strtotime: withVet(
    ([text]) => parseDate(toStr(text), now('UTC')),
    ([text, base], { host }) =>
      toStr(text) !== '' && BigInt(parseDate(toStr(text), momentOr(base, host.timeZone)).seconds),
  ),
  mktime: (args, { host }) => makeTime(args, host.timeZone),
  gmmktime: (args) => makeTime(args, 'UTC'),
  checkdate: (args) => {
    const [month = 0, day = 0, year = 0] = args.map(toIndex);
    return month >= 1 && month <= 12 && year >= 1 && year <= 32767 && day >= 1 && day <= daysInMonth(year, month);
  },
  date_default_timezone_get: (_, { host }) => host.timeZone,
  date_default_timezone_set: withVet(
    ([name = 'UTC']) => zoneNamed(toStr(name)),
    ([name], { host }) => {
      host.timeZone = zoneNamed(toStr(name));
      return true;
    },
  ),
  date_create: making('DateTime'),
  date_create_immutable: making('DateTimeImmutable'),
  timezone_open: making('DateTimeZone'),
  date_create_from_format: callingStatic('DateTime', 'createFromFormat'),
  date_interval_create_from_date_string: callingStatic('DateInterval', 'createFromDateString'),
  date_format: calling('format'),
  date_interval_format: calling('format'),
  date_modify: calling('modify'),
  date_add: calling('add'),
  date_sub: calling('sub'),
  date_diff: calling('diff'),
  date_date_set: calling('setDate'),
  date_time_set: calling('setTime'),
  date_timestamp_get: calling('getTimestamp'),
  date_timestamp_set: calling('setTimestamp'),
  date_timezone_get: calling('getTimezone'),
  date_timezone_set: calling('setTimezone'),
  date_offset_get: calling('getOffset'),
  timezone_name_get: calling('getName'),
  timezone_offset_get: calling('getOffset'),
};
