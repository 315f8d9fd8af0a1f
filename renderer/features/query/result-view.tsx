import { Badge, Button, Group, Loader, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { useRoute } from '@renderer/host';
import { RowsView, type StagedEdits } from '@renderer/panels/grid';
import { EmptyState } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { openTab, type Tab } from '@renderer/workspace/tabs';
import { countOf, formatDuration } from '@shared/base/format';
import { describeTable, FETCH_ROWS, MAX_RESULT_ROWS } from '@shared/contract/query';
import { type ReactNode, useState } from 'react';
import classes from './query.module.css';
import type { ResultSet } from './run';
import type { Runner } from './use-runner';
import { VerticalView } from './vertical-view';

interface ResultViewProps {
  tab: Tab;
  result: ResultSet;
  runner: Runner;
  staged: StagedEdits;
}

export function ResultView({ tab, result, runner, staged }: ResultViewProps): ReactNode {
  const { columns, rows, status, repeatable, timeZone, connectionId, statement } = result;
  const [vertical, setVertical] = useState(statement.vertical ?? false);
  const origin = result.refusal ? undefined : columns.find((column) => column.origin)?.origin;
  const table = useRoute(
    describeTable,
    origin ? { connectionId, database: origin.database, table: origin.table } : null,
    { followsSchema: true },
  );
  const refusal =
    result.refusal ?? (origin ? table.error?.message : 'No column of the result comes straight from a table.');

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
      {(vertical || statement.vertical) &&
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
  return (
    <RowsView
      {...{ tab, connectionId, columns, rows, timeZone, staged, refusal }}
      facts={table.data}
      empty={status === 'reading' ? null : <EmptyState title={status === 'cut' ? 'No rows were fetched' : 'No rows'} />}
      onNearEnd={() => attempt(more)}
      onExport={repeatable ? exportAll : undefined}
    >
      {facts}
    </RowsView>
  );
}
