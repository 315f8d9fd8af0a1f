import { AppError } from '../../base/error';

/** What a visitor sends, and the site builder's fixed settings. */
export interface Search {
  query: string;
  params: Record<string, string>;
}

/** One `key=value`. The value keeps its escapes, since an escaped `+` or `-` is not syntax. */
export interface Pair {
  key: string;
  value: string;
}

/** A pair and where it stands in the text. A part without `=` has no `equals`. */
export interface Part extends Pair {
  start: number;
  end: number;
  equals?: number;
}

export const MAX_QUERY_LENGTH = 4000;

export function tooLong(what: string, size: number, limit: number, unit: string): AppError {
  const message = `${what} ${size.toLocaleString('en-GB')} ${unit}; the limit is ${limit.toLocaleString('en-GB')}.`;
  return new AppError('query-too-long', message, { hint: 'Shorten it, or split it into several searches.' });
}

export function checkLength({ query, params }: Search, longest = MAX_QUERY_LENGTH): void {
  if (query.length > longest) throw tooLong('The query has', query.length, longest, 'characters');
  const size = Object.entries(params).flat().join('').length;
  if (size > MAX_QUERY_LENGTH) throw tooLong('The fixed settings have', size, MAX_QUERY_LENGTH, 'characters');
}

/** Half a surrogate pair could be sent to no server, and written into no URL. */
function wellFormed(text: string): string {
  return text.replace(/\p{Cs}/gu, '\ufffd');
}

/** Decodes percent escapes. A broken one, such as `50%`, stays as typed. */
export function decode(text: string): string {
  return wellFormed(text).replace(
    /%[0-7][\da-f]|%[cd][\da-f]%[\da-f]{2}|%e[\da-f](?:%[89ab][\da-f]){2}|%f[0-4](?:%[89ab][\da-f]){3}/gi,
    (sequence) => {
      try {
        return decodeURIComponent(sequence);
      } catch {
        return sequence;
      }
    },
  );
}

/** The three escapes that a browser adds by itself, and that therefore still count as syntax. */
export function decodeSyntax(text: string): string {
  return wellFormed(text).replace(/%(?:22|20|7c)/gi, decodeURIComponent);
}

export function normaliseKey(key: string): string {
  return decode(key).trim().toLowerCase().replace(/\[\]$/, '');
}

const URL_PREFIX = /(?:^\s*|\/)search[&?]/;
// `&&` joins terms, unless a new `name=` follows it.
const SEPARATOR_OR_GROUP = /&&(?=[\p{L}\p{N}_@:%[\]-]+=)|(&&)|&/gu;

export function isSearchUrl(text: string): boolean {
  return URL_PREFIX.test(text);
}

/** Text with no `=` at all is taken as keywords, as in any search box. */
export function isBareKeywords(text: string): boolean {
  return !text.includes('=') && !isSearchUrl(text);
}

export function splitQuery(text: string): Part[] {
  if (isBareKeywords(text)) return [{ key: 'keywords', value: text, start: 0, end: text.length, equals: -1 }];
  const prefix = URL_PREFIX.exec(text);
  const first = prefix ? prefix.index + prefix[0].length : 0;
  const body = prefix ? text.slice(first).trimEnd().replace(/\/$/, '') : text;
  const parts: Part[] = [];
  let from = 0;
  const close = (to: number): void => {
    const piece = body.slice(from, to);
    const at = piece.indexOf('=');
    const place = { start: first + from, end: first + to };
    if (at < 0) parts.push({ key: normaliseKey(piece), value: '', ...place });
    else
      parts.push({
        key: normaliseKey(piece.slice(0, at)),
        value: piece.slice(at + 1),
        equals: place.start + at,
        ...place,
      });
  };
  for (const match of body.matchAll(SEPARATOR_OR_GROUP)) {
    if (match[1]) continue;
    close(match.index);
    from = match.index + match[0].length;
  }
  close(body.length);
  return prefix ? parts : withLeadingKeywords(text, parts);
}

/** In `kite&where=any`, what stands before the first key is the keywords. */
function withLeadingKeywords(text: string, parts: Part[]): Part[] {
  const firstKey = parts.findIndex(({ equals }) => equals !== undefined);
  const end = parts[firstKey - 1]?.end ?? 0;
  const value = text.slice(0, end);
  if (!/[^\s&]/.test(value) || parts.some(({ key, value }) => key === 'keywords' && value !== '')) return parts;
  return [{ key: 'keywords', value, start: 0, end, equals: -1 }, ...parts.slice(firstKey)];
}

/** Escapes each `&` that would end a value, and leaves the `&&` that joins terms. */
function protectValue(value: string): string {
  return value.replace(SEPARATOR_OR_GROUP, (found, group) => group ?? found.replaceAll('&', '%26'));
}

export function joinQuery(pairs: Pair[]): string {
  return pairs.map(({ key, value }) => `${key}=${protectValue(value)}`).join('&');
}

/** The pairs of a query that say something, without any URL around them. */
export function queryPairs(text: string): Pair[] {
  return splitQuery(text)
    .filter(({ value }) => value.trim() !== '')
    .map(({ key, value }) => ({ key, value }));
}
