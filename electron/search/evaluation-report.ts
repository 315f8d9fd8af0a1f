import { countOf } from '@shared/base/format';
import type { Evaluation, Params, Ranking } from '@shared/contract/search';
import { MEASURES, type Measures } from '@shared/search/tuning/measures';
import { queryAsText } from '@shared/search/tuning/ratings';

const QUERY_WIDTH = 80;

export interface JudgedQuery extends Ranking {
  query: string;
}

/** A query that nothing can be said of comes last. */
export function worstFirst({ queries }: Evaluation): JudgedQuery[] {
  const quality = ({ measures }: Ranking): number => measures?.ndcg ?? 2;
  return queries
    .flatMap(({ query, rankings }) => rankings.map((ranking) => ({ query: queryAsText(query), ...ranking })))
    .sort((a, b) => quality(a) - quality(b));
}

/** What `tablesmith evaluate --json` prints. Scripts depend on this shape. */
export function evaluationJson(overall: Measures, judged: JudgedQuery[], settings: Params, passed: boolean): object {
  const queries = judged.map(({ query, measures, total, refusal, top, missed = [] }) => ({
    query,
    ...(measures ?? { ndcg: null, precision: null, reciprocalRank: null }),
    total,
    refusal,
    ids: top.map(({ id }) => id),
    missed: missed.map(({ id, rating, rank = null }) => ({ id, rating, rank })),
  }));
  return { ...overall, passed, settings, queries };
}

export function evaluationText(overall: Measures, judged: JudgedQuery[], listed: number): string {
  const measured = judged.filter(({ measures }) => measures);
  const counted = (count: number, what: string): string[] => (count > 0 ? [`${count} ${what}`] : []);
  const tally = [
    countOf(measured.length, 'query', 'queries'),
    ...counted(measured.filter(({ total, refusal }) => total === 0 && !refusal).length, 'found nothing'),
    ...counted(measured.filter(({ refusal }) => refusal).length, 'refused'),
    ...counted(judged.length - measured.length, 'more without a rating above 0'),
  ];
  const worst = measured.slice(0, listed).map(({ query, measures, total, missed = [] }) => {
    const text = query.replace(/\p{Cc}+/gu, ' ');
    const cells = [measures?.ndcg.toFixed(3), total, missed.length].map((cell) => String(cell).padStart(7));
    return `${cells.join('  ')}  ${text.length > QUERY_WIDTH ? `${text.slice(0, QUERY_WIDTH - 1)}…` : text}`;
  });
  const lines = [
    ...MEASURES.map(({ key, label }) => `${label.padEnd(17)}${overall[key].toFixed(3)}`),
    tally.join(', '),
    ...(worst.length > 0 ? ['', 'nDCG@10  Matches   Missed  Query, worst first', ...worst] : []),
  ];
  return `${lines.join('\n')}\n`;
}
