import { Badge, Button, Group, Loader, NativeSelect, Table, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { usePreference } from '@renderer/host';
import { ScratchServerSelect } from '@renderer/panels/changes';
import { CodeView } from '@renderer/ui/code';
import { ErrorAlert, ToolbarField } from '@renderer/ui/layout';
import { openTab } from '@renderer/workspace/tabs';
import { countOf, formatCount } from '@shared/base/format';
import type { ProfileRun, Proposal, Trial, Trials } from '@shared/profiler/model';
import { addIndexSql, describeIndex } from '@shared/profiler/propose';
import { type ReactNode, useState } from 'react';
import { z } from 'zod';
import { Comparison } from './comparison';
import { formatMs, rowsRead } from './labels';
import classes from './profiler.module.css';
import type { Profiler } from './use-profiler';

const SAMPLE_SIZES = [1000, 10_000, 100_000, 1_000_000];
const SampleSize = z.literal(SAMPLE_SIZES);

const VERDICTS: Record<Trial['verdict'], { label: string; color: string }> = {
  best: { label: 'Best', color: 'green' },
  helps: { label: 'Helps', color: 'blue' },
  'no-gain': { label: 'Little gain', color: 'gray' },
  unused: { label: 'Not used', color: 'gray' },
  refused: { label: 'Refused', color: 'red' },
};

function design({ connectionId, database }: ProfileRun, indexes: readonly Proposal[]): void {
  const table = indexes[0]?.table ?? '';
  const addIndexes = indexes.map(({ table, name, parts }) => ({ table, name, parts }));
  openTab({ kind: 'designer', title: table, key: table, connectionId, database, params: { table, addIndexes } });
}

function sampleSentence({ sample, server }: Trials): string {
  const tables = sample.map(({ table, rows, whole }) => `${whole ? 'all ' : ''}${countOf(rows, 'row')} of ${table}`);
  return `Measured on ${server}, with ${new Intl.ListFormat('en-GB').format(tables)}.`;
}

function Proposals({
  run,
  chosen,
  onChoose,
}: {
  run: ProfileRun;
  chosen?: number;
  onChoose(at: number): void;
}): ReactNode {
  const { trials } = run;
  const lines: (Partial<Trial> & Pick<Trial, 'indexes'>)[] =
    trials?.tried ?? run.proposals.map((index) => ({ indexes: [index] }));
  return (
    <Table aria-label="Proposed indexes" className={classes.numbers} fz="xs" verticalSpacing={3}>
      <Table.Thead>
        <Table.Tr>
          <Table.Th>Index</Table.Th>
          <Table.Th>Purpose</Table.Th>
          <Table.Th>Verdict</Table.Th>
          <Table.Th ta="right">Rows read</Table.Th>
          <Table.Th ta="right">Time</Table.Th>
          <Table.Th>Actions</Table.Th>
        </Table.Tr>
      </Table.Thead>
      <Table.Tbody>
        {lines.map(({ indexes, after, verdict, refusal }, at) => (
          <Table.Tr key={at} data-shown={at === chosen || undefined}>
            <Table.Td fw={600}>{indexes.map(describeIndex).join(' with ')}</Table.Td>
            <Table.Td>{refusal ?? (indexes.length > 1 ? 'Together.' : indexes[0]?.reason)}</Table.Td>
            <Table.Td>
              {verdict ? <Badge color={VERDICTS[verdict].color}>{VERDICTS[verdict].label}</Badge> : 'Not tried'}
            </Table.Td>
            <Table.Td ta="right">{trials && after && `${rowsRead(trials.before)} → ${rowsRead(after)}`}</Table.Td>
            <Table.Td ta="right">{trials && after && `${formatMs(trials.before.ms)} → ${formatMs(after.ms)}`}</Table.Td>
            <Table.Td>
              <Group gap={6} wrap="nowrap">
                <Button
                  size="compact-xs"
                  variant={verdict === 'best' ? 'filled' : 'default'}
                  onClick={() => design(run, indexes)}
                >
                  Add in the designer
                </Button>
                {after && (
                  <Button size="compact-xs" variant="default" aria-pressed={at === chosen} onClick={() => onChoose(at)}>
                    Plans
                  </Button>
                )}
              </Group>
            </Table.Td>
          </Table.Tr>
        ))}
      </Table.Tbody>
    </Table>
  );
}

export function IndexesPane({ run, profiler }: { run: ProfileRun; profiler: Profiler }): ReactNode {
  const [sampleRows, setSampleRows] = usePreference('profilerSample', SampleSize, 10_000);
  const [chosen, setChosen] = useState(0);
  const { trials, proposals, remarks } = run;
  const trying = profiler.trying.runId === run.id ? profiler.trying : undefined;
  const trial = trials?.tried[chosen];
  const sentences = [
    ...remarks,
    ...(proposals.length === 0
      ? ['No index to propose: the joins, filters and orders have theirs, or cannot use one.']
      : []),
    ...(trials && !trials.tried.some(({ verdict }) => verdict === 'best')
      ? ['None of these spares enough reading to be worth adding.']
      : []),
    ...(trials?.notes ?? []),
  ];
  function start(): Promise<void> {
    setChosen(0);
    return profiler.tryIndexes(run, sampleRows);
  }
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
    <div className={classes.page} tabIndex={0}>
      {proposals.length > 0 && (
        <Group gap="xs">
          <Button
            variant={trials ? 'default' : 'filled'}
            mr="xs"
            disabled={profiler.busy}
            onClick={() => attempt(start)}
          >
            Try on a scratch copy
          </Button>
          <ToolbarField label="Rows of each table">
            <NativeSelect
              data={SAMPLE_SIZES.map((size) => ({ value: String(size), label: formatCount(size) }))}
              value={sampleRows}
              onChange={({ target }) => setSampleRows(Number(target.value))}
            />
          </ToolbarField>
          <ToolbarField label="Scratch server">
            <ScratchServerSelect />
          </ToolbarField>
        </Group>
      )}
      {trying?.running && (
        <Group gap="xs" role="status">
          <Loader size="xs" />
          {trying.progress ?? 'Reading the tables…'}
        </Group>
      )}
      <ErrorAlert error={trying?.error} />
      {sentences.map((sentence) => (
        <Text key={sentence}>{sentence}</Text>
      ))}
      {proposals.length > 0 && <Proposals run={run} chosen={trials && chosen} onChoose={setChosen} />}
      {trials && (
        <Text size="xs" c="dimmed">
          {sampleSentence(trials)}
        </Text>
      )}
      {trials && trial?.after && (
        <>
          <CodeView
            code={trial.indexes.map((index) => `${addIndexSql(index)};`).join('\n')}
            label="SQL of the index"
            wrap
          />
          <Comparison
            brief
            before={{ ...trials.before, title: 'Without the index' }}
            after={{ ...trial.after, title: 'With the index' }}
          />
        </>
      )}
    </div>
  );
}
