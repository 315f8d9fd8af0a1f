import { Button, Text } from '@mantine/core';
import { RowsView, useColumnLayout, useStagedEdits } from '@renderer/panels/grid';
import { EmptyState } from '@renderer/ui/layout';
import type { Tab } from '@renderer/workspace/tabs';
import { countOf, formatCount } from '@shared/base/format';
import type { RoutineResult } from '@shared/contract/routines';
import { AS_RECEIVED, arrangeRows, isFiltered } from '@shared/rows/arrange';
import { type ReactNode, useMemo, useState } from 'react';

const NO_TABLES: never[] = [];

export function ResultRows({ tab, result }: { tab: Tab; result: RoutineResult }): ReactNode {
  const { columns, total } = result;
  const [arrangement, setArrangement] = useState(AS_RECEIVED);
  const staged = useStagedEdits(tab);
  const layout = useColumnLayout(tab, columns, result.rows, NO_TABLES);
  const rows = useMemo(
    () => arrangeRows(layout.columns, result.rows, arrangement),
    [layout.columns, result, arrangement],
  );
  const partial = result.rows.length < total;
  return (
    <RowsView
      {...{ tab, columns, layout, rows, staged, partial }}
      connectionId={tab.connectionId ?? ''}
      sources={NO_TABLES}
      refusal="These rows come from a procedure."
      timeZone=""
      pageId={JSON.stringify(arrangement)}
      empty={<EmptyState title="No rows" />}
      sort={arrangement.sort}
      onSort={(sort) => setArrangement({ ...arrangement, sort })}
      onFilter={(filter) => setArrangement({ ...arrangement, filters: [...arrangement.filters, filter] })}
    >
      <Text size="xs">
        {partial && `First ${formatCount(result.rows.length)} of `}
        {countOf(total, 'row')}
      </Text>
      {isFiltered(arrangement) && (
        <Button size="compact-xs" variant="subtle" onClick={() => setArrangement(AS_RECEIVED)}>
          {formatCount(rows.length)} shown. Show all
        </Button>
      )}
    </RowsView>
  );
}
