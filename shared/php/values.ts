import type { ClassDeclaration } from './ast';
import { beyond, overLimit, phpError } from './errors';

/** An integer is a bigint, a float a number, and a string holds bytes. */
export type Value = null | boolean | bigint | number | string | PhpArray | PhpObject | Unreadable;
export type Key = bigint | string;
export type Arguments = readonly (Value | undefined)[];
export type Returned = Value | undefined | Promise<Value | undefined>;

/** Stands in a config file for a setting that could not be worked out. Any use of it is refused. */
export class Unreadable {
  refuse(): never {
    throw beyond('a config value that comes from the running application');
  }
}

/** An ordered map that is copied on write: whoever stores it counts as a holder. */
export class PhpArray {
  readonly entries = new Map<Key, Value>();
  holders = 0;
  #next = 0n;

  static list(values: Iterable<Value>): PhpArray {
    const array = new PhpArray();
    for (const value of values) array.push(value);
    return array;
  }

  static from(entries: Iterable<readonly [Value, Value]>): PhpArray {
    const array = new PhpArray();
    for (const [key, value] of entries) array.set(toKey(key), value);
    return array;
  }

  /** Text keys replace, and integer keys are numbered afresh, as in array_merge. */
  static merged(entries: Iterable<readonly [Key, Value]>): PhpArray {
    const array = new PhpArray();
    for (const [key, value] of entries) array.set(typeof key === 'string' ? key : array.#next, value);
    return array;
  }

  get size(): number {
    return this.entries.size;
  }

  get(key: Key): Value | undefined {
    return this.entries.get(key);
  }

  set(key: Key, value: Value): void {
    this.entries.set(key, hold(value));
    if (typeof key === 'bigint' && key >= this.#next) this.#next = key + 1n;
  }

  push(value: Value): void {
    this.set(this.#next, value);
  }

  get nextKey(): bigint {
    return this.#next;
  }

  keys(): Key[] {
    return [...this.entries.keys()];
  }

  values(): Value[] {
    return [...this.entries.values()];
  }

  isList(): boolean {
    return this.keys().every((key, index) => key === BigInt(index));
  }

  copy(): PhpArray {
    const copy = PhpArray.from(this.entries);
    copy.#next = this.#next;
    return copy;
  }
}

export function hold<T extends Value>(value: T): T {
  if (value instanceof PhpArray) value.holders++;
  return value;
}

export type NativeMethod = (args: Arguments, self: PhpObject) => Returned;

export type StaticMethod = (args: Arguments, called: PhpClass) => Returned;

export interface PhpClass {
  readonly name: string;
  /** Found on first need, since reading a class's constant must not depend on its parent. */
  parent?(): PhpClass | undefined;
  /** Another class, trait or interface that this one names. */
  find?(name: string): PhpClass | undefined;
  /** The interfaces of a built-in class. */
  readonly implements?: readonly string[];
  /**
   * For a built-in parent: the methods of a subclass that a call of `method` leads to. Throws if the subclass's
   * settings take that call beyond the evaluator.
   */
  leadsTo?(type: PhpClass, method: string): Promise<string[]>;
  readonly source?: { readonly declaration: ClassDeclaration; readonly file: string };
  /** By lower-case name. */
  readonly methods?: ReadonlyMap<string, NativeMethod>;
  readonly staticMethods?: ReadonlyMap<string, StaticMethod>;
  readonly constants?: ReadonlyMap<string, Value>;
  /** The properties that the framework supplies. */
  readonly properties?: ReadonlyMap<string, (self: PhpObject) => Returned>;
  readonly setters?: ReadonlyMap<string, (self: PhpObject, value: Value) => void>;
}

export class PhpObject {
  readonly type: PhpClass;
  readonly properties = new Map<string, Value>();
  /** What a built-in object wraps. */
  inner: unknown;
  /** Present where the object can be used as a string. */
  text?: string;
  /** Present where objects have an order, as dates do. */
  rank?: bigint;
  /** Present on a built-in object that `foreach` can walk. */
  items?: PhpArray;
  /** Present on a closure. */
  invoke?: (args: Value[]) => Promise<Value>;

  constructor(type: PhpClass, inner?: unknown) {
    this.type = type;
    this.inner = inner;
  }
}

export const STD_CLASS: PhpClass = { name: 'stdClass' };

export function plainObject(entries: Iterable<readonly [Key, Value]>): PhpObject {
  const object = new PhpObject(STD_CLASS);
  for (const [key, value] of entries) object.properties.set(String(key), hold(value));
  return object;
}

export function fitsInteger(integer: bigint): boolean {
  return BigInt.asIntN(64, integer) === integer;
}

export function toKey(value: Value | undefined): Key {
  if (typeof value === 'string') {
    return /^(?:0|-?[1-9]\d{0,18})$/.test(value) && fitsInteger(BigInt(value)) ? BigInt(value) : value;
  }
  if (value instanceof PhpArray || value instanceof PhpObject)
    throw phpError('An array key must be a string or a number.');
  return value === null || value === undefined ? '' : toInt(value);
}

export function toBool(value: Value | undefined): boolean {
  if (value instanceof Unreadable) return value.refuse();
  if (value instanceof PhpArray) return value.size > 0;
  return value !== '0' && (Boolean(value) || Number.isNaN(value));
}

/** A float as PHP prints it: 14 digits in strings, or the shortest exact form in JSON and serialised data. */
export function formatFloat(float: number, exact = false): string {
  if (!Number.isFinite(float)) return Number.isNaN(float) ? 'NAN' : `${float < 0 ? '-' : ''}INF`;
  if (float === 0) return Object.is(float, -0) ? '-0' : '0';
  const rounded = exact ? float : Number(float.toPrecision(14));
  const [digits = '', exponent = ''] = rounded.toExponential().split('e');
  if (Number(exponent) > -5 && Number(exponent) < (exact ? 15 : 14)) return String(rounded);
  return `${digits.includes('.') ? digits : `${digits}.0`}E${exponent}`;
}

export function toStr(value: Value | undefined): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return formatFloat(value);
  if (value instanceof Unreadable) return value.refuse();
  if (value instanceof PhpArray) return 'Array';
  if (value instanceof PhpObject) {
    if (value.text === undefined) throw phpError(`An object of class ${value.type.name} cannot be used as a string.`);
    return value.text;
  }
  return typeof value === 'bigint' ? String(value) : value ? '1' : '';
}

const NUMBER_AT_START = /^[ \t\n\r\v\f]*([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)[ \t\n\r\v\f]*/i;

/** The number that a string starts with or, with `whole`, consists of. */
export function numberIn(string: string, whole: boolean): bigint | number | undefined {
  const [matched, digits] = NUMBER_AT_START.exec(string) ?? [];
  if (digits === undefined || (whole && matched?.length !== string.length)) return undefined;
  return /^[+-]?\d{1,19}$/.test(digits) && fitsInteger(BigInt(digits)) ? BigInt(digits) : Number(digits);
}

export function toNumber(value: Value | undefined): bigint | number {
  if (typeof value === 'bigint' || typeof value === 'number') return value;
  if (typeof value === 'string') return numberIn(value, false) ?? 0n;
  return toBool(value) ? 1n : 0n;
}

export function toInt(value: Value | undefined): bigint {
  const number = toNumber(value);
  if (typeof number === 'bigint') return number;
  return Number.isFinite(number) ? BigInt.asIntN(64, BigInt(Math.trunc(number))) : 0n;
}

/** An integer argument, for use as a length or a position. */
export function toIndex(value: Value | undefined): number {
  return Number(toInt(value));
}

/** The cast `(array)`. */
export function toArray(value: Value | undefined): PhpArray {
  if (value instanceof PhpArray) return value;
  if (value instanceof Unreadable) return value.refuse();
  if (value instanceof PhpObject) return PhpArray.from(value.properties);
  return PhpArray.list(value === null || value === undefined ? [] : [value]);
}

export function expectArray(value: Value | undefined): PhpArray {
  if (value instanceof PhpArray || value instanceof Unreadable) return toArray(value);
  throw phpError(`An array was expected, but ${typeName(value)} was given.`);
}

export function isAbsent(value: Value | undefined): value is null | undefined {
  return value === null || value === undefined;
}

export function typeName(value: Value | undefined): string {
  if (isAbsent(value)) return 'NULL';
  if (value instanceof Unreadable) return value.refuse();
  if (typeof value === 'object') return value instanceof PhpArray ? 'array' : 'object';
  return typeof value === 'bigint' ? 'integer' : typeof value === 'number' ? 'double' : typeof value;
}

const MAX_VALUE_DEPTH = 200;
const MAX_VALUE_PARTS = 2_000_000;

/** How much work a walk over the whole value is. Shared parts can make that far more than its memory. */
export function weightOf(value: Value | undefined): number {
  let weight = 0;
  function visit(part: Value | undefined, depth: number): void {
    weight += typeof part === 'string' ? 1 + (part.length >> 6) : 1;
    if (weight > MAX_VALUE_PARTS) throw overLimit('two million parts in one value');
    const inside = part instanceof PhpArray ? part.entries : part instanceof PhpObject ? part.properties : undefined;
    if (!inside || (part instanceof PhpObject && part.type !== STD_CLASS)) return;
    if (depth > MAX_VALUE_DEPTH) throw overLimit(`${MAX_VALUE_DEPTH} levels inside one value`);
    for (const child of inside.values()) visit(child, depth + 1);
  }
  visit(value, 0);
  return weight;
}
