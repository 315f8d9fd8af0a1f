import { MEASURES, type Measures } from '@shared/search/tuning/measures';
import type { ReactNode } from 'react';
import classes from './tuning.module.css';

export function formatMeasure(value: number | undefined): string {
  return value === undefined ? '–' : value.toFixed(2);
}

export function Change({ before, after }: { before?: number; after?: number }): ReactNode {
  const change =
    before === undefined || after === undefined ? 0 : Number(formatMeasure(after)) - Number(formatMeasure(before));
  if (change === 0) return null;
  return (
    <span className={classes.change} data-better={change > 0}>
      {change > 0 ? '+' : '−'}
      {formatMeasure(Math.abs(change))}
    </span>
  );
}

/** A bar from 0 to 1, with a tick where the baseline stands. */
export function Gauge({ before, after }: { before?: number; after?: number }): ReactNode {
  return (
    <span className={classes.gauge}>
      <span style={{ width: `${(after ?? 0) * 100}%` }} />
      {before !== undefined && <i style={{ left: `${before * 100}%` }} />}
    </span>
  );
}

export function OverallCards({ before, after }: { before?: Measures | null; after?: Measures | null }): ReactNode {
  return (
    <div className={classes.cards}>
      {MEASURES.map(({ key, label, about }) => (
        <section key={key} className={classes.card} aria-label={`Overall ${label}`} title={about}>
          <h3>{label}</h3>
          <p>
            <b>{formatMeasure(after?.[key])}</b>
            <Change before={before?.[key]} after={after?.[key]} />
            <small>baseline {formatMeasure(before?.[key])}</small>
          </p>
          <Gauge before={before?.[key]} after={after?.[key]} />
        </section>
      ))}
    </div>
  );
}
