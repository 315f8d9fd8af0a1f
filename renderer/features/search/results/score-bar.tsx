import type { ResultRow } from '@shared/contract/search';
import type { SearchSchema } from '@shared/search/schema';
import type { ReactNode } from 'react';
import { fieldColour } from '../workbench';
import { formatScore } from './pieces';
import classes from './results.module.css';

/**
 * As long as the score, against the longest on the page, and shared out among the fields. Super Search's
 * proximity and multiplier scale every field alike, so they are named beside the bar and take none of it.
 */
export function ScoreBar({
  schema,
  row,
  longest,
}: {
  schema: SearchSchema;
  row: ResultRow;
  longest: number;
}): ReactNode {
  const { score = 0, breakdown, termBreakdown } = row;
  const fields = (breakdown ?? termBreakdown)?.fields.filter(({ points }) => points !== 0);
  if (!fields) return null;
  const { proximity = 1, multiplier = 1 } = breakdown ?? {};
  const total = fields.reduce((sum, { points }) => sum + Math.abs(points), 0);
  const percentPerPoint = longest > 0 ? (Math.abs(score) / longest / total) * 100 : 0;
  const factors = [
    ...(proximity === 1 ? [] : [`proximity ×${formatScore(proximity, 2)}`]),
    ...(multiplier === 1 ? [] : [`multiplier ×${formatScore(multiplier, 2)}`]),
  ];
  const earned = fields.map(({ name, points }) => ({ name, points, text: formatScore(points, 2) }));
  return (
    <div
      className={classes.bar}
      role="img"
      aria-label={[...earned.map(({ name, text }) => `${name} ${text}`), ...factors].join(', ') || 'No points'}
      data-negative={score < 0 || undefined}
    >
      <div className={classes.track}>
        {score === 0 && <span className={classes.aside}>Matches, but scores 0</span>}
        {earned.map(({ name, points, text }) => (
          <div
            key={name}
            className={classes.segment}
            title={name}
            data-negative={points < 0 || undefined}
            style={{ ...fieldColour(schema, name), width: `${(Math.abs(points) * percentPerPoint).toFixed(1)}%` }}
          >
            <b>{text}</b>
            <span>{name}</span>
          </div>
        ))}
      </div>
      {breakdown && (breakdown.strength !== null || breakdown.multipliers.length > 0) && (
        <b className={classes.factors} title={factors.join(', ')}>
          {factors.length > 0 && `×${formatScore(proximity * multiplier, 2)}`}
        </b>
      )}
    </div>
  );
}
