import { Button, Group, Text } from '@mantine/core';
import { useTask } from '@renderer/host';
import { IconButton } from '@renderer/ui/layout';
import { keyed, useTabCommands } from '@renderer/workspace/commands';
import type { Tab } from '@renderer/workspace/tabs';
import { countOf, formatCount, formatDuration } from '@shared/base/format';
import { countRows, type TablePage, type TableRef } from '@shared/contract/query';
import type { RowChoice } from '@shared/rows/filters';
import { FIRST_PAGE, type PageRequest } from '@shared/rows/paging';
import { IconChevronLeft, IconChevronRight, IconChevronsLeft, IconChevronsRight } from '@tabler/icons-react';
import type { ReactNode } from 'react';

interface PagerProps {
  tab: Tab;
  table: TableRef;
  choice: RowChoice;
  page: TablePage;
  onPage(request: PageRequest): void;
}

/** Counting reads the whole table, so it waits to be asked for. Give this a `key` that changes with the filters. */
export function Pager({ tab, table, choice, page, onPage }: PagerProps): ReactNode {
  const { before, after, rows, facts, ms, timeZoneLabel } = page;
  const count = useTask(countRows);
  const steps = [
    { ...keyed('table.First page'), icon: IconChevronsLeft, edge: before, request: FIRST_PAGE },
    {
      ...keyed('table.Previous page'),
      icon: IconChevronLeft,
      edge: before,
      request: { backwards: true, cursor: before },
    },
    { ...keyed('table.Next page'), icon: IconChevronRight, edge: after, request: { backwards: false, cursor: after } },
    { ...keyed('table.Last page'), icon: IconChevronsRight, edge: after, request: { backwards: true } },
  ].map(({ edge, request, ...step }) => ({
    ...step,
    disabled: edge === undefined,
    run: () => onPage(request),
  }));
  const runCount = (): unknown => count.run({ ...table, choice });
  useTabCommands(tab, [...steps, { id: 'table.count', title: 'Count the rows', run: runCount }]);

  const paged = before !== undefined || after !== undefined;
  const filtered = choice.filters.length > 0 || choice.where.trim() !== '';
  const estimate =
    !filtered && facts.estimatedRows && facts.estimatedRows > rows.length
      ? `about ${formatCount(facts.estimatedRows)}`
      : undefined;
  const total = count.result === undefined ? estimate : formatCount(count.result);
  return (
    <>
      {paged && (
        <Group gap={0}>
          {steps.map(({ id, title, run, ...step }) => (
            <IconButton key={id} label={title} onClick={run} {...step} />
          ))}
        </Group>
      )}
      <Text size="xs" role="status">
        {countOf(rows.length, 'row')}
        {paged && (total ? ` of ${total}` : ' on this page')}
      </Text>
      <Text size="xs" c="dimmed">
        {formatDuration(ms)}
        {timeZoneLabel && ` · time zone ${timeZoneLabel}`}
      </Text>
      {paged && count.result === undefined && (
        <Button size="compact-xs" variant="subtle" onClick={count.running ? count.cancel : runCount}>
          {count.running ? 'Stop counting' : 'Count'}
        </Button>
      )}
      {count.error && (
        <Text size="xs" c="red">
          {count.error.message}
        </Text>
      )}
    </>
  );
}
