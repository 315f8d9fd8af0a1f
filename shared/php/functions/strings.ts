import { fromBytes, fromText, lowerCase, toBytes, toText, upperCase } from '../bytes';
import { beyond, phpError } from '../errors';
import type { Machine, NativeFunction, NativeFunctions } from '../machine';
import { withVet } from '../native';
import {
  type Arguments,
  isAbsent,
  PhpArray,
  type Returned,
  toArray,
  toBool,
  toIndex,
  toInt,
  toNumber,
  toStr,
  type Value,
} from '../values';
import { atMost } from './numbers';

function onString(work: (string: string) => Value): NativeFunction {
  return ([string]) => work(toStr(string));
}

function onTwoStrings(work: (first: string, second: string) => Value): NativeFunction {
  return ([first, second]) => work(toStr(first), toStr(second));
}

function trimmer(left: boolean, right: boolean): NativeFunction {
  return ([value, list = ' \t\n\r\0\v']) => {
    const string = toStr(value);
    const characters = toStr(list).replace(/(.)\.\.(.)/gs, (_, from: string, to: string) =>
      fromBytes(
        Uint8Array.from({ length: to.charCodeAt(0) - from.charCodeAt(0) + 1 }, (_, at) => from.charCodeAt(0) + at),
      ),
    );
    let [start, end] = [0, string.length];
    while (left && start < end && characters.includes(string.charAt(start))) start++;
    while (right && end > start && characters.includes(string.charAt(end - 1))) end--;
    return string.slice(start, end);
  };
}

/** The bounds that an offset and a length, either of them negative, pick out of `size` items. */
export function sliceBounds(size: number, offset: Value | undefined, length: Value | undefined): [number, number] {
  const start = toIndex(offset) < 0 ? Math.max(0, size + toIndex(offset)) : toIndex(offset);
  if (isAbsent(length)) return [start, size];
  return [start, toIndex(length) < 0 ? Math.max(0, size + toIndex(length)) : start + toIndex(length)];
}

function position(found: number): Value {
  return found < 0 ? false : BigInt(found);
}

function find(haystack: string, needle: string, offset: Value | undefined): Value {
  return position(haystack.indexOf(needle, sliceBounds(haystack.length, offset, null)[0]));
}

function join(parts: string[], glue: string, machine: Machine): string {
  machine.budget.expect(parts.reduce((size, part) => size + part.length + glue.length, 0));
  return parts.join(glue);
}

function split(string: string, separator: string, machine: Machine): string[] {
  const parts = string.split(separator, 2_000_001);
  machine.budget.spend(parts.length);
  return parts;
}

function splitIgnoringCase(string: string, separator: string, machine: Machine): string[] {
  let at = 0;
  return split(lowerCase(string), lowerCase(separator), machine).map(({ length }) => {
    at += length + separator.length;
    return string.slice(at - length - separator.length, at - separator.length);
  });
}

const replacing =
  (cut: typeof split): NativeFunction =>
  ([search, replacement, subject], machine) => {
    const replacements = replacement instanceof PhpArray ? replacement.values() : undefined;
    const inOne = (value: Value | undefined): string =>
      toArray(search)
        .values()
        .reduce<string>((string, needle, index) => {
          machine.budget.spend(string.length >> 9);
          const glue = toStr(replacements ? replacements[index] : replacement);
          return toStr(needle) === '' ? string : join(cut(string, toStr(needle), machine), glue, machine);
        }, toStr(value));
    if (!(subject instanceof PhpArray)) return inOne(subject);
    return PhpArray.from([...subject.entries].map(([key, value]) => [key, machine.budget.charge(inOne(value))]));
  };

const translate: NativeFunction = ([subject, from, to], machine) => {
  const pairs = new Map<string, string>(
    from instanceof PhpArray
      ? [...from.entries].map(([key, value]) => [String(key), toStr(value)])
      : [...toStr(to).slice(0, toStr(from).length)].map((character, index) => [toStr(from).charAt(index), character]),
  );
  const keys = [...pairs.keys()].filter(Boolean).sort((a, b) => b.length - a.length);
  const string = toStr(subject);
  machine.budget.spend((string.length * (keys.length + 1)) >> 4);
  const parts: string[] = [];
  for (let at = 0; at < string.length; ) {
    const key = keys.find((candidate) => string.startsWith(candidate, at));
    parts.push(key ? (pairs.get(key) ?? '') : string.charAt(at));
    at += key?.length ?? 1;
  }
  return join(parts, '', machine);
};

const implode: NativeFunction = ([first, second], machine) => {
  const [glue, parts] = first instanceof PhpArray ? [second, first] : [first, second];
  return join(toArray(parts).values().map(toStr), toStr(glue), machine);
};

const PLACEHOLDER = /%(?:(\d+)\$)?((?:[-+0 ]|'.){0,4})(\d*)(?:\.(\d+))?(.?)/gs;
const RADIX: Record<string, number> = { u: 10, x: 16, X: 16, o: 8, b: 2 };

function formatOne(type: string, value: Value, precision: string | undefined): string {
  if (type === 's') return toStr(value).slice(0, precision ? Number(precision) : undefined);
  if (type === 'd') return String(toInt(value));
  if (type === 'c') return String.fromCharCode(toIndex(value) & 0xff);
  if (type === 'f' || type === 'F') {
    const places = Math.min(Number(precision ?? 6), 53);
    return Number(toNumber(value)).toFixed(places);
  }
  if (!RADIX[type]) throw beyond(`the format %${type}`);
  const digits = BigInt.asUintN(64, toInt(value)).toString(RADIX[type]);
  return type === 'X' ? digits.toUpperCase() : digits;
}

function format(pattern: string, values: Arguments, machine: Machine): string {
  let next = 0;
  let size = 0;
  return pattern.replace(
    PLACEHOLDER,
    (_, at: string | undefined, flags: string, width: string, precision: string | undefined, type: string) => {
      if (type === '%') return '%';
      const value = values[at ? Number(at) - 1 : next++];
      if (value === undefined) throw phpError('sprintf() is given too few values.');
      let text = formatOne(type, value, precision);
      size += Math.max(text.length, Number(width));
      machine.budget.expect(size);
      const bare = flags.replace(/'./s, '');
      const pad = /'(.)/s.exec(flags)?.[1] ?? (bare.includes('0') ? '0' : ' ');
      if (bare.includes('+') && 'dfF'.includes(type) && text[0] !== '-') text = `+${text}`;
      if (bare.includes('-')) return text.padEnd(Number(width), pad === '0' && type === 'd' ? ' ' : pad);
      const sign = pad === '0' && type !== 's' ? (/^[+-]/.exec(text)?.[0] ?? '') : '';
      return sign + text.slice(sign.length).padStart(Number(width) - sign.length, pad);
    },
  );
}

export function toHex(string: string): string {
  return string.replace(/./gs, (byte) => byte.charCodeAt(0).toString(16).padStart(2, '0'));
}

/** For functions that do real work on each byte. */
export function perByte(work: (string: string) => Returned): NativeFunction {
  const vet = ([, extra]: Arguments): void => {
    if (toBool(extra) && extra !== 'UTF-8') throw beyond('a second argument to a function that encodes text');
  };
  return withVet(vet, (args, machine) => {
    vet(args);
    const [string] = args;
    machine.budget.spend(toStr(string).length >> 3);
    return work(toStr(string));
  });
}

function digest(name: 'md5' | 'sha1'): NativeFunction {
  return perByte(async (string) => toHex(fromBytes((await import('@noble/hashes/legacy.js'))[name](toBytes(string)))));
}

function formatting(values: (args: Arguments) => Arguments, prints = false): NativeFunction {
  return withVet(
    ([pattern]) => {
      for (const [, , , , , type = ''] of toStr(pattern).matchAll(PLACEHOLDER))
        if (type !== '%') formatOne(type, 0n, undefined);
    },
    (args, machine) => {
      const text = format(toStr(args[0]), values(args), machine);
      if (prints) machine.host.print(text);
      return prints ? BigInt(text.length) : text;
    },
  );
}

export const STRING_FUNCTIONS: NativeFunctions = {
  strlen: onString((string) => BigInt(string.length)),
  strtolower: onString(lowerCase),
  strtoupper: onString(upperCase),
  ucfirst: onString((string) => upperCase(string.slice(0, 1)) + string.slice(1)),
  lcfirst: onString((string) => lowerCase(string.slice(0, 1)) + string.slice(1)),
  ucwords: ([string, separators = ' \t\r\n\f\v']) =>
    toStr(string).replace(/[a-z]/g, (letter, at: number, whole: string) =>
      at === 0 || toStr(separators).includes(whole.charAt(at - 1)) ? letter.toUpperCase() : letter,
    ),
  trim: trimmer(true, true),
  ltrim: trimmer(true, false),
  rtrim: trimmer(false, true),
  substr: ([string, offset, length]) => toStr(string).slice(...sliceBounds(toStr(string).length, offset, length)),
  strpos: ([haystack, needle, offset]) => find(toStr(haystack), toStr(needle), offset),
  stripos: ([haystack, needle, offset]) => find(lowerCase(toStr(haystack)), lowerCase(toStr(needle)), offset),
  strrpos: atMost(
    2,
    'strrpos',
    onTwoStrings((haystack, needle) => position(haystack.lastIndexOf(needle))),
  ),
  str_contains: onTwoStrings((haystack, needle) => haystack.includes(needle)),
  str_starts_with: onTwoStrings((haystack, needle) => haystack.startsWith(needle)),
  str_ends_with: onTwoStrings((haystack, needle) => haystack.endsWith(needle)),
  strcmp: onTwoStrings((a, b) => BigInt(Number(a > b) - Number(a < b))),
  strcasecmp: onTwoStrings((a, b) => BigInt(Number(lowerCase(a) > lowerCase(b)) - Number(lowerCase(a) < lowerCase(b)))),
  str_replace: atMost(3, 'str_replace', replacing(split)),
  str_ireplace: atMost(3, 'str_ireplace', replacing(splitIgnoringCase)),
  strtr: translate,
  str_repeat: ([string, times], machine) => {
    if (toIndex(times) < 0) throw phpError('str_repeat() is given a negative count.');
    machine.budget.expect(toStr(string).length * toIndex(times));
    return toStr(string).repeat(toIndex(times));
  },
  str_pad: ([value, length, pad = ' ', side = 1n], machine) => {
    machine.budget.expect(toIndex(length));
    const string = toStr(value);
    const before = side === 0n ? toIndex(length) : side === 2n ? (toIndex(length) + string.length) >> 1 : 0;
    return string.padStart(before, toStr(pad)).padEnd(toIndex(length), toStr(pad));
  },
  implode,
  join: implode,
  explode: ([separator, string, limit], machine) => {
    if (toStr(separator) === '') throw phpError('explode() is given an empty separator.');
    const parts = split(toStr(string), toStr(separator), machine);
    const most = limit === undefined ? parts.length : toIndex(limit) || 1;
    if (most < 0 || most >= parts.length) return PhpArray.list(parts.slice(0, most));
    return PhpArray.list([...parts.slice(0, most - 1), parts.slice(most - 1).join(toStr(separator))]);
  },
  sprintf: formatting((args) => args.slice(1)),
  printf: formatting((args) => args.slice(1), true),
  vsprintf: formatting((args) => toArray(args[1]).values()),
  addslashes: perByte((string) => string.replace(/['"\\]/g, '\\$&').replaceAll('\0', '\\0')),
  chr: ([code]) => String.fromCharCode(toIndex(code) & 0xff),
  ord: onString((string) => BigInt(string.charCodeAt(0) || 0)),
  bin2hex: perByte(toHex),
  hex2bin: perByte(
    (hex) =>
      /^[\da-f]*$/i.test(hex) &&
      hex.length % 2 === 0 &&
      hex.replace(/../g, (pair) => String.fromCharCode(Number.parseInt(pair, 16))),
  ),
  base64_encode: perByte((string) => btoa(string)),
  base64_decode: perByte((string) => {
    const digits = string.replace(/[^A-Za-z\d+/]/g, '');
    return atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits);
  }),
  md5: digest('md5'),
  sha1: digest('sha1'),
  mb_strlen: perByte((string) => BigInt([...toText(string)].length)),
  mb_strtolower: perByte((string) => fromText(toText(string).toLowerCase())),
  mb_strtoupper: perByte((string) => fromText(toText(string).toUpperCase())),
  mb_substr: ([string, offset, length], machine) => {
    machine.budget.spend(toStr(string).length >> 3);
    const characters = [...toText(toStr(string))];
    return fromText(characters.slice(...sliceBounds(characters.length, offset, length)).join(''));
  },
};
