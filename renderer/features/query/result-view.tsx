import { Badge, Button, Group, Loader, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { useTabCommands } from '@renderer/workspace/commands';
import { openTab } from '@renderer/workspace/tabs';
import { countOf, formatDuration } from '@shared/base/format';
import { FETCH_ROWS, MAX_RESULT_ROWS } from '@shared/contract/query';
import { type ReactNode, useState } from 'react';
import classes from './query.module.css';
import { ResultGrid, type ResultGridProps } from './result-grid';
import type { ResultSet } from './run';
import type { Runner } from './use-runner';
import { VerticalView } from './vertical-view';

interface ResultViewProps extends Omit<ResultGridProps, 'onMore' | 'onExport' | 'source' | 'children'> {
  runner: Runner;
}

const LONG_VALUE = 200;

/** One row that a grid would cut short, such as that of SHOW CREATE TABLE, and that is not a table's row to edit. */
function isOneLongAnswer({ columns, rows, status, tables }: ResultSet): boolean {
  if (status !== 'complete' || rows.length !== 1 || (tables && columns.filter(({ origin }) => origin).length > 1))
    return false;
  const isText = (place: number): boolean => ['text', 'json'].includes(columns[place]?.kind ?? '');
  return (rows[0] ?? []).some(
    (cell, place) => isText(place) && typeof cell === 'string' && (cell.length > LONG_VALUE || cell.includes('\n')),
  );
}

export function ResultView({ runner, ...props }: ResultViewProps): ReactNode {
  const { tab, result } = props;
  const { columns, rows, status, repeatable, connectionId, statement } = result;
  const [chosen, setVertical] = useState<boolean>();
  const readsBestVertically = statement.vertical || isOneLongAnswer(result);
  const vertical = chosen ?? readsBestVertically;

  const waiting = status === 'waiting';
  const canRepeat = status === 'cut' && repeatable && rows.length < MAX_RESULT_ROWS && !result.full && !runner.busy;
  const more = (): Promise<void> => runner.fetch(result, FETCH_ROWS);
  const all = (): Promise<void> =>
    waiting ? runner.fetch(result, MAX_RESULT_ROWS) : runner.repeat(result, MAX_RESULT_ROWS);
  function exportAll(): void {
    const { sql, database, revision, sessionBound } = result;
    openTab({
      kind: 'export',
      title: `Export ${tab.title}`,
      connectionId,
      database: database ?? undefined,
      params: { sql, origin: { sessionId: tab.id, revision, sessionBound, hadRows: rows.length > 0 } },
    });
  }
  useTabCommands(tab, [
    { id: 'result.more', title: 'Fetch more rows', disabled: !waiting, run: more },
    { id: 'result.all', title: 'Fetch all rows', disabled: !waiting && !canRepeat, run: all },
    { id: 'result.vertical', title: 'Show the result vertically, or as a grid', run: () => setVertical(!vertical) },
  ]);

  const link = (label: string, run: () => unknown): ReactNode => (
    <Button size="compact-xs" variant="subtle" onClick={() => attempt(run)}>
      {label}
    </Button>
  );
  const ms = statement.outcome?.ms ?? result.heldMs;
  const warnings = statement.outcome?.warnings.length ?? 0;
  const facts = (
    <>
      <Text size="xs" role="status">
        {status === 'complete' ? '' : 'First '}
        {countOf(rows.length, 'row')}
      </Text>
      {ms !== undefined && (
        <Text size="xs" c="dimmed">
          {formatDuration(ms)}
        </Text>
      )}
      {status === 'reading' && <Loader size={12} />}
      {waiting && <Badge color="yellow">More on the server</Badge>}
      {status === 'cut' && (
        <Badge color="yellow">{result.full ? 'Cut: the window holds no more' : 'Cut: the rest was not fetched'}</Badge>
      )}
      {waiting && link('Fetch more', more)}
      {(waiting || canRepeat) && link(waiting ? 'Fetch all' : 'Run again for all', all)}
      {(waiting || status === 'cut' || vertical) && repeatable && link('Export all…', exportAll)}
      {warnings > 0 && link(countOf(warnings, 'warning'), () => runner.showPane('messages'))}
      {(vertical || readsBestVertically) &&
        link(vertical ? 'Show as a grid' : 'Show vertically', () => setVertical(!vertical))}
    </>
  );
  if (vertical && rows.length > 0) {
    return (
      <>
        <VerticalView columns={columns} rows={rows} />
        <Group gap="sm" className={classes.verticalFoot}>
          {facts}
        </Group>
      </>
    );
  }
  const parameters = runner.run?.parameters ?? [];
  const source = { connectionId, database: result.database ?? undefined, sql: statement.passage.text, parameters };
  return (
    <ResultGrid
      {...props}
      source={repeatable ? source : undefined}
      onMore={() => attempt(more)}
      onExport={repeatable ? exportAll : undefined}
    >
      {facts}
    </ResultGrid>
  );
}
