import { Stack, Table, Text } from '@mantine/core';
import { ErrorAlert } from '@renderer/ui/layout';
import { countOf, formatBytes, formatCount, formatDuration } from '@shared/base/format';
import type { CallOutcome } from '@shared/contract/routines';
import { type Cell, isOmitted } from '@shared/rows/cell';
import type { ReactNode } from 'react';

function Value({ cell }: { cell: Cell }): ReactNode {
  if (typeof cell === 'string') return cell;
  return (
    <Text span inherit c="dimmed" fs="italic">
      {isOmitted(cell) ? formatBytes(cell.omittedBytes) : 'NULL'}
    </Text>
  );
}

function Rows({ title, head, rows }: { title: string; head: string[]; rows: Cell[][] }): ReactNode {
  const body = rows.map((row) => row.map((cell, index) => <Value key={index} cell={cell} />));
  return (
    <div>
      <Text fw={600}>{title}</Text>
      <Table aria-label={title} data={{ head, body }} style={{ whiteSpace: 'pre-wrap' }} />
    </div>
  );
}

export function OutcomeView({ outcome: { results, outputs, notes, error, ms } }: { outcome: CallOutcome }): ReactNode {
  return (
    <Stack p="sm" gap="sm" style={{ overflow: 'auto' }}>
      <ErrorAlert error={error} />
      <Text role="status">
        {[`${error ? 'Failed after' : 'Finished in'} ${formatDuration(ms)}.`, ...notes].join(' ')}
      </Text>
      {outputs.length > 0 && (
        <Rows title="Returned" head={['Name', 'Value']} rows={outputs.map(({ name, value }) => [name, value])} />
      )}
      {results.map(({ columns, rows, total }, index) => {
        const title = `Result ${index + 1}: ${rows.length < total ? `first ${formatCount(rows.length)} of ` : ''}${countOf(total, 'row')}`;
        return <Rows key={title} title={title} head={columns.map(({ name }) => name)} rows={rows} />;
      })}
    </Stack>
  );
}
