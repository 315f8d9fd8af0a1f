import { Table, Text } from '@mantine/core';
import { PlanTable } from '@renderer/panels/plan';
import { CodeView } from '@renderer/ui/code';
import { formatCount } from '@shared/base/format';
import { describeChange } from '@shared/profiler/figures';
import type { Measurement } from '@shared/profiler/model';
import type { ReactNode } from 'react';
import { formatMs } from './labels';
import classes from './profiler.module.css';

type Side = Measurement & { title: string; sql?: string };

interface Line {
  name: string;
  of(side: Measurement): number;
  isTime?: boolean;
  /** Shown even where both are nought. */
  always?: boolean;
}

const LINES: Line[] = [
  { name: 'Rows read', of: ({ counts }) => counts.read, always: true },
  { name: 'Rows returned or affected', of: ({ rows }) => rows, always: true },
  { name: 'Joins without an index', of: ({ counts }) => counts.joinsWithoutIndex },
  { name: 'Temporary tables', of: ({ counts }) => counts.temporaryTables },
  { name: 'Temporary tables on disk', of: ({ counts }) => counts.diskTables },
  { name: 'Rows sorted', of: ({ counts }) => counts.sortedRows },
  { name: 'Merge passes of sorts', of: ({ counts }) => counts.mergePasses },
  { name: 'Time', of: ({ ms }) => ms, isTime: true, always: true },
];

/** Those that take a twentieth of either run. */
function stageLines(sides: readonly Measurement[]): Line[] {
  if (sides.some(({ stages }) => stages.length === 0)) return [];
  const names = sides.flatMap(({ stages, ms }) =>
    stages.filter((stage) => stage.ms >= ms / 20).map(({ name }) => name),
  );
  return [...new Set(names)].map((name) => ({
    name: `Stage: ${name}`,
    of: ({ stages }) => stages.find((stage) => stage.name === name)?.ms ?? 0,
    isTime: true,
  }));
}

/** Two executions: their figures in one table, and their plans one after the other. */
export function Comparison({ before, after, brief }: { before: Side; after: Side; brief?: boolean }): ReactNode {
  const sides = [before, after];
  const lines = [...LINES, ...(brief ? [] : stageLines(sides))].filter(
    ({ of, always }) => always || of(before) + of(after) > 0,
  );
  return (
    <>
      <Table aria-label="Comparison" className={classes.numbers} maw={720} fz="xs" verticalSpacing={3}>
        <Table.Thead>
          <Table.Tr>
            <Table.Th>Figure</Table.Th>
            <Table.Th ta="right">{before.title}</Table.Th>
            <Table.Th ta="right">{after.title}</Table.Th>
            <Table.Th>Change</Table.Th>
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {lines.map(({ name, of, isTime }) => (
            <Table.Tr key={name}>
              <Table.Td>{name}</Table.Td>
              {sides.map((side, at) => (
                <Table.Td key={at} ta="right">
                  {side.stopped && 'at least '}
                  {(isTime ? formatMs : formatCount)(of(side))}
                </Table.Td>
              ))}
              <Table.Td>
                {!before.stopped &&
                  !after.stopped &&
                  describeChange(of(before), of(after), isTime ? ['less', 'more'] : undefined)}
              </Table.Td>
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
      {sides.map(({ title, plan, sql }, at) => (
        <section key={at} aria-label={`Plan: ${title}`}>
          <Text fw={600}>{title}</Text>
          {sql && before.sql !== after.sql && (
            <CodeView code={sql} label={`Statement: ${title}`} maxHeight={120} wrap />
          )}
          {plan ? <PlanTable plan={plan} /> : <Text c="dimmed">The server gave no plan.</Text>}
        </section>
      ))}
    </>
  );
}
