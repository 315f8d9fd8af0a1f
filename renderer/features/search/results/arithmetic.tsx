import { countOf } from '@shared/base/format';
import type { Breakdown } from '@shared/search/engine/breakdown';
import type { SearchSchema } from '@shared/search/schema';
import type { ReactNode } from 'react';
import classes from './arithmetic.module.css';
import { formatScore } from './pieces';
import { brief, Excerpts, FieldName, Line } from './sums';

function Factor({ label, value }: { label: string; value: number }): ReactNode {
  return (
    <span className={classes.factor} title={formatScore(value, 10)}>
      <b>{brief(value)}</b> {label}
    </span>
  );
}

/** Super Search's steps from the counts to the score: a sum for each field, with its terms and gaps folded away. */
export function Arithmetic({ schema, breakdown }: { schema: SearchSchema; breakdown: Breakdown }): ReactNode {
  const { fields, base, strength, closeness, proximity, multipliers, multiplier, score } = breakdown;
  const gaps = fields
    .flatMap(({ name, gaps }) => gaps.map((gap) => ({ name, ...gap })))
    .sort((a, b) => a.gap - b.gap)
    .map(({ name, terms: [first, second], gap }) => ({
      name,
      working: `“${first}” to “${second}”, gap ${gap}: 1 ÷ ${gap}²`,
      result: brief(1 / gap ** 2),
    }));
  return (
    <section className={classes.arithmetic} aria-label="How the score is made">
      <table>
        <tbody>
          {fields.map(({ name, terms, weight, count, points }) => (
            <Line
              key={name}
              name={<FieldName schema={schema} name={name} />}
              working={`${count === 0 ? 'no match' : countOf(count, 'match', 'matches')} × weight ${formatScore(weight)}`}
              result={brief(points)}
              parts={terms
                .filter((term) => term.count > 0)
                .map((term) => ({
                  name: `“${term.term}”`,
                  working: `${term.count} × weight ${formatScore(weight)}`,
                  result: brief(term.count * weight),
                }))}
            />
          ))}
          <Line total name="Base" working="the sum of the points" result={brief(base)} />
          {strength !== null && (
            <Line
              total
              name="Proximity"
              working={`1 + ${formatScore(strength)} × ${brief(closeness)}, from ${countOf(gaps.length, 'gap')}`}
              result={brief(proximity)}
              parts={gaps}
            />
          )}
          {multipliers.length > 0 && (
            <Line
              total
              name="Multiplier"
              working={
                multipliers.every(({ skipped }) => skipped)
                  ? '1 when every field is skipped'
                  : `from ${multipliers.map(({ name }) => name).join(' + ')}`
              }
              result={brief(multiplier)}
              parts={multipliers.map(({ name, value, factor, skipped }) => ({
                name,
                working:
                  value === null ? `skipped: ${skipped}` : `${formatScore(value)} × factor ${formatScore(factor)}`,
                result: value === null ? '–' : brief(value * factor),
              }))}
            />
          )}
        </tbody>
      </table>
      <p className={classes.equation}>
        <Factor label="base" value={base} /> × <Factor label="proximity" value={proximity} /> ×{' '}
        <Factor label="multiplier" value={multiplier} /> = <Factor label="score" value={score} />
      </p>
      <Excerpts schema={schema} fields={fields} />
    </section>
  );
}
