import { Text } from '@mantine/core';
import { countOf, formatCount } from '@shared/base/format';
import type { ProfileRun } from '@shared/profiler/model';
import type { ReactNode } from 'react';
import { formatMs } from './labels';
import classes from './profiler.module.css';

/** From this many rows read for each one returned, the reading is worth a look. */
const WASTEFUL = 100;

function listed(parts: [count: number, words: string][]): string {
  return parts.flatMap(([count, words]) => (count > 0 ? `${formatCount(count)} ${words}` : [])).join(', ');
}

export function Figures({ run: { ms, rows, counts, wrote } }: { run: ProfileRun }): ReactNode {
  const each = Math.round(counts.read / Math.max(rows, 1));
  const figures = [
    { name: 'Time', value: formatMs(ms), remark: wrote ? 'Rolled back' : '' },
    {
      name: 'Rows read',
      value: formatCount(counts.read),
      remark: listed([
        [counts.scanned, 'in scans'],
        [counts.lookedUp + counts.alongIndex, 'by index'],
      ]),
    },
    {
      name: wrote ? 'Rows affected' : 'Rows returned',
      value: formatCount(rows),
      remark: rows > 0 && each > 1 ? `${formatCount(each)} read for each` : '',
      warns: rows > 0 && each >= WASTEFUL,
    },
    {
      name: 'Temporary tables',
      value: formatCount(counts.temporaryTables),
      remark: listed([[counts.diskTables, 'on disk']]),
      warns: counts.diskTables > 0,
    },
    {
      name: 'Sorts',
      value: formatCount(counts.sorts),
      remark:
        counts.sorts > 0 ? countOf(counts.sortedRows, 'row') + (counts.mergePasses > 0 ? ', merged on disk' : '') : '',
      warns: counts.mergePasses > 0,
    },
    { name: 'Joins without an index', value: formatCount(counts.joinsWithoutIndex), remark: '' },
  ];
  return (
    <dl className={classes.figures} aria-label="Figures">
      {figures.map(({ name, value, remark, warns }) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>
            <strong>{value}</strong>{' '}
            <Text span size="xs" c={warns ? 'var(--mantine-color-orange-text)' : 'dimmed'}>
              {remark}
            </Text>
          </dd>
        </div>
      ))}
    </dl>
  );
}

export function Stages({ run: { stages, ms, notes } }: { run: ProfileRun }): ReactNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
    <div className={classes.page} tabIndex={0}>
      {notes.map((note) => (
        <Text key={note} size="xs">
          {note}
        </Text>
      ))}
      {stages.length > 0 && (
        <table className={classes.stages}>
          <caption>Time by stage</caption>
          <tbody>
            {stages.map((stage) => {
              const share = ms > 0 ? Math.min(100, (stage.ms / ms) * 100) : 0;
              return (
                <tr key={stage.name} style={{ backgroundSize: `${share}% 100%` }}>
                  <th scope="row">{stage.name}</th>
                  <td>{formatMs(stage.ms)}</td>
                  <td>{Math.round(share)}%</td>
                </tr>
              );
            })}
          </tbody>
        </table>
      )}
    </div>
  );
}
