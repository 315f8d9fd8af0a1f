import { beyond, phpError } from '../errors';
import type { NativeFunction, NativeFunctions } from '../machine';
import { withVet } from '../native';
import { arithmetic, compare } from '../operators';
import { expectArray, numberIn, toBool, toIndex, toInt, toNumber, toStr, typeName, type Value } from '../values';

/** Halves go away from zero, judged on the decimal digits as PHP judges them: 1.005 becomes 1.01. */
function roundHalfUp(float: number, places: number): number {
  const scale = 10 ** places;
  const scaled = Math.abs(float) * scale;
  if (!Number.isFinite(scaled) || scaled > 1e15) return float;
  return (Math.sign(float) * Math.round(Number(scaled.toPrecision(15)))) / scale;
}

function toFloat(value: Value | undefined): number {
  return Number(toNumber(value));
}

function extreme(sign: number): NativeFunction {
  return (args) => {
    const values = args.length === 1 ? expectArray(args[0]).values() : args.map((arg) => arg ?? null);
    if (values.length === 0) throw phpError('min() or max() is given no values.');
    return values.reduce((best, value) => (compare(value, best) === sign ? value : best));
  };
}

/** Refuses the optional arguments that are not implemented, rather than ignore them. */
export function atMost(count: number, name: string, native: NativeFunction): NativeFunction {
  return withVet((args) => {
    if (args.length > count) throw beyond(`${name}() with ${args.length} arguments`);
  }, native);
}

function isType(name: string): NativeFunction {
  return ([value]) => typeName(value) === name;
}

export const NUMBER_FUNCTIONS: NativeFunctions = {
  abs: ([value = null]) => arithmetic('*', value, toNumber(value) < 0 ? -1n : 1n),
  ceil: ([value]) => Math.ceil(toFloat(value)),
  floor: ([value]) => Math.floor(toFloat(value)),
  round: atMost(2, 'round', ([value, places]) => roundHalfUp(toFloat(value), toIndex(places))),
  pow: ([base = null, exponent = null]) => arithmetic('**', base, exponent),
  sqrt: ([value]) => Math.sqrt(toFloat(value)),
  fmod: ([a, b]) => toFloat(a) % toFloat(b),
  dechex: ([value]) => BigInt.asUintN(64, toInt(value)).toString(16),
  intdiv: ([a, b]) => {
    if (toInt(b) === 0n) throw phpError('Division by zero.');
    return toInt(a) / toInt(b);
  },
  min: extreme(-1),
  max: extreme(1),
  number_format: ([value, decimals, point = '.', thousands = ',']) => {
    const places = Math.max(0, Math.min(toIndex(decimals), 53));
    const [whole = '', fraction] = roundHalfUp(toFloat(value), places).toFixed(places).split('.');
    return whole.replace(/\B(?=(?:\d{3})+$)/g, () => toStr(thousands)) + (fraction ? toStr(point) + fraction : '');
  },
  intval: atMost(1, 'intval', ([value]) => toInt(value)),
  floatval: ([value]) => toFloat(value),
  strval: ([value]) => toStr(value),
  boolval: ([value]) => toBool(value),
  gettype: ([value]) => typeName(value),
  is_array: isType('array'),
  is_bool: isType('boolean'),
  is_float: isType('double'),
  is_int: isType('integer'),
  is_null: isType('NULL'),
  is_object: isType('object'),
  is_scalar: ([value]) => ['boolean', 'integer', 'double', 'string'].includes(typeName(value)),
  is_string: isType('string'),
  is_numeric: ([value]) =>
    typeof value === 'string' ? numberIn(value, true) !== undefined : ['integer', 'double'].includes(typeName(value)),
  ctype_digit: ([value]) => typeof value === 'string' && /^\d+$/.test(value),
};
