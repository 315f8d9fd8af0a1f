import { Stack, Table, Tabs, Text } from '@mantine/core';
import { ErrorAlert, Split } from '@renderer/ui/layout';
import type { Tab } from '@renderer/workspace/tabs';
import { formatBytes, formatDuration } from '@shared/base/format';
import type { CallOutcome } from '@shared/contract/routines';
import { type Cell, isOmitted } from '@shared/rows/cell';
import { type ReactNode, useState } from 'react';
import { ResultRows } from './result-rows';

function shown(cell: Cell): ReactNode {
  if (typeof cell === 'string') return cell;
  return (
    <Text span inherit c="dimmed" fs="italic">
      {isOmitted(cell) ? formatBytes(cell.omittedBytes) : 'NULL'}
    </Text>
  );
}

interface OutcomeViewProps {
  tab: Tab;
  outcome: CallOutcome;
  stopped?: boolean;
  /** For a low pane: the rows stand beside the rest, not under it. */
  beside?: boolean;
}

export function OutcomeView({ tab, outcome, stopped, beside }: OutcomeViewProps): ReactNode {
  const { results, outputs, notes, error, ms } = outcome;
  const numbers = results.map((_, index) => String(index + 1));
  const [number, setNumber] = useState<string | null>(numbers[0] ?? null);
  const result = results[numbers.indexOf(number ?? '')];
  const returned = { head: ['Name', 'Value'], body: outputs.map(({ name, value }) => [name, shown(value)]) };
  const ending = error ? 'Failed after' : stopped ? 'Stopped after' : 'Finished in';
  const summary = (
    <Stack
      p="sm"
      gap="sm"
      flex="none"
      mah={result && !beside ? '50%' : '100%'}
      tabIndex={0}
      style={{ overflow: 'auto' }}
    >
      <ErrorAlert error={error} />
      <Text role="status">{[`${ending} ${formatDuration(ms)}.`, ...notes].join(' ')}</Text>
      {outputs.length > 0 && <Table aria-label="Returned" data={returned} style={{ whiteSpace: 'pre-wrap' }} />}
    </Stack>
  );
  const rows = number && result && (
    <Tabs value={number} onChange={setNumber} display="contents">
      <Tabs.List>
        {numbers.map((one) => (
          <Tabs.Tab key={one} value={one}>
            Result {one}
          </Tabs.Tab>
        ))}
      </Tabs.List>
      <Tabs.Panel value={number} display="contents">
        <ResultRows key={number} tab={tab} result={result} />
      </Tabs.Panel>
    </Tabs>
  );
  if (beside) return <Split name="outcome" firstSize={340} first={summary} second={rows} />;
  return (
    <>
      {summary}
      {rows}
    </>
  );
}
