import { EXCERPT_LENGTH, excerpt, type Segment } from '../engine/excerpt';
import type { Wording } from '../plan/wording';
import { type Entry, TITLE_SLOT, valuesOf } from '../schema';
import { fold, type Span, unfoldSpans } from '../text';
import { WordQuery } from './word-query';

const MAX_MARKED = 100;

interface FoundWords {
  count: number;
  /** Only those that occur. */
  terms: { term: string; count: number }[];
  excerpt: Segment[];
}

/** Where to start so that as many different terms as can be are in one line. */
function richestStart(hits: { term: number; span: Span }[]): number {
  const variety = hits.map(({ span: [start] }, at) => {
    const following = hits.slice(at).filter(({ span }) => span[1] <= start + EXCERPT_LENGTH / 3);
    return new Set(following.map(({ term }) => term)).size;
  });
  return variety.indexOf(Math.max(...variety));
}

/** The query's words as one row has them, in any of their forms. */
export function findWords(entry: Entry, slots: number[], wording: Wording): FoundWords {
  const query = WordQuery.of(wording);
  const terms = query.terms.map(({ text }) => ({ term: text, count: 0 }));
  let shown: Segment[] = [];
  for (const slot of slots) {
    for (const value of valuesOf(entry[slot])) {
      const hits: { term: number; span: Span }[] = [];
      query.scan(fold(value ?? ''), (term, start, end) => {
        (terms[term] as { count: number }).count++;
        if (hits.length < MAX_MARKED) hits.push({ term, span: [start, end] });
      });
      if (!value || hits.length === 0 || shown.length > 0) continue;
      const spans = unfoldSpans(
        value,
        hits.map(({ span }) => span),
      );
      shown =
        slot === TITLE_SLOT
          ? excerpt(value, spans, EXCERPT_LENGTH, EXCERPT_LENGTH / 2)
          : excerpt(value, spans, EXCERPT_LENGTH, undefined, spans[richestStart(hits)]?.[0]);
    }
  }
  return {
    count: terms.reduce((sum, { count }) => sum + count, 0),
    terms: terms.filter(({ count }) => count > 0),
    // The part of a hyphenated word is a word here.
    excerpt: shown.map((segment) => (segment.hit ? { ...segment, hit: 'word' } : segment)),
  };
}
