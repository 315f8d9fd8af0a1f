export const DEPTH = 10;
export const MAX_RATING = 3;
export const MAX_QUERIES = 5000;
/** Precision and reciprocal rank count a result as relevant from this rating up. */
export const RELEVANT_FROM = 2;

export interface Measures {
  ndcg: number;
  precision: number;
  reciprocalRank: number;
}

export const MEASURES: { key: keyof Measures; label: string; about: string }[] = [
  { key: 'ndcg', label: 'nDCG@10', about: 'How close the top ten is to the best order' },
  { key: 'precision', label: 'Precision@10', about: 'The share of the top ten rated 2 or 3' },
  { key: 'reciprocalRank', label: 'Reciprocal rank', about: '1 ÷ the place of the first row rated 2 or 3' },
];

function discountedGain(ratings: number[]): number {
  return ratings.slice(0, DEPTH).reduce((sum, rating, place) => sum + (2 ** rating - 1) / Math.log2(place + 2), 0);
}

/**
 * Judges a ranking by the ratings of its results, in order, with 0 for an unrated one.
 * `known` is every rating given for the query. Null when none is above 0, as no order is then better than another.
 */
export function measure(ranked: number[], known: number[]): Measures | null {
  const ideal = discountedGain(known.toSorted((a, b) => b - a));
  if (ideal === 0) return null;
  const top = ranked.slice(0, DEPTH);
  const first = top.findIndex((rating) => rating >= RELEVANT_FROM);
  return {
    ndcg: discountedGain(top) / ideal,
    precision: top.filter((rating) => rating >= RELEVANT_FROM).length / DEPTH,
    reciprocalRank: first < 0 ? 0 : 1 / (first + 1),
  };
}

export function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function overall(perQuery: (Measures | null)[]): Measures | null {
  const judged = perQuery.filter((measures) => measures !== null);
  if (judged.length === 0) return null;
  const average = (key: keyof Measures): number => mean(judged.map((measures) => measures[key]));
  return { ndcg: average('ndcg'), precision: average('precision'), reciprocalRank: average('reciprocalRank') };
}
