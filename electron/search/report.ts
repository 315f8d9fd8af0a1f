import type { ResultPage } from '@shared/contract/search';
import type { Breakdown } from '@shared/search/engine/breakdown';
import { plainOf } from '@shared/search/engine/excerpt';
import { formatNumber, roundScore } from '@shared/search/values';
import type { TermBreakdown } from '@shared/search/words/score';

/** What `tablesmith search --json` prints. Scripts depend on this shape. */
export function jsonReport({ rows, total, scored, warnings, words }: ResultPage): object {
  const idOf = (id: string): number | string =>
    Number.isSafeInteger(Number(id)) && String(Number(id)) === id ? Number(id) : id;
  const scores = rows.flatMap(({ id, score, breakdown, termBreakdown }): object => {
    if (termBreakdown) {
      const fields = termBreakdown.fields.map(({ excerpt, ...field }) => field);
      return { id: idOf(id), score, breakdown: { ...termBreakdown, fields } };
    }
    if (!breakdown) return [];
    const { fields, base, proximity, multiplier } = breakdown;
    const counts = Object.fromEntries(fields.map(({ name, count }) => [name, count]));
    const factors = { base: roundScore(base), proximity: roundScore(proximity), multiplier: roundScore(multiplier) };
    return {
      id: idOf(id),
      score,
      counts,
      ...factors,
      breakdown: { ...breakdown, fields: fields.map(({ excerpt, ...field }) => field) },
    };
  });
  const codes = [...new Set(warnings.map(({ code }) => code))].sort();
  return {
    ids: rows.map(({ id }) => idOf(id)),
    total,
    ...(scored && { scores }),
    warnings: codes,
    ...(words && { words }),
  };
}

function arithmetic({ fields, proximity, multiplier }: Breakdown): string {
  const points = fields
    .filter(({ count }) => count > 0)
    .map(({ name, count, weight }) => `${name} ${count}×${formatNumber(weight)}`);
  const factors = Object.entries({ proximity, multiplier })
    .filter(([, factor]) => factor !== 1)
    .map(([name, factor]) => ` × ${name} ${formatNumber(roundScore(factor))}`);
  return points.length > 0 ? `(${points.join(' + ')})${factors.join('')}` : '';
}

function fieldSums({ fields }: TermBreakdown): string {
  const earned = fields.filter(({ points }) => points !== 0);
  const sums = earned.map(({ name, points }) => `${name} ${formatNumber(Number(points.toFixed(3)))}`);
  return sums.length > 0 ? `(${sums.join(' + ')})` : '';
}

/** What a person should know of how their words were read. */
export function wordNotes({ words }: ResultPage): string[] {
  return [
    ...(words?.corrections ?? []).map(({ typed, meant }) => `No row has “${typed}”. Did you mean “${meant}”?`),
    ...(words?.predicted ? ['Not every weighted field has a FULLTEXT index, so these scores are predicted.'] : []),
  ];
}

export function textReport({ rows }: ResultPage): string {
  const table = rows.map(({ rank, score, id, title, breakdown, termBreakdown }) => {
    const sums = breakdown ? arithmetic(breakdown) : termBreakdown && fieldSums(termBreakdown);
    const numbers = [`${rank}.`, ...(score === undefined ? [] : [formatNumber(score)]), `#${id}`];
    // A row's text must not be able to move the cursor or start a line of its own.
    return [...numbers, plainOf(title), sums ?? ''].map((cell) => cell.replace(/\p{Cc}+/gu, ' '));
  });
  const widths = (table[0] ?? []).map((_, at) =>
    table.reduce((widest, cells) => Math.max(widest, cells[at]?.length ?? 0), 0),
  );
  const pad = (cell: string, at: number): string =>
    at < widths.length - 2 ? cell.padStart(widths[at] ?? 0) : cell.padEnd(Math.min(widths[at] ?? 0, 60));
  return table.map((cells) => `${cells.map(pad).join('  ').trimEnd()}\n`).join('');
}
