import type { Breakdown } from '@shared/search/engine/breakdown';
import type { SearchSchema } from '@shared/search/schema';
import type { ReactNode } from 'react';
import playground from '../playground.module.css';
import { fieldColour } from '../workbench';
import classes from './arithmetic.module.css';
import { formatScore, Highlighted } from './pieces';

/** Enough for the factors as shown to give the score as shown. */
const FACTOR_DIGITS = 10;

function Line({
  name,
  working,
  result,
  total,
}: {
  name: ReactNode;
  working?: ReactNode;
  result: string;
  total?: boolean;
}): ReactNode {
  return (
    <tr data-total={total || undefined}>
      <th scope="row">{name}</th>
      <td>{working}</td>
      <td>{result}</td>
    </tr>
  );
}

function Factor({ label, value }: { label: string; value: string }): ReactNode {
  return (
    <span className={classes.factor}>
      <b>{value}</b> {label}
    </span>
  );
}

/** Every step from the counts to the score. */
export function Arithmetic({ schema, breakdown }: { schema: SearchSchema; breakdown: Breakdown }): ReactNode {
  const { fields, base, strength, closeness, proximity, multipliers, multiplier, score } = breakdown;
  const exact = (number: number): string => formatScore(number, FACTOR_DIGITS);
  const named = (name: string, colour = name): ReactNode => (
    <>
      <span className={playground.dot} style={fieldColour(schema, colour)} /> {name}
    </>
  );
  const excerpts = fields.filter(({ name, excerpt }) => name !== 'title' && excerpt.length > 0);
  return (
    <section className={classes.arithmetic} aria-label="How the score is made">
      <table>
        <tbody>
          {fields.flatMap(({ name, terms, weight, count }) => {
            if (count === 0)
              return <Line key={name} name={named(name)} working={`no match × weight ${exact(weight)}`} result="0" />;
            return terms
              .filter((term) => term.count > 0)
              .map((term, at) => (
                <Line
                  key={`${name} ${term.term}`}
                  name={at === 0 ? named(name) : <span className={classes.again}>{name}</span>}
                  working={`“${term.term}” ${term.count} × weight ${exact(weight)}`}
                  result={exact(term.count * weight)}
                />
              ));
          })}
          <Line total name="Base" working="the sum of the points" result={exact(base)} />
          {fields.flatMap(({ name, gaps }) =>
            gaps.map(({ terms: [first, second], gap }) => (
              <Line
                key={`${name} ${first} ${second}`}
                name={named(name)}
                working={`“${first}” to “${second}”, gap ${gap}: 1 ÷ ${gap}²`}
                result={exact(1 / gap ** 2)}
              />
            )),
          )}
          {strength !== null && (
            <Line
              total
              name="Proximity"
              working={`1 + ${exact(strength)} × ${exact(closeness)}`}
              result={exact(proximity)}
            />
          )}
          {multipliers.map(({ name, value, factor, skipped }) => (
            <Line
              key={name}
              name={named(name, '')}
              working={value === null ? `skipped: ${skipped}` : `${exact(value)} × factor ${exact(factor)}`}
              result={value === null ? '–' : exact(value * factor)}
            />
          ))}
          {multipliers.length > 0 && (
            <Line
              total
              name="Multiplier"
              working={
                multipliers.every(({ skipped }) => skipped) ? '1 when every field is skipped' : 'the sum of the parts'
              }
              result={exact(multiplier)}
            />
          )}
        </tbody>
      </table>
      <p className={classes.equation}>
        <Factor label="base" value={exact(base)} /> × <Factor label="proximity" value={exact(proximity)} /> ×{' '}
        <Factor label="multiplier" value={exact(multiplier)} /> = <Factor label="score" value={formatScore(score)} />
      </p>
      {excerpts.map(({ name, excerpt }) => (
        <p key={name} className={classes.excerpt} style={fieldColour(schema, name)}>
          <b>{name}</b> <Highlighted segments={excerpt} style={fieldColour(schema, name)} />
        </p>
      ))}
    </section>
  );
}
