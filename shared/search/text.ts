const NON_ASCII_RUN = /[^\p{ASCII}]+/gu;
// Without the `u` flag this scan is several times faster, and it is made over every text that is searched.
const NON_ASCII = /[\u0080-\uffff]/;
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

/** Removes case and accents. Nothing but an accent combines with ASCII, so each other run is folded alone. */
export function fold(text: string): string {
  return (NON_ASCII.test(text) ? text.replace(NON_ASCII_RUN, foldRun) : text).toLowerCase();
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

/** Whether the character that covers this position is a letter, mark, number or underscore. */
function isWordAt(text: string, at: number): boolean {
  if (at < 0 || at >= text.length) return false;
  const unit = text.charCodeAt(at);
  if (unit < 128) return ((unit | 32) >= 97 && (unit | 32) <= 122) || (unit >= 48 && unit <= 57) || unit === 95;
  const point = text.codePointAt(at > 0 && isTrailSurrogate(unit) ? at - 1 : at) ?? 0;
  return WORD_CHARACTER.test(String.fromCodePoint(point));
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

const CLUSTER = /[\s\S][\p{M}\u1160-\u11ff]*/gu;

/** Turns spans of `fold(text)` into spans of `text`. */
export function unfoldSpans(text: string, spans: Span[]): Span[] {
  if (spans.length === 0 || !NON_ASCII.test(text)) return spans;
  const needed = Math.max(...spans.map(([, end]) => end));
  const origins: Span[] = [];
  for (const { 0: cluster, index } of text.matchAll(CLUSTER)) {
    const origin: Span = [index, index + cluster.length];
    for (let units = fold(cluster).length; units > 0; units--) origins.push(origin);
    if (origins.length >= needed) break;
  }
  return spans.map(([start, end]) => [origins[start]?.[0] ?? text.length, origins[end - 1]?.[1] ?? text.length]);
}
