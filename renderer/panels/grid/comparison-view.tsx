import { Alert, Button, Group, MultiSelect, Stack, Text } from '@mantine/core';
import { isDeepEqual } from '@shared/base/deep-equal';
import { countOf, formatCount } from '@shared/base/format';
import { type Cell, columnLabels, type ResultColumn } from '@shared/rows/cell';
import { compareResults, likelyKey, type RowDifference, type Rows, sharedColumns } from '@shared/rows/compare-results';
import { type ReactNode, useMemo, useState } from 'react';
import { cellText, isPlaceholder } from './cell-look';
import classes from './grid.module.css';

/** About this many values are drawn at a time. */
const VALUES_AT_ONCE = 3000;
/** Of two long values, this much is shown before the first difference. */
const LEAD_IN = 20;

export interface ComparedRows extends Rows {
  title: string;
  /** There are more rows than these. */
  partial: boolean;
}

/** From just before the first difference, which may lie beyond what a line can show. */
function excerpt(column: ResultColumn, cell: Cell, other: Cell): string {
  if (typeof cell !== 'string' || typeof other !== 'string' || !['text', 'json'].includes(column.kind))
    return cellText(column, cell);
  let at = 0;
  while (at < cell.length && cell[at] === other[at]) at++;
  return at > LEAD_IN * 2 ? `…${cellText(column, cell.slice(at - LEAD_IN))}` : cellText(column, cell);
}

function Difference({ before, after, columns }: RowDifference & { columns: ResultColumn[] }): ReactNode {
  const [label, tint] = !before ? ['Added', classes.added] : !after ? ['Missing', classes.missing] : ['Changed'];
  return (
    <tr className={tint}>
      <th scope="row">{label}</th>
      {columns.map((column, index) => {
        const [old = null, now = null] = [(before ?? after)?.[index], (after ?? before)?.[index]];
        const look = (cell: Cell): string | undefined => (isPlaceholder(column, cell) ? classes.word : undefined);
        return isDeepEqual(old, now) ? (
          <td key={index} className={look(now)}>
            {cellText(column, now)}
          </td>
        ) : (
          <td key={index} className={classes.changed}>
            <del className={look(old)}>{excerpt(column, old, now)}</del>
            <ins className={look(now)}>{excerpt(column, now, old)}</ins>
          </td>
        );
      })}
    </tr>
  );
}

function caveats(before: ComparedRows, after: ComparedRows, shared: string[], unsure: number): string[] {
  const lone = [before, after]
    .flatMap(({ columns }) => columnLabels(columns))
    .filter((label) => !shared.includes(label));
  return [
    (before.partial || after.partial) && 'Only the loaded rows are compared, and there are more.',
    lone.length > 0 && `Only one side has ${lone.join(', ')}, which is not compared.`,
    unsure > 0 && `In ${countOf(unsure, 'row')}, a value too large to fetch was compared only by its size.`,
  ].filter((sentence) => sentence !== false);
}

export default function ComparisonView({ before, after }: { before: ComparedRows; after: ComparedRows }): ReactNode {
  const shared = sharedColumns(before, after);
  const step = Math.ceil(VALUES_AT_ONCE / shared.length);
  const [key, setKey] = useState(() => likelyKey(before, after));
  const [shown, setShown] = useState(step);
  const { differences, same, unsure } = useMemo(() => compareResults(before, after, key), [before, after, key]);
  if (shared.length === 0)
    return <Text>The two results have no column of the same name. Give them the same aliases.</Text>;
  const labels = columnLabels(after.columns);
  const columns = shared.flatMap((label) => after.columns[labels.indexOf(label)] ?? []);
  const added = differences.filter((row) => !row.before).length;
  const missing = differences.filter((row) => !row.after).length;
  const counts = { changed: differences.length - added - missing, added, missing, 'the same': same };
  const notes = caveats(before, after, shared, unsure);
  return (
    <Stack gap="sm">
      <Group justify="space-between" align="flex-end">
        <div>
          <Text size="xs" c="dimmed">
            From {countOf(before.rows.length, 'row')} kept in {before.title} to {countOf(after.rows.length, 'row')} in{' '}
            {after.title}
          </Text>
          <Text fw={600} role="status">
            {differences.length === 0
              ? 'No differences'
              : Object.entries(counts)
                  .map(([word, count]) => `${formatCount(count)} ${word}`)
                  .join(', ')}
          </Text>
        </div>
        <MultiSelect
          w={300}
          label="Pair rows by"
          placeholder={key.length === 0 ? 'all their values' : undefined}
          data={shared}
          value={key}
          onChange={setKey}
        />
      </Group>
      {notes.length > 0 && <Alert color="yellow">{notes.join(' ')}</Alert>}
      {differences.length > 0 && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
        <section className={classes.comparison} aria-label="Differences" tabIndex={0}>
          <table>
            <thead>
              <tr>
                {['Row', ...shared].map((label, index) => (
                  <th key={index}>{label}</th>
                ))}
              </tr>
            </thead>
            <tbody>
              {differences.slice(0, shown).map((difference, index) => (
                <Difference key={index} {...difference} columns={columns} />
              ))}
            </tbody>
          </table>
          {differences.length > shown && (
            <Button m="xs" variant="default" onClick={() => setShown(shown + step)}>
              Show more differences
            </Button>
          )}
        </section>
      )}
    </Stack>
  );
}
