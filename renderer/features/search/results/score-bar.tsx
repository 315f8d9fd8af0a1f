import type { Breakdown } from '@shared/search/engine/breakdown';
import type { SearchSchema } from '@shared/search/schema';
import type { ReactNode } from 'react';
import { fieldColour } from '../workbench';
import { formatScore } from './pieces';
import classes from './results.module.css';

/**
 * As long as the score, against the longest on the page. Each field has its share, and what proximity and
 * the multiplier add is hatched. Where they take away, the fields shrink to fit.
 */
export function ScoreBar({
  schema,
  breakdown,
  longest,
}: {
  schema: SearchSchema;
  breakdown: Breakdown;
  longest: number;
}): ReactNode {
  const { fields, proximity, multiplier, score } = breakdown;
  const length = Math.abs(score);
  const points = fields.reduce((sum, field) => sum + Math.abs(field.points), 0);
  const scale = points > length ? length / points : 1;
  const width = (amount: number): string => `${longest > 0 ? (amount / longest) * 100 : 0}%`;
  const factors = [
    proximity !== 1 && `proximity ×${formatScore(proximity, 2)}`,
    multiplier !== 1 && `multiplier ×${formatScore(multiplier, 2)}`,
  ].filter(Boolean);
  const earned = fields
    .filter((field) => field.points !== 0)
    .map(({ name, points: own }) => `${name} ${formatScore(own)}`);
  return (
    <div
      className={classes.bar}
      role="img"
      aria-label={[...earned, ...factors].join(', ') || 'No points'}
      data-negative={score < 0 || undefined}
    >
      {score === 0 && <span className={classes.aside}>Matches, but scores 0</span>}
      {fields.map(({ name, points: own }) => (
        <div
          key={name}
          className={classes.segment}
          title={`${name} ${formatScore(own)}`}
          data-negative={own < 0 || undefined}
          style={{ ...fieldColour(schema, name), width: width(Math.abs(own) * scale) }}
        >
          <b>{formatScore(own, 2)}</b>
          <span>{name}</span>
        </div>
      ))}
      <div className={classes.boost} title={factors.join(', ')} style={{ width: width(Math.max(0, length - points)) }}>
        <b>×{formatScore(proximity * multiplier, 2)}</b>
        <span>{factors.length > 1 ? 'proximity and multiplier' : proximity === 1 ? 'multiplier' : 'proximity'}</span>
      </div>
      {score !== 0 && proximity * multiplier < 1 && (
        <b className={classes.aside}>×{formatScore(proximity * multiplier, 2)}</b>
      )}
    </div>
  );
}
