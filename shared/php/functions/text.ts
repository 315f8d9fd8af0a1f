import { fromText, lowerCase, toText } from '../bytes';
import { beyond, phpError } from '../errors';
import type { NativeFunction, NativeFunctions } from '../machine';
import { withVet } from '../native';
import {
  type Arguments,
  formatFloat,
  isAbsent,
  PhpArray,
  type PhpClass,
  PhpObject,
  toBool,
  toIndex,
  toStr,
  type Value,
} from '../values';
import { atMost } from './numbers';
import { perByte, sliceBounds, toHex } from './strings';

// Functions that search, test and escape text. The everyday ones are in strings.ts.

export const TEXT_FLAGS = { ENT_NOQUOTES: 0, ENT_COMPAT: 2, ENT_QUOTES: 3, ENT_SUBSTITUTE: 8 };
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#039;' };
const FORMS = { FORM_D: 4n, FORM_KD: 8n, FORM_C: 16n, FORM_KC: 32n };

function normalize([text, form = FORMS.FORM_C]: Arguments): Value {
  const name = Object.entries(FORMS).find(([, value]) => value === form)?.[0];
  if (!name) throw phpError('That is not a form of normalisation.');
  return (
    fromText(toText(toStr(text))) === toStr(text) &&
    fromText(toText(toStr(text)).normalize(name.replace('FORM_', 'NF')))
  );
}

export const NORMALIZER: PhpClass = {
  name: 'Normalizer',
  constants: new Map(
    Object.entries(FORMS).flatMap(([name, value]) => [name, name.replace('FORM_', 'NF')].map((each) => [each, value])),
  ),
  staticMethods: new Map([['normalize', normalize]]),
};

export function stripTags(text: string): string {
  if (/<[!?]/.test(text.replace(/<!--.*?(?:-->|$)/gs, ''))) throw beyond('strip_tags() on a declaration or on code');
  return text.replace(/<!--.*?(?:-->|$)|<(?!\s)(?:"[^"]*"?|'[^']*'?|[^"'>])*>?|\0/gs, '');
}

function consistsOf(pattern: RegExp): NativeFunction {
  return ([value]) => typeof value === 'string' && pattern.test(value);
}

function from(fold: (text: string) => string): NativeFunction {
  return ([haystack, needle, before]) => {
    const at = fold(toStr(haystack)).indexOf(fold(toStr(needle)));
    return at >= 0 && (toBool(before) ? toStr(haystack).slice(0, at) : toStr(haystack).slice(at));
  };
}

const percent = (byte: string): string => `%${toHex(byte).toUpperCase()}`;
const unPercent = (text: string): string =>
  text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));

function printed(value: Value | undefined, indent = ''): string {
  if (!(value instanceof PhpArray || value instanceof PhpObject)) return toStr(value);
  const [title, entries] =
    value instanceof PhpArray ? ['Array', value.entries] : [`${value.type.name} Object`, value.properties];
  if (indent.length > 400) throw beyond('print_r() of a value that holds itself');
  const lines = [...entries].map(([key, part]) => `${indent}    [${key}] => ${printed(part, `${indent}        `)}\n`);
  return `${title}\n${indent}(\n${lines.join('')}${indent})\n`;
}

function exported(value: Value | undefined, indent = ''): string {
  if (isAbsent(value)) return 'NULL';
  if (typeof value === 'string') return `'${value.replace(/['\\]/g, '\\$&').replaceAll('\0', '\' . "\\0" . \'')}'`;
  if (typeof value === 'number') return formatFloat(value, true).replace(/^-?\d+$/, '$&.0');
  if (typeof value !== 'object') return String(value);
  if (!(value instanceof PhpArray)) throw beyond('var_export() of an object');
  const inner = `${indent}  `;
  const lines = [...value.entries].map(
    ([key, part]) =>
      `${inner}${exported(key)} => ${part instanceof PhpArray ? `\n${inner}` : ''}${exported(part, inner)},\n`,
  );
  return `array (\n${lines.join('')}${indent})`;
}

function showing(show: (value: Value | undefined) => string, otherwise: Value): NativeFunction {
  return ([value, wanted], { host }) => {
    if (toBool(wanted)) return show(value);
    host.print(show(value));
    return otherwise;
  };
}

function vetEscaping([, flags, encoding, twice]: Arguments): void {
  if (toIndex(flags) & ~11 || !/^(?:UTF-8)?$/i.test(toStr(encoding)) || twice === false) {
    throw beyond('that setting of htmlspecialchars()');
  }
}

export const TEXT_FUNCTIONS: NativeFunctions = {
  strstr: from(String),
  stristr: from(lowerCase),
  strrchr: atMost(2, 'strrchr', ([haystack, needle]) => {
    const at = toStr(haystack).lastIndexOf(toStr(needle)[0] ?? '\0');
    return at >= 0 && toStr(haystack).slice(at);
  }),
  strrev: perByte((text) => [...text].reverse().join('')),
  substr_count: atMost(2, 'substr_count', ([haystack, needle]) => {
    if (toStr(needle) === '') throw phpError('substr_count() is given an empty text to look for.');
    return BigInt(toStr(haystack).split(toStr(needle)).length - 1);
  }),
  substr_replace: (args) => {
    if (args.some((arg) => arg instanceof PhpArray)) throw beyond('substr_replace() on arrays');
    const [text, replacement, offset, length] = args;
    const [start, end] = sliceBounds(toStr(text).length, offset, length);
    return toStr(text).slice(0, start) + toStr(replacement) + toStr(text).slice(Math.max(start, end));
  },
  str_split: ([given, length = 1n], { budget }) => {
    const [text, size] = [toStr(given), toIndex(length)];
    if (size < 1) throw phpError('str_split() is given a length below 1.');
    budget.spend(Math.ceil(text.length / size));
    return PhpArray.list(
      Array.from({ length: Math.ceil(text.length / size) }, (_, at) => text.slice(at * size, (at + 1) * size)),
    );
  },
  ctype_alpha: consistsOf(/^[a-z]+$/i),
  ctype_alnum: consistsOf(/^[a-z\d]+$/i),
  ctype_upper: consistsOf(/^[A-Z]+$/),
  ctype_lower: consistsOf(/^[a-z]+$/),
  ctype_space: consistsOf(/^[ \t-\r]+$/),
  ctype_xdigit: consistsOf(/^[\da-f]+$/i),
  stripslashes: perByte((text) => text.replace(/\\(.?)/gs, (_, byte: string) => (byte === '0' ? '\0' : byte))),
  strip_tags: perByte(stripTags),
  nl2br: atMost(1, 'nl2br', ([text]) => toStr(text).replace(/\r\n|\n\r|[\r\n]/g, '<br />$&')),
  htmlspecialchars: withVet(vetEscaping, (args) => {
    vetEscaping(args);
    const [text, flags = 3n] = args;
    if (fromText(toText(toStr(text))) !== toStr(text)) throw beyond('htmlspecialchars() on text that is not UTF-8');
    const marks = [/[&<>]/g, /[&<>']/g, /[&<>"]/g, /[&<>"']/g][toIndex(flags) & 3] as RegExp;
    return toStr(text).replace(marks, (mark) => ENTITIES[mark] ?? mark);
  }),
  urlencode: perByte((text) => text.replace(/[^\w. -]/g, percent).replaceAll(' ', '+')),
  rawurlencode: perByte((text) => text.replace(/[^\w.~-]/g, percent)),
  urldecode: perByte((text) => unPercent(text.replaceAll('+', ' '))),
  rawurldecode: perByte(unPercent),
  normalizer_normalize: normalize,
  print_r: showing(printed, true),
  var_export: showing(exported, null),
};
