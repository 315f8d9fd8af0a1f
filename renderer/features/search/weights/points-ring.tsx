import type { ReactNode } from 'react';
import playground from '../playground.module.css';
import { fieldColour, useLive, useWorkbench } from '../workbench';
import classes from './weights.module.css';

const TOP = 10;
const MOST_NAMED = 4;
const GAP = 1.5;

/** Which fields the leading results owe their points to. */
export function PointsRing(): ReactNode {
  const { schema } = useWorkbench();
  const rows = useLive(({ page }) => page?.rows);
  const earned = new Map<string, number>();
  for (const { breakdown, termBreakdown } of rows?.slice(0, TOP) ?? []) {
    for (const { name, points } of (breakdown ?? termBreakdown)?.fields ?? [])
      earned.set(name, (earned.get(name) ?? 0) + Math.max(points, 0));
  }
  const total = [...earned.values()].reduce((sum, points) => sum + points, 0);
  let start = 0;
  const shares = [...earned].map(([name, points]) => {
    const percent = total > 0 ? (points / total) * 100 : 0;
    start += percent;
    return { name, percent, from: start - percent };
  });
  const named = shares.toSorted((a, b) => b.percent - a.percent).slice(0, MOST_NAMED);
  return (
    <div className={classes.ring}>
      <svg viewBox="0 0 80 80" aria-hidden="true">
        <circle className={classes.ringTrack} cx="40" cy="40" r="33" />
        {shares.map(({ name, percent, from }) => (
          <circle
            key={name}
            className={classes.arc}
            cx="40"
            cy="40"
            r="33"
            pathLength="100"
            style={{
              ...fieldColour(schema, name),
              strokeDasharray: `${Math.max(percent - GAP, 0)} 100`,
              strokeDashoffset: -from,
            }}
          />
        ))}
        <text x="40" y="38">
          points in
        </text>
        <text x="40" y="49">
          top {TOP}
        </text>
      </svg>
      {total > 0 ? (
        <ul aria-label="Share of the points in the top ten">
          {shares
            .filter((share) => named.includes(share))
            .map(({ name, percent }) => (
              <li key={name} style={fieldColour(schema, name)}>
                <span className={playground.dot} />
                <span className={classes.name}>{name}</span>
                <b>{Math.round(percent)}%</b>
              </li>
            ))}
        </ul>
      ) : (
        <p>Keywords earn points in weighted fields. Type some to see where.</p>
      )}
    </div>
  );
}
