import { fromBytes } from '../bytes';
import { phpError } from '../errors';
import type { Machine, NativeFunction, NativeFunctions } from '../machine';
import { withReference } from '../native';
import { expectArray, PhpArray, toBool, toIndex, toInt, toStr } from '../values';

// Files make tokens and passwords with these, so all of them draw on the system's secure source.

export function randomBytes(length: number, { budget }: Machine): string {
  if (length < 1) throw phpError('At least one random byte must be asked for.');
  budget.expect(length);
  budget.spend(length >> 4);
  const bytes = new Uint8Array(length);
  for (let at = 0; at < length; at += 65_536) crypto.getRandomValues(bytes.subarray(at, at + 65_536));
  return fromBytes(bytes);
}

function between(least: bigint, most: bigint): bigint {
  if (most < least) throw phpError('The greatest random number is below the least.');
  const [high = 0n, low = 0n] = crypto.getRandomValues(new BigUint64Array(2));
  return least + (((high << 64n) | low) % (most - least + 1n));
}

export function randomBelow(count: number): number {
  return Number(between(0n, BigInt(count - 1)));
}

function shuffled<T>(items: T[], { budget }: Machine): T[] {
  budget.spend(items.length * 2);
  for (let at = items.length - 1; at > 0; at--) {
    const other = randomBelow(at + 1);
    [items[at], items[other]] = [items[other] as T, items[at] as T];
  }
  return items;
}

const RAND_MAX = 2147483647n;
const inRange: NativeFunction = ([least = 0n, most = RAND_MAX]) => between(toInt(least), toInt(most));
let lastUnique = 0;

export const CHANCE_FUNCTIONS: NativeFunctions = {
  rand: ([a = 0n, b = RAND_MAX], machine) => inRange(toInt(a) > toInt(b) ? [b, a] : [a, b], machine),
  mt_rand: inRange,
  random_int: inRange,
  getrandmax: () => RAND_MAX,
  mt_getrandmax: () => RAND_MAX,
  random_bytes: ([length], machine) => randomBytes(toIndex(length), machine),
  openssl_random_pseudo_bytes: ([length], machine) => randomBytes(toIndex(length), machine),
  uniqid: ([prefix, longer]) => {
    lastUnique = Math.max(lastUnique + 1, Date.now() * 1000);
    const time = Math.floor(lastUnique / 1e6).toString(16) + (lastUnique % 1e6).toString(16).padStart(5, '0');
    return toStr(prefix) + time + (toBool(longer) ? (randomBelow(1e9) / 1e8).toFixed(8) : '');
  },
  shuffle: withReference(0, (args, machine) => {
    args[0] = PhpArray.list(shuffled(expectArray(args[0]).values(), machine));
    return true;
  }),
  str_shuffle: ([text], machine) => shuffled([...toStr(text)], machine).join(''),
  array_rand: ([array, count = 1n], machine) => {
    const keys = expectArray(array).keys();
    if (toIndex(count) < 1 || toIndex(count) > keys.length) throw phpError('array_rand() is asked for too many keys.');
    if (toIndex(count) === 1) return keys[randomBelow(keys.length)];
    const chosen = new Set(shuffled([...keys], machine).slice(0, toIndex(count)));
    return PhpArray.list(keys.filter((key) => chosen.has(key)));
  },
};
