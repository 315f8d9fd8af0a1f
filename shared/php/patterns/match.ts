import type { RE2JS } from 're2js';
import { fromText, toText } from '../bytes';
import { beyond } from '../errors';
import type { Machine } from '../machine';
import { Backtracker } from './backtracker';

// RE2 matches in linear time, so it runs every pattern that it reads as PHP does. The rest need backtracking.

const CLOSING: Record<string, string> = { '(': ')', '[': ']', '{': '}', '<': '>' };
const MAX_PATTERN_LENGTH = 4096;
const MAX_CACHED = 200;

interface Pattern {
  unicode: boolean;
  linear?: RE2JS;
  backtracker?: Backtracker;
  /** It has a `$` that PHP also matches before a last line break, and RE2 does not. */
  endMayBeNewline: boolean;
}

function unlessRefused<T>(make: () => T): T | undefined {
  try {
    return make();
  } catch {
    return undefined;
  }
}

const cache = new Map<string, Pattern>();

export async function compile(text: string): Promise<Pattern> {
  const known = cache.get(text);
  if (known) return known;
  const { RE2JS } = await import('re2js');
  const end = text.lastIndexOf(CLOSING[text.charAt(0)] ?? text.charAt(0));
  const flags = text.slice(end + 1).replaceAll('S', '');
  const refusal = beyond(`the regular expression ${text.slice(0, 80)}`);
  if (end < 1 || end > MAX_PATTERN_LENGTH || /[^imsxuDU]/.test(flags)) throw refusal;
  const unicode = flags.includes('u');
  const source = unicode ? toText(text.slice(1, end)) : text.slice(1, end);
  const backtracker = unlessRefused(() => new Backtracker(source, flags));
  // With /u, PHP's \w and its kin take in every script. Its \v is any line break, and ^ shuns the very end.
  const differs = /\\v/.test(source) || (unicode && /\\[wdsb]/i.test(source)) || flags.includes('m');
  const inline = flags.replace(/[uD]/g, '');
  const linear =
    differs && backtracker ? undefined : unlessRefused(() => RE2JS.compile((inline && `(?${inline})`) + source));
  if (!linear && !backtracker) throw refusal;
  const pattern = { unicode, linear, backtracker, endMayBeNewline: /(?<!\\)\$/.test(source) && !/[mD]/.test(flags) };
  if (cache.size >= MAX_CACHED) cache.clear();
  cache.set(text, pattern);
  return pattern;
}

interface Match {
  /** The subject's bytes between the previous match and this one. */
  before: string;
  /** `undefined` for a group that took no part. */
  groups: (string | undefined)[];
}

export interface Matches {
  matches: Match[];
  rest: string;
  names: Record<string, number>;
  groupCount: number;
}

function* linearMatches(regex: RE2JS, text: string, { budget }: Machine): Generator<number[]> {
  budget.spend((text.length * regex.programSize()) >> 7);
  const matcher = regex.matcher(text);
  const groups = Array.from({ length: regex.groupCount() + 1 }, (_, index) => index);
  while (matcher.find()) yield groups.flatMap((group) => [matcher.start(group), matcher.end(group)]);
}

/** Up to `most` matches, or all of them if that is negative. */
export async function matchAll(text: string, subject: string, most: number, machine: Machine): Promise<Matches> {
  const { unicode, linear, backtracker, endMayBeNewline } = await compile(text);
  machine.budget.spend(20);
  const decoded = unicode ? toText(subject) : subject;
  if (unicode && fromText(decoded) !== subject) throw beyond('a pattern with /u on text that is not UTF-8');
  const regex = endMayBeNewline && subject.endsWith('\n') ? undefined : linear;
  const characters = unicode && !regex ? [...decoded] : decoded;
  const found = regex ? linearMatches(regex, decoded, machine) : backtracker?.matches(characters, machine);
  if (!found) throw beyond('a pattern with $ on text that ends with a line break');
  const cut = (start?: number, end?: number): string => {
    const part = [characters.slice(start, end)].flat().join('');
    return unicode ? fromText(part) : part;
  };
  const groupCount = regex?.groupCount() ?? backtracker?.syntax.groupCount ?? 0;
  const matches: Match[] = [];
  let end = 0;
  for await (const bounds of most === 0 ? [] : found) {
    machine.budget.spend(2 + (groupCount >> 2));
    const groups = Array.from({ length: groupCount + 1 }, (_, index) =>
      bounds[2 * index + 1] === -1 ? undefined : cut(bounds[2 * index], bounds[2 * index + 1]),
    );
    matches.push({ before: cut(end, bounds[0]), groups });
    end = bounds[1] ?? end;
    if (matches.length === most) break;
  }
  return { matches, rest: cut(end), groupCount, names: regex?.namedGroups() ?? backtracker?.syntax.names ?? {} };
}
