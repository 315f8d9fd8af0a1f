import { Button, Group, Text } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { notify } from '@renderer/base/notify';
import { useTask } from '@renderer/host';
import { type MenuEntry, openContextMenu } from '@renderer/ui/dialogs';
import { ErrorAlert } from '@renderer/ui/layout';
import { activateTab, openTab, type Tab, updateTab, useTabState, useWorkspace } from '@renderer/workspace/tabs';
import { countOf } from '@shared/base/format';
import { runReport } from '@shared/contract/reports';
import type { Report } from '@shared/reports/report';
import { fits, guessView, type Rows, View } from '@shared/reports/view';
import type { Parameter } from '@shared/sql/parameters';
import { IconChevronDown } from '@tabler/icons-react';
import { type ReactNode, useMemo } from 'react';
import classes from './chart.module.css';
import { figureExports } from './exports';
import { Figure } from './figure';
import { ViewFields } from './view-fields';

/** The query that the rows came from. */
export interface ChartSource {
  connectionId: string;
  database?: string;
  sql: string;
  parameters: Parameter[];
  /** The rows are one page, and running `sql` gives them all. */
  paged?: boolean;
  /** The window has filtered or sorted the rows, which `sql` does not. */
  arranged?: boolean;
}

interface ChartPanelProps extends Rows {
  tab: Tab;
  source?: ChartSource;
}

function reportEntries(
  title: string,
  view: View,
  { connectionId, database, sql, parameters, arranged }: ChartSource,
): MenuEntry[] {
  const added: Report = { title, landscape: false, parameters, sections: [{ title: '', text: '', sql, view }] };
  const entry = (name: string, add: () => void): MenuEntry => ({
    title: name,
    run() {
      add();
      if (arranged) notify('The report runs the query itself, without the grid’s filters and order.', 'info');
    },
  });
  const open = useWorkspace
    .getState()
    .tabs.filter((tab) => tab.kind === 'report' && tab.connectionId === connectionId && tab.database === database);
  return [
    entry('A new report', () => openTab({ kind: 'report', title, connectionId, database, params: { added } })),
    ...open.map((tab) =>
      entry(tab.title, () => {
        updateTab(tab.id, { params: { ...tab.params, added } });
        activateTab(tab.id);
      }),
    ),
  ];
}

function MenuButton({
  label,
  entries,
  disabled,
}: {
  label: string;
  entries(): MenuEntry[];
  disabled: boolean;
}): ReactNode {
  return (
    <Button
      variant="default"
      size="compact-xs"
      disabled={disabled}
      rightSection={<IconChevronDown size={12} />}
      onClick={({ currentTarget }) => {
        const { left, bottom } = currentTarget.getBoundingClientRect();
        openContextMenu({ clientX: left, clientY: bottom }, entries());
      }}
    >
      {label}
    </Button>
  );
}

/** Takes the grid's place. Give it a `key` that changes when other rows are loaded. */
export default function ChartPanel({ tab, columns, rows, partial, source }: ChartPanelProps): ReactNode {
  const [chosen, setView] = useTabState(tab, 'chart', View.nullable(), null);
  const view = useMemo(() => (chosen && fits(chosen, columns) ? chosen : guessView(columns)), [chosen, columns]);
  const reading = useTask(runReport);
  const answer = reading.result?.answers[0];
  const loaded = useMemo(() => ({ columns, rows, partial }), [columns, rows, rows.length, partial]);
  // Grouping again for each message would take longer than fetching.
  const [settled] = useDebouncedValue(loaded, 200);
  const result = answer && 'rows' in answer ? answer : settled;
  const error = answer && 'error' in answer ? answer.error : reading.error;

  function readAll({ connectionId, database, sql, parameters }: ChartSource): void {
    if (reading.running) reading.cancel();
    else void reading.run({ connectionId, database, parameters, queries: [sql] });
  }
  return (
    <div className={classes.panel}>
      <Figure result={result} view={view} />
      <div className={classes.side}>
        <Group gap={6}>
          <MenuButton
            label="Export"
            disabled={result.rows.length === 0}
            entries={() => figureExports(tab.title, result, view)}
          />
          <MenuButton
            label="Add to a report"
            disabled={!source}
            entries={() => (source ? reportEntries(tab.title, view, source) : [])}
          />
          {source?.paged && partial && result === settled && (
            <Button size="compact-xs" onClick={() => readAll(source)}>
              {reading.running ? 'Stop' : 'All rows'}
            </Button>
          )}
        </Group>
        {result !== settled && !result.partial && (
          <Text size="xs" role="status">
            This covers all {countOf(result.rows.length, 'row')}, not only the page.
          </Text>
        )}
        {error && <ErrorAlert error={error} />}
        <ViewFields columns={columns} view={view} onChange={setView} />
      </div>
    </div>
  );
}
