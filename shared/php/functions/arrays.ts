import { ENTRY_BYTES } from '../budget';
import { lowerCase, upperCase } from '../bytes';
import { beyond, phpError } from '../errors';
import type { Machine, NativeFunction, NativeFunctions } from '../machine';
import { withCallback, withReference } from '../native';
import { arithmetic, compare, identical } from '../operators';
import {
  expectArray,
  isAbsent,
  type Key,
  PhpArray,
  PhpObject,
  toArray,
  toBool,
  toIndex,
  toKey,
  toNumber,
  toStr,
  type Value,
  weightOf,
} from '../values';
import { atMost } from './numbers';
import { sliceBounds } from './strings';

type Entry = [Key, Value];

function entriesOf(value: Value | undefined): Entry[] {
  return [...expectArray(value).entries];
}

function search([needle = null, haystack, strict]: (Value | undefined)[]): Key | undefined {
  return entriesOf(haystack).find(([, value]) =>
    toBool(strict) ? identical(value, needle) : compare(value, needle) === 0,
  )?.[0];
}

/** array_diff and its kin: keeps the entries that are in none, or in all, of the other arrays. */
function sifting(inAll: boolean, identity: (entry: Entry) => string): NativeFunction {
  return ([first, ...others]) => {
    const sets = others.map((other) => new Set(entriesOf(other).map(identity)));
    return PhpArray.from(entriesOf(first).filter((entry) => sets.every((set) => set.has(identity(entry)) === inAll)));
  };
}

function sorting(part: 0 | 1, direction: number, keepKeys: boolean): NativeFunction {
  return withReference(
    0,
    atMost(1, 'sort', (args, machine) => {
      machine.budget.spend(weightOf(args[0]) * 2);
      const sorted = entriesOf(args[0]).sort((a, b) => direction * compare(a[part], b[part]));
      args[0] = keepKeys ? PhpArray.from(sorted) : PhpArray.list(sorted.map(([, value]) => value));
      return true;
    }),
  );
}

async function mergeSort(entries: Entry[], isAfter: (a: Entry, b: Entry) => Promise<boolean>): Promise<Entry[]> {
  if (entries.length < 2) return entries;
  const left = await mergeSort(entries.slice(0, entries.length >> 1), isAfter);
  const right = await mergeSort(entries.slice(entries.length >> 1), isAfter);
  const merged: Entry[] = [];
  let [l, r] = [0, 0];
  for (let [a, b] = [left[0], right[0]]; a && b; [a, b] = [left[l], right[r]]) {
    const after = await isAfter(a, b);
    merged.push(after ? b : a);
    if (after) r++;
    else l++;
  }
  return [...merged, ...left.slice(l), ...right.slice(r)];
}

function sortingWithCallback(part: 0 | 1, keepKeys: boolean): NativeFunction {
  const sort: NativeFunction = async (args, machine) => {
    const sorted = await mergeSort(
      entriesOf(args[0]),
      async (a, b) => toNumber(await machine.callBack(args[1], [a[part], b[part]])) > 0,
    );
    args[0] = keepKeys ? PhpArray.from(sorted) : PhpArray.list(sorted.map(([, value]) => value));
    return true;
  };
  return withCallback(1, withReference(0, sort));
}

function sized(length: number, machine: Machine): { length: number } {
  machine.budget.expect(length * ENTRY_BYTES);
  machine.budget.spend(Math.max(0, length >> 2));
  return { length };
}

const count = atMost(1, 'count', ([array]) => BigInt(expectArray(array).size));
const byValue = ([, value]: Entry): string => toStr(value);
const byKey = ([key]: Entry): string => String(key);

export const ARRAY_FUNCTIONS: NativeFunctions = {
  count,
  sizeof: count,
  in_array: (args) => search(args) !== undefined,
  array_search: (args) => search(args) ?? false,
  array_key_exists: ([key, array]) => expectArray(array).entries.has(toKey(key)),
  array_keys: atMost(1, 'array_keys', ([array]) => PhpArray.list(expectArray(array).keys())),
  array_values: ([array]) => PhpArray.list(expectArray(array).values()),
  array_key_first: ([array]) => expectArray(array).keys()[0],
  array_key_last: ([array]) => expectArray(array).keys().at(-1),
  reset: ([array]) => (expectArray(array).size > 0 ? expectArray(array).values()[0] : false),
  end: ([array]) => (expectArray(array).size > 0 ? expectArray(array).values().at(-1) : false),
  array_merge: (arrays) => PhpArray.merged(arrays.flatMap(entriesOf)),
  array_replace: (arrays) => PhpArray.from(arrays.flatMap(entriesOf)),
  array_flip: ([array]) => PhpArray.from(entriesOf(array).map(([key, value]) => [value, key])),
  array_reverse: ([array, keepKeys]) =>
    (toBool(keepKeys) ? PhpArray.from : PhpArray.merged)(entriesOf(array).reverse()),
  array_slice: ([array, offset, length, keepKeys]) =>
    (toBool(keepKeys) ? PhpArray.from : PhpArray.merged)(
      entriesOf(array).slice(...sliceBounds(expectArray(array).size, offset, length)),
    ),
  array_unique: atMost(1, 'array_unique', ([array]) => {
    const seen = new Set<string>();
    return PhpArray.from(entriesOf(array).filter((entry) => !seen.has(byValue(entry)) && seen.add(byValue(entry))));
  }),
  array_combine: ([keys, values]) => {
    const list = expectArray(values).values();
    if (list.length !== expectArray(keys).size) throw phpError('array_combine() is given arrays of different sizes.');
    return PhpArray.from(
      expectArray(keys)
        .values()
        .map((key, index) => [key, list[index] ?? null]),
    );
  },
  array_fill_keys: ([keys, value = null]) =>
    PhpArray.from(
      expectArray(keys)
        .values()
        .map((key) => [key, value]),
    ),
  array_fill: ([start, length, value = null], machine) =>
    PhpArray.from(Array.from(sized(toIndex(length), machine), (_, index) => [BigInt(toIndex(start) + index), value])),
  array_column: ([rows, column, index]) => {
    const result = new PhpArray();
    for (const row of expectArray(rows).values()) {
      const value = isAbsent(column) ? row : toArray(row).get(toKey(column));
      const key = isAbsent(index) ? undefined : toArray(row).get(toKey(index));
      if (value !== undefined) result.set(key === undefined ? result.nextKey : toKey(key), value);
    }
    return result;
  },
  array_chunk: atMost(2, 'array_chunk', ([array, length]) => {
    const [values, size] = [expectArray(array).values(), toIndex(length)];
    if (size < 1) throw phpError('array_chunk() is given a size below 1.');
    return PhpArray.list(
      Array.from({ length: Math.ceil(values.length / size) }, (_, at) =>
        PhpArray.list(values.slice(at * size, (at + 1) * size)),
      ),
    );
  }),
  array_change_key_case: ([array, upper]) =>
    PhpArray.from(
      entriesOf(array).map(([key, value]) => [(toBool(upper) ? upperCase : lowerCase)(String(key)), value]),
    ),
  array_sum: ([array]) =>
    expectArray(array)
      .values()
      .reduce((sum: Value, value) => arithmetic('+', sum, toNumber(value)), 0n),
  array_diff: sifting(false, byValue),
  array_diff_key: sifting(false, byKey),
  array_diff_assoc: sifting(false, (entry) => JSON.stringify([byKey(entry), byValue(entry)])),
  array_intersect: sifting(true, byValue),
  array_intersect_key: sifting(true, byKey),
  range: ([from, to, step = 1n], machine) => {
    if (typeof from !== 'bigint' || typeof to !== 'bigint' || typeof step !== 'bigint' || step <= 0n) {
      throw beyond('a range that is not of whole numbers');
    }
    const stride = to < from ? -step : step;
    return PhpArray.list(
      Array.from(sized(Number((to - from) / stride) + 1, machine), (_, at) => from + BigInt(at) * stride),
    );
  },
  array_map: withCallback(0, async ([callback, first, ...others], machine) => {
    const lists = [first, ...others].map((array) => expectArray(array).values());
    const keys = others.length === 0 ? expectArray(first).keys() : [];
    const result = new PhpArray();
    for (let index = 0; lists.some((list) => index < list.length); index++) {
      const value = await machine.callBack(
        callback,
        lists.map((list) => list[index] ?? null),
      );
      result.set(keys[index] ?? result.nextKey, value);
    }
    return result;
  }),
  array_filter: withCallback(1, async ([array, callback, mode], machine) => {
    const result = new PhpArray();
    for (const [key, value] of entriesOf(array)) {
      const args = mode === 2n ? [key] : mode === 1n ? [value, key] : [value];
      if (toBool(isAbsent(callback) ? value : await machine.callBack(callback, args))) result.set(key, value);
    }
    return result;
  }),
  array_reduce: withCallback(1, async ([array, callback, initial = null], machine) => {
    let carried = initial;
    for (const value of expectArray(array).values()) carried = await machine.callBack(callback, [carried, value]);
    return carried;
  }),
  array_push: withReference(0, (args) => {
    const array = expectArray(args[0]).copy();
    for (const value of args.slice(1)) array.push(value ?? null);
    args[0] = array;
    return BigInt(array.size);
  }),
  array_unshift: withReference(0, (args) => {
    args[0] = PhpArray.merged([...args.slice(1).map((value): Entry => [0n, value ?? null]), ...entriesOf(args[0])]);
    return BigInt(args[0].size);
  }),
  array_pop: withReference(0, (args) => {
    const entries = entriesOf(args[0]);
    args[0] = PhpArray.from(entries.slice(0, -1));
    return entries.at(-1)?.[1];
  }),
  array_shift: withReference(0, (args) => {
    const [first, ...rest] = entriesOf(args[0]);
    args[0] = PhpArray.merged(rest);
    return first?.[1];
  }),
  sort: sorting(1, 1, false),
  rsort: sorting(1, -1, false),
  asort: sorting(1, 1, true),
  arsort: sorting(1, -1, true),
  ksort: sorting(0, 1, true),
  krsort: sorting(0, -1, true),
  usort: sortingWithCallback(1, false),
  uasort: sortingWithCallback(1, true),
  uksort: sortingWithCallback(0, true),
  array_is_list: ([array]) => expectArray(array).isList(),
  array_splice: withReference(0, (args) => {
    const entries = entriesOf(args[0]);
    const [start, end] = sliceBounds(entries.length, args[1], args[2]);
    const added = args[3] instanceof PhpObject ? [args[3]] : toArray(args[3]).values();
    const after = entries.slice(Math.max(start, end));
    args[0] = PhpArray.merged([...entries.slice(0, start), ...added.map((value): Entry => [0n, value]), ...after]);
    return PhpArray.merged(entries.slice(start, end));
  }),
};
