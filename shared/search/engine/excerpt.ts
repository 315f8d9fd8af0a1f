import { isWholeWord, type Span } from '../text';

/** A piece of text to show. It is a match when `hit` is set. */
export interface Segment {
  text: string;
  hit?: 'word' | 'inside-word';
}

export const EXCERPT_LENGTH = 220;
/** Little enough that the match shows in one line. */
const LEAD = 36;

function wordStart(text: string, at: number, limit: number): number {
  if (at <= 0) return 0;
  const space = text.indexOf(' ', at);
  if (space >= 0 && space < limit) return space + 1;
  return (text.codePointAt(at - 1) ?? 0) > 0xffff ? at - 1 : at;
}

/** Up to about `length` characters around the first match, or the one at `focus`, cut into matches and the text between. */
export function excerpt(text: string, spans: Span[], length: number, lead = LEAD, focus?: number): Segment[] {
  const sorted = spans.toSorted((a, b) => a[0] - b[0]);
  const first = focus ?? sorted[0]?.[0] ?? 0;
  const start = first < lead * 1.5 ? 0 : wordStart(text, first - lead, first);
  const end = start + length >= text.length ? text.length : wordStart(text, start + length, start + length + 20);
  const segments: Segment[] = start > 0 ? [{ text: '… ' }] : [];
  let at = start;
  for (const [from, to] of sorted) {
    if (from >= end) break;
    if (to <= at) continue;
    if (from > at) segments.push({ text: text.slice(at, from) });
    segments.push({
      text: text.slice(Math.max(from, at), to),
      hit: isWholeWord(text, from, to) ? 'word' : 'inside-word',
    });
    at = to;
  }
  if (at < end) segments.push({ text: text.slice(at, end) });
  return Math.max(at, end) < text.length ? [...segments, { text: '…' }] : segments;
}

export function plainOf(segments: Segment[]): string {
  return segments.map(({ text }) => text).join('');
}
