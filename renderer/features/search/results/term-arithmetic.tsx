import { countOf, formatCount } from '@shared/base/format';
import type { SearchSchema } from '@shared/search/schema';
import type { TermBreakdown, TermField, TermLine } from '@shared/search/words/score';
import type { ReactNode } from 'react';
import classes from './arithmetic.module.css';
import { formatScore } from './pieces';
import { brief, Excerpts, FieldName, Line, type LineProps } from './sums';

const MOST_NAMED = 4;
const KINDS = { word: '', phrase: ' in order', near: ' near' };

function termLine(line: TermLine, weight: number, { ranker, total }: TermBreakdown): LineProps {
  const { kind, text, count, each, rarity, rowsWith, repeats, share, points } = line;
  const factors = [
    `${count} × weight ${formatScore(weight)}`,
    ranker === 'bm25' && `${brief(each)} each`,
    `rarity ${brief(rarity)} (in ${formatCount(rowsWith)} of ${formatCount(total)} rows)`,
    repeats > 1 && `${repeats} times in the query`,
    kind !== 'word' && `nearness ${brief(share)}`,
  ];
  return { name: `“${text}”${KINDS[kind]}`, working: factors.filter(Boolean).join(' × '), result: brief(points) };
}

function fieldWorking({ words, weight, relevance, length }: TermField, { damping }: TermBreakdown): string {
  const named = words.slice(0, MOST_NAMED).map(({ term, count }) => (count > 1 ? `${term} ×${count}` : term));
  const found = named.join(', ') + (words.length > MOST_NAMED ? ` and ${words.length - MOST_NAMED} more` : '');
  if (relevance) return `MATCH ${brief(relevance)} × weight ${formatScore(weight)}${found && `, for ${found}`}`;
  return damping ? `${found}, in ${countOf(length, 'character')}` : `${found}, at weight ${formatScore(weight)}`;
}

function lengthLines({ fields }: TermBreakdown, damping: NonNullable<TermBreakdown['damping']>): LineProps[] {
  const { k1, b, averageWeight, length, averageLength, damper } = damping;
  return [
    {
      name: 'length',
      working: fields.map((field) => `${formatScore(field.weight)} × ${formatCount(field.length)}`).join(' + '),
      result: formatScore(length, 1),
    },
    {
      name: 'damper',
      working: `k1 ${k1} × average weight ${brief(averageWeight)} × (1 − b + b × ${formatScore(length, 1)} ÷ average ${formatScore(averageLength, 1)}), with b ${b}`,
      result: brief(damper),
    },
    {
      name: 'each',
      working: `${brief(k1 + 1)} ÷ (${brief(damper)} + the word’s count × weight, summed over the fields)`,
      result: '',
    },
  ];
}

/** BM25's or FULLTEXT's score as a sum for each field, with what each word earns folded away. */
export function TermArithmetic({ schema, breakdown }: { schema: SearchSchema; breakdown: TermBreakdown }): ReactNode {
  const { fields, damping, score } = breakdown;
  const matched = fields.filter(({ words, relevance }) => words.length > 0 || relevance);
  const others = fields.filter((field) => !matched.includes(field)).map(({ name }) => name);
  return (
    <section className={classes.arithmetic} aria-label="How the score is made">
      <table>
        <tbody>
          {matched.map((field) => (
            <Line
              key={field.name}
              name={<FieldName schema={schema} name={field.name} />}
              working={fieldWorking(field, breakdown)}
              result={brief(field.points)}
              parts={field.lines
                .toSorted((a, b) => b.points - a.points)
                .map((line) => termLine(line, field.weight, breakdown))}
            />
          ))}
          {others.length > 0 && <Line name="No match" working={others.join(', ')} result="0" />}
          <Line total name="Score" working="the sum of the fields" result={brief(score)} />
          {damping && (
            <Line
              name="Length"
              working={`${formatScore(damping.length / damping.averageLength, 2)} times the average. A match counts for less in a long row.`}
              result=""
              parts={lengthLines(breakdown, damping)}
            />
          )}
        </tbody>
      </table>
      <Excerpts schema={schema} fields={fields} />
    </section>
  );
}
