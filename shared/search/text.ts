const NON_ASCII_RUN = /[\u0080-\uffff]+/g;
const NON_ASCII = /[\u0080-\uffff]/;
const HYPHEN = 45;
const WORD_CHARACTER = /[\p{L}\p{M}\p{N}_]/u;

/** What `-exact` ignores at both ends of a value. */
export const TRIMMED = ' \t\n\r\u00a0';

const foldedRuns = new Map<string, string>();

function foldRun(run: string): string {
  let folded = foldedRuns.get(run);
  if (folded === undefined) {
    folded = run
      .normalize('NFD')
      .replace(/[\u0300-\u036f]/g, '')
      .normalize('NFC')
      .toLowerCase()
      .replaceAll('ς', 'σ');
    if (foldedRuns.size > 50_000) foldedRuns.clear();
    // Longer keys are slices, which would keep the whole text alive.
    if (run.length < 13) foldedRuns.set(run, folded);
  }
  return folded;
}

export function isAscii(text: string): boolean {
  return !NON_ASCII.test(text);
}

/** Removes case and accents. Nothing but an accent combines with ASCII, so each other run is folded alone. */
export function fold(text: string): string {
  return (isAscii(text) ? text : text.replace(NON_ASCII_RUN, foldRun)).toLowerCase();
}

export function trim(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && TRIMMED.includes(text.charAt(start))) start++;
  while (end > start && TRIMMED.includes(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}

function isTrailSurrogate(unit: number): boolean {
  return (unit & 0xfc00) === 0xdc00;
}

/** For each UTF-16 unit met so far: 1 if it is a word character, and -1 if not. */
const wordUnits = new Int8Array(0x10000);

function lookUpWord(text: string, at: number): boolean {
  const unit = text.charCodeAt(at);
  const point = text.codePointAt(at > 0 && isTrailSurrogate(unit) ? at - 1 : at) ?? 0;
  const isWord = WORD_CHARACTER.test(String.fromCodePoint(point));
  if ((unit & 0xf800) !== 0xd800) wordUnits[unit] = isWord ? 1 : -1;
  return isWord;
}

/** Whether the character that covers this position is a letter, mark, number or underscore. */
export function isWordAt(text: string, at: number): boolean {
  if (at < 0 || at >= text.length) return false;
  const known = wordUnits[text.charCodeAt(at)];
  return known === 0 ? lookUpWord(text, at) : known === 1;
}

/**
 * Where the token that starts here ends, which is here if there is none. A token runs on over inner hyphens,
 * so a whole-word match of a term that is one token is exactly an equal token.
 */
export function tokenEnd(text: string, start: number): number {
  let at = start;
  while (
    isWordAt(text, at) ||
    (at > start && at < text.length && text.charCodeAt(at) === HYPHEN && isWordAt(text, at + 1))
  )
    at++;
  return at;
}

function touchesWord(text: string, at: number, outwards: 1 | -1): boolean {
  return isWordAt(text, at) || (text[at] === '-' && isWordAt(text, at + outwards));
}

export function isWholeWord(text: string, start: number, end: number): boolean {
  return !touchesWord(text, start - 1, -1) && !touchesWord(text, end, 1);
}

export function nextOccurrence(text: string, term: string, whole: boolean, from = 0): number {
  let at = text.indexOf(term, from);
  while (whole && at >= 0 && !isWholeWord(text, at, at + term.length)) {
    at = text.indexOf(term, at + 1);
  }
  return at;
}

/** Where a term starts, left to right and without overlap. */
export function occurrences(text: string, term: string, whole: boolean): number[] {
  const starts: number[] = [];
  for (let at = nextOccurrence(text, term, whole); at >= 0; at = nextOccurrence(text, term, whole, at + term.length)) {
    starts.push(at);
  }
  return starts;
}

export function hasSurrogates(text: string): boolean {
  return /[\ud800-\udfff]/.test(text);
}

export function codePointsBetween(text: string, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) if (!isTrailSurrogate(text.charCodeAt(at))) count++;
  return count;
}

/** Unlike `<`, which compares UTF-16 units and so puts emoji before the last letters of the basic plane. */
export function compareCodePoints(a: string, b: string): number {
  if (a === b) return 0;
  let at = 0;
  while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

export type Span = [start: number, end: number];

const MAY_CHANGE_LENGTH = /[\p{M}\u1100-\u11ff]/u;
const CLUSTER = /[\s\S][\p{M}\u1160-\u11ff]*/gu;

/** Turns spans of `fold(text)` into spans of `text`. */
export function unfoldSpans(text: string, spans: Span[]): Span[] {
  if (spans.length === 0 || isAscii(text)) return spans;
  if (!MAY_CHANGE_LENGTH.test(text) && fold(text).length === text.length) return spans;
  const needed = Math.max(...spans.map(([, end]) => end));
  const origins: Span[] = [];
  for (const { 0: cluster, index } of text.matchAll(CLUSTER)) {
    const origin: Span = [index, index + cluster.length];
    for (let units = fold(cluster).length; units > 0; units--) origins.push(origin);
    if (origins.length >= needed) break;
  }
  return spans.map(([start, end]) => [origins[start]?.[0] ?? text.length, origins[end - 1]?.[1] ?? text.length]);
}
