import type { Ranking } from '@shared/contract/search';
import type { ReactNode } from 'react';
import playground from '../playground.module.css';
import classes from './tuning.module.css';

const ROW = 26;
const WIDTH = 100;

interface ComparisonProps {
  sides: [Ranking, Ranking];
  line(place: number, id: string, title: string): ReactNode;
}

/** The top ten under both settings, with a line joining each row's two places. */
export function Comparison({ sides: [before, after], line }: ComparisonProps): ReactNode {
  const height = Math.max(before.top.length, after.top.length) * ROW;
  const ids = [...new Set([...before.top, ...after.top].map(({ id }) => id))];
  // A row that is on one side only runs off the bottom of the other.
  const y = ({ top }: Ranking, id: string): number => {
    const place = top.findIndex((row) => row.id === id);
    return place < 0 ? height + ROW : (place + 0.5) * ROW;
  };
  const column = ({ top }: Ranking, label: string): ReactNode => (
    <ol aria-label={label}>
      {top.map(({ id, title }, at) => (
        <li key={id} style={{ height: ROW }}>
          {line(at + 1, id, title || `#${id}`)}
        </li>
      ))}
    </ol>
  );
  if (height === 0) return <p className={classes.comparison}>Nothing matches.</p>;
  return (
    <div className={classes.comparison}>
      <h3 className={playground.heading}>Baseline</h3>
      <span />
      <h3 className={playground.heading}>Current settings</h3>
      {column(before, 'Under the baseline')}
      <svg viewBox={`0 0 ${WIDTH} ${height}`} height={height} preserveAspectRatio="none" aria-hidden="true">
        {ids.map((id) => {
          const [from, to] = [y(before, id), y(after, id)];
          const path = `M0 ${from}C${WIDTH / 2} ${from} ${WIDTH / 2} ${to} ${WIDTH} ${to}`;
          return <path key={id} style={{ d: `path("${path}")` }} data-move={Math.sign(from - to)} />;
        })}
      </svg>
      {column(after, 'Under the current settings')}
    </div>
  );
}
