import { splitQuery } from '../syntax/query-text';
import { fold } from '../text';
import type { Correction } from './spelling';

/** The query with its misspelt keywords replaced, and all else as it was typed. */
export function withCorrections(query: string, corrections: Correction[]): string {
  const correct = (word: string): string => corrections.find(({ typed }) => typed === fold(word))?.meant ?? word;
  return splitQuery(query)
    .filter(({ key }) => key === 'keywords')
    .reduceRight(
      (text, { value, end }) =>
        text.slice(0, end - value.length) +
        value.replace(/%[\da-f]{2}|[\p{L}\p{M}\p{N}_]+/giu, correct) +
        text.slice(end),
      query,
    );
}
