import type { Matcher, RE2JS } from 're2js';
import { fromText, toText } from '../bytes';
import { beyond } from '../errors';
import type { Machine, NativeFunction, NativeFunctions } from '../machine';
import { withCallback, withReference, withVet } from '../native';
import { PhpArray, toArray, toIndex, toStr, type Value } from '../values';

// RE2 matches in linear time, so no pattern can hang the run. The price is no look-around and no back-references.

const CLOSING: Record<string, string> = { '(': ')', '[': ']', '{': '}', '<': '>' };
const MAX_PATTERN_LENGTH = 4096;

async function compile(pattern: string): Promise<{ regex: RE2JS; unicode: boolean; endMayBeNewline: boolean }> {
  const { RE2JS } = await import('re2js');
  const end = pattern.lastIndexOf(CLOSING[pattern.charAt(0)] ?? pattern.charAt(0));
  const modifiers = [...pattern.slice(end + 1)];
  const refusal = beyond(`the regular expression ${pattern.slice(0, 80)}`);
  if (end < 1 || end > MAX_PATTERN_LENGTH || modifiers.some((modifier) => !'imsuDU'.includes(modifier))) throw refusal;
  const unicode = modifiers.includes('u');
  const flags = modifiers.filter((modifier) => 'imsU'.includes(modifier)).join('');
  const source = (flags && `(?${flags})`) + pattern.slice(1, end);
  try {
    const endMayBeNewline = /(?<!\\)\$/.test(source) && !modifiers.includes('m') && !modifiers.includes('D');
    return { regex: RE2JS.compile(unicode ? toText(source) : source), unicode, endMayBeNewline };
  } catch {
    throw refusal;
  }
}

interface Match {
  /** The subject's bytes between the previous match and this one. */
  before: string;
  groups: PhpArray;
}

function groupsOf(matcher: Matcher, names: Record<string, number>, encode: (text: string) => string): PhpArray {
  const found = Array.from({ length: matcher.groupCount() + 1 }, (_, index) => matcher.group(index));
  const groups = new PhpArray();
  for (const [index, text] of found.slice(0, found.findLastIndex((group) => group !== null) + 1).entries()) {
    const name = Object.keys(names).find((key) => names[key] === index);
    if (name) groups.set(name, encode(text ?? ''));
    groups.set(BigInt(index), encode(text ?? ''));
  }
  return groups;
}

async function matchAll(
  pattern: Value | undefined,
  subject: string,
  most: number,
  machine: Machine,
): Promise<{ matches: Match[]; rest: string }> {
  const { regex, unicode, endMayBeNewline } = await compile(toStr(pattern));
  if (endMayBeNewline && subject.endsWith('\n')) throw beyond('a pattern with $ on text that ends with a line break');
  machine.budget.spend(20 + ((subject.length * regex.programSize()) >> 7));
  const encode = unicode ? fromText : String;
  const text = unicode ? toText(subject) : subject;
  const matcher = regex.matcher(text);
  const matches: Match[] = [];
  let end = 0;
  while (matches.length !== most && matcher.find()) {
    machine.budget.spend(2);
    matches.push({
      before: encode(text.slice(end, matcher.start())),
      groups: groupsOf(matcher, regex.namedGroups(), encode),
    });
    end = matcher.end();
  }
  return { matches, rest: encode(text.slice(end)) };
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
      const { matches, rest } = await matchAll(pattern, string, toIndex(limit), machine);
      string = '';
      for (const { before, groups } of matches) string += before + machine.budget.charge(await replacer(groups, index));
      string += rest;
    }
    results.set(key, string);
  }
  return subject instanceof PhpArray ? results : (results.get(0n) ?? null);
}

export const PATTERN_FUNCTIONS: NativeFunctions = {
  preg_match: withReference(
    2,
    patternFunction(3, async (args, machine) => {
      const [match] = (await matchAll(args[0], toStr(args[1]), 1, machine)).matches;
      args[2] = match?.groups ?? new PhpArray();
      return match ? 1n : 0n;
    }),
  ),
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
    if (toIndex(flags) > 1) throw beyond('a flag of preg_split() other than PREG_SPLIT_NO_EMPTY');
    const { matches, rest } = await matchAll(
      pattern,
      toStr(subject),
      toIndex(limit) > 0 ? toIndex(limit) - 1 : -1,
      machine,
    );
    return PhpArray.list(
      [...matches.map(({ before }) => before), rest].filter((part) => part !== '' || toIndex(flags) === 0),
    );
  }),
  preg_quote: ([string, delimiter]) =>
    toStr(string).replace(/\W/g, (mark) =>
      '.\\+*?[^]$(){}=!<>|:-#'.includes(mark) || mark === delimiter ? `\\${mark}` : mark,
    ),
};
