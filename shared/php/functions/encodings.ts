import { fromText, toText } from '../bytes';
import { beyond, overLimit, phpError } from '../errors';
import type { NativeFunctions } from '../machine';
import { withVet } from '../native';
import {
  formatFloat,
  numberIn,
  PhpArray,
  PhpObject,
  plainObject,
  STD_CLASS,
  toArray,
  toBool,
  toIndex,
  toKey,
  toStr,
  typeName,
  type Value,
  weightOf,
} from '../values';

export const JSON_FLAGS = {
  JSON_UNESCAPED_SLASHES: 64,
  JSON_PRETTY_PRINT: 128,
  JSON_UNESCAPED_UNICODE: 256,
  JSON_THROW_ON_ERROR: 4194304,
};
const KNOWN_FLAGS = Object.values(JSON_FLAGS).reduce((all, flag) => all | flag);
const MAX_DEPTH = 200;

function plainData(value: Value): PhpArray {
  if (value instanceof PhpObject && value.type !== STD_CLASS)
    throw beyond(`an encoded object of class ${value.type.name}`);
  return toArray(value);
}

function jsonString(string: string, flags: number): string {
  if (fromText(toText(string)) !== string) throw beyond('JSON of text that is not UTF-8');
  const escaped = flags & JSON_FLAGS.JSON_UNESCAPED_UNICODE ? /[\u2028\u2029]/g : /[\u0080-\uffff]/g;
  const json = JSON.stringify(toText(string)).replace(
    escaped,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return fromText(flags & JSON_FLAGS.JSON_UNESCAPED_SLASHES ? json : json.replaceAll('/', '\\/'));
}

function toJson(value: Value, flags: number, indent: string): string {
  if (typeof value === 'string') return jsonString(value, flags);
  if (typeof value === 'number') return formatFloat(value, true).replace('E', 'e');
  if (value === null || typeof value !== 'object') return String(value);
  const data = plainData(value);
  const isList = value instanceof PhpArray && value.isList();
  const [open, close] = isList ? '[]' : '{}';
  const pretty = flags & JSON_FLAGS.JSON_PRETTY_PRINT && data.size > 0;
  const inner = pretty ? `${indent}    ` : '';
  const parts = [...data.entries].map(
    ([key, part]) =>
      (isList ? '' : `${jsonString(String(key), flags)}:${pretty ? ' ' : ''}`) + toJson(part, flags, inner),
  );
  return pretty
    ? `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${indent}${close}`
    : `${open}${parts.join(',')}${close}`;
}

const JSON_TOKEN = /"(?:[^"\\]+|\\.)*"|-?\d[\d.eE+-]*/g;

/** JavaScript would round big integers and reorder numeric keys, so every token is tagged as a string first. */
function fromJson(json: string, associative: boolean): Value {
  function convert(data: unknown, depth: number): Value {
    if (depth > MAX_DEPTH) throw overLimit(`${MAX_DEPTH} levels inside one value`);
    if (typeof data === 'string')
      return data[0] === 's' ? fromText(data.slice(1)) : (numberIn(data.slice(1), true) ?? null);
    if (typeof data === 'boolean' || data === null) return data;
    if (Array.isArray(data)) return PhpArray.list(data.map((item) => convert(item, depth + 1)));
    const array = PhpArray.from(
      Object.entries(data as object).map(([key, item]) => [convert(key, 0), convert(item, depth + 1)]),
    );
    return associative ? array : plainObject(array.entries);
  }
  try {
    JSON.parse(json);
  } catch {
    return null;
  }
  return convert(
    JSON.parse(json.replace(JSON_TOKEN, (token) => (token[0] === '"' ? `"s${token.slice(1)}` : `"n${token}"`))),
    0,
  );
}

function serialize(value: Value): string {
  if (value === null) return 'N;';
  if (typeof value === 'boolean') return `b:${Number(value)};`;
  if (typeof value === 'bigint') return `i:${value};`;
  if (typeof value === 'number') return `d:${formatFloat(value, true)};`;
  if (typeof value === 'string') return `s:${value.length}:"${value}";`;
  const { size, entries } = plainData(value);
  const isArray = typeName(value) === 'array';
  const body = [...entries].map(([key, part]) => serialize(isArray ? key : String(key)) + serialize(part)).join('');
  return `${isArray ? 'a' : 'O:8:"stdClass"'}:${size}:{${body}}`;
}

function unserialize(data: string): Value {
  const head = /N;|([bid]):([^;]{1,40});|s:(\d+):"|(a|O:8:"stdClass"):(\d+):\{/y;
  let at = 0;
  function read(depth: number): Value | undefined {
    if (depth > MAX_DEPTH) throw overLimit(`${MAX_DEPTH} levels inside one value`);
    head.lastIndex = at;
    const [whole, scalar, text = '', length, container, size] = head.exec(data) ?? [];
    if (whole === undefined && /^[OCERr]:/.test(data.slice(at, at + 2)))
      throw beyond('a serialised object or reference');
    if (whole === undefined) return undefined;
    at += whole.length;
    if (scalar) return scalar === 'b' ? text === '1' : scalar === 'i' ? numberIn(text, true) : Number(text);
    if (length) {
      const end = at + Number(length);
      const string = data.slice(at, end);
      at = end + 2;
      return data.startsWith('";', end) ? string : undefined;
    }
    if (!container) return null;
    const array = new PhpArray();
    for (let index = 0; index < Number(size); index++) {
      const [key, value] = [read(depth + 1), read(depth + 1)];
      if (key === undefined || value === undefined) return undefined;
      array.set(toKey(key), value);
    }
    if (data[at++] !== '}') return undefined;
    return container === 'a' ? array : plainObject(array.entries);
  }
  const value = read(0);
  return value === undefined ? false : value;
}

function jsonFlags(given: Value | undefined): number {
  if (toIndex(given) & ~KNOWN_FLAGS) throw beyond('that JSON flag');
  return toIndex(given);
}

export const ENCODING_FUNCTIONS: NativeFunctions = {
  json_encode: withVet(
    ([, flags]) => jsonFlags(flags),
    ([value = null, flags], machine) => {
      machine.budget.spend(weightOf(value));
      return toJson(value, jsonFlags(flags), '');
    },
  ),
  json_decode: ([json, associative, , flags], machine) => {
    machine.budget.spend(toStr(json).length >> 4);
    const value = fromJson(toText(toStr(json)), toBool(associative));
    const mustParse = jsonFlags(flags) & JSON_FLAGS.JSON_THROW_ON_ERROR && toStr(json).trim() !== 'null';
    if (value === null && mustParse) throw phpError('json_decode() is given text that is not JSON.');
    return value;
  },
  serialize: ([value = null], machine) => {
    machine.budget.spend(weightOf(value));
    return serialize(value);
  },
  unserialize: ([data], machine) => {
    machine.budget.spend(toStr(data).length >> 4);
    return unserialize(toStr(data));
  },
};
