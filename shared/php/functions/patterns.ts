import { beyond } from '../errors';
import type { Machine, NativeFunction, NativeFunctions } from '../machine';
import { withCallback, withReference, withVet } from '../native';
import { compile, type Matches, matchAll } from '../patterns/match';
import { expectArray, PhpArray, toArray, toIndex, toStr, type Value } from '../values';

export const PATTERN_FLAGS = {
  PREG_SPLIT_NO_EMPTY: 1,
  PREG_SPLIT_DELIM_CAPTURE: 2,
  PREG_PATTERN_ORDER: 1,
  PREG_SET_ORDER: 2,
  PREG_GREP_INVERT: 1,
};

/** A value for each group, under its number and any name. */
function byGroup(values: Value[], { names }: Matches): PhpArray {
  const groups = new PhpArray();
  for (const [index, value] of values.entries()) {
    const name = Object.keys(names).find((key) => names[key] === index);
    if (name) groups.set(name, value);
    groups.set(BigInt(index), value);
  }
  return groups;
}

/** PHP leaves off the last groups if they took no part. */
function taken(groups: (string | undefined)[]): string[] {
  return groups.slice(0, groups.findLastIndex((group) => group !== undefined) + 1).map((group) => group ?? '');
}

function knownFlags(flags: Value | undefined): number {
  if (toIndex(flags) & ~3) throw beyond('that flag of a preg function');
  return toIndex(flags);
}

function patternFunction(mostArguments: number, native: NativeFunction): NativeFunction {
  return withVet(async (args) => {
    if (args.length > mostArguments) throw beyond('the further arguments of a preg function');
    for (const pattern of toArray(args[0]).values()) await compile(toStr(pattern));
  }, native);
}

type Replacer = (groups: PhpArray, patternIndex: number) => string | Promise<string>;

async function replaceIn(args: (Value | undefined)[], machine: Machine, replacer: Replacer): Promise<Value> {
  const [patterns, , subject, limit = -1n] = args;
  const results = new PhpArray();
  for (const [key, value] of toArray(subject ?? '').entries) {
    let string = toStr(value);
    for (const [index, pattern] of toArray(patterns).values().entries()) {
      const found = await matchAll(toStr(pattern), string, toIndex(limit), machine);
      string = '';
      for (const { before, groups } of found.matches) {
        string += before + machine.budget.charge(await replacer(byGroup(taken(groups), found), index));
      }
      string += found.rest;
    }
    results.set(key, string);
  }
  return subject instanceof PhpArray ? results : (results.get(0n) ?? null);
}

export const PATTERN_FUNCTIONS: NativeFunctions = {
  preg_match: withReference(
    2,
    patternFunction(3, async (args, machine) => {
      const found = await matchAll(toStr(args[0]), toStr(args[1]), 1, machine);
      args[2] = byGroup(taken(found.matches[0]?.groups ?? []), found);
      return BigInt(found.matches.length);
    }),
  ),
  preg_match_all: withReference(
    2,
    patternFunction(4, async (args, machine) => {
      const found = await matchAll(toStr(args[0]), toStr(args[1]), -1, machine);
      const column = (_: unknown, index: number): Value =>
        PhpArray.list(found.matches.map(({ groups }) => groups[index] ?? ''));
      args[2] =
        knownFlags(args[3]) === PATTERN_FLAGS.PREG_SET_ORDER
          ? PhpArray.list(found.matches.map(({ groups }) => byGroup(taken(groups), found)))
          : byGroup(Array.from({ length: found.groupCount + 1 }, column), found);
      return BigInt(found.matches.length);
    }),
  ),
  preg_grep: patternFunction(3, async ([pattern, array, flags], machine) => {
    const kept = new PhpArray();
    for (const [key, value] of expectArray(array).entries) {
      const { matches } = await matchAll(toStr(pattern), toStr(value), 1, machine);
      if (matches.length !== knownFlags(flags)) kept.set(key, value);
    }
    return kept;
  }),
  preg_replace: patternFunction(4, (args, machine) =>
    replaceIn(args, machine, (groups, index) =>
      toStr(args[1] instanceof PhpArray ? args[1].values()[index] : args[1]).replace(
        /\\([\\$])|[\\$](\d{1,2})|\$\{(\d{1,2})\}/g,
        (_, escaped?: string, plain?: string, braced?: string) =>
          escaped ?? machine.budget.charge(toStr(groups.get(BigInt(plain ?? braced ?? 0)))),
      ),
    ),
  ),
  preg_replace_callback: withCallback(
    1,
    patternFunction(4, (args, machine) =>
      replaceIn(args, machine, async (groups) => toStr(await machine.callBack(args[1], [groups]))),
    ),
  ),
  preg_split: patternFunction(4, async ([pattern, subject, limit, flags], machine) => {
    const keeps = (part: string): boolean => part !== '' || !(knownFlags(flags) & PATTERN_FLAGS.PREG_SPLIT_NO_EMPTY);
    const { matches, rest } = await matchAll(toStr(pattern), toStr(subject), -1, machine);
    const parts: string[] = [];
    let [left, tail] = [toIndex(limit) > 0 ? toIndex(limit) : Number.POSITIVE_INFINITY, ''];
    for (const { before, groups } of matches) {
      if (left <= 1) {
        tail += before + groups[0];
        continue;
      }
      if (keeps(before)) left--;
      parts.push(before, ...(knownFlags(flags) & PATTERN_FLAGS.PREG_SPLIT_DELIM_CAPTURE ? taken(groups).slice(1) : []));
    }
    return PhpArray.list([...parts, tail + rest].filter(keeps));
  }),
  preg_quote: ([string, delimiter]) =>
    toStr(string).replace(/\W/g, (mark) =>
      '.\\+*?[^]$(){}=!<>|:-#'.includes(mark) || mark === delimiter ? `\\${mark}` : mark,
    ),
};
