import { Alert, Button, Group, Stack, Table, Text } from '@mantine/core';
import { useTask } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { ErrorAlert } from '@renderer/ui/layout';
import { countOf } from '@shared/base/format';
import { describeFinding, wouldChangeSilently } from '@shared/codegen/migrations/row-findings';
import type { DatabaseRef } from '@shared/contract/catalog';
import { checkRows } from '@shared/contract/changes';
import type { Plan } from '@shared/schema/model';
import type { RowFinding } from '@shared/schema/risk';
import { IconAlertTriangle, IconCircleCheck } from '@tabler/icons-react';
import type { ReactNode } from 'react';

function Examples({ columns, rows }: RowFinding['examples']): ReactNode {
  return (
    <Table fz="xs" verticalSpacing={1} horizontalSpacing={6} aria-label="Examples">
      <Table.Thead>
        <Table.Tr>
          {columns.map((name, index) => (
            <Table.Th key={index} style={{ whiteSpace: 'nowrap' }}>
              {name}
            </Table.Th>
          ))}
        </Table.Tr>
      </Table.Thead>
      <Table.Tbody ff="monospace">
        {rows.map((row, index) => (
          <Table.Tr key={index}>
            {row.map((cell, at) => (
              <Table.Td key={at}>{cell ?? <i>NULL</i>}</Table.Td>
            ))}
          </Table.Tr>
        ))}
      </Table.Tbody>
    </Table>
  );
}

function Finding({ finding }: { finding: RowFinding }): ReactNode {
  const { description, error, examples, sql } = finding;
  return (
    <Alert color={error ? 'yellow' : 'red'} icon={<IconAlertTriangle size={18} />}>
      <Text fw={600}>{describeFinding(finding)}</Text>
      {examples.rows.length > 0 && <Examples {...examples} />}
      <details>
        <summary>The query</summary>
        <CodeView code={sql} label={`The query for ${description}`} wrap />
      </details>
    </Alert>
  );
}

interface RowCheckProps {
  plan: Plan;
  target: DatabaseRef;
  /** Said when rows would be cut or would not convert. */
  cutNote: string;
}

/** Reads the real rows, so it runs only on request. */
export function RowCheck({ plan, target, cutNote }: RowCheckProps): ReactNode {
  const { run, cancel, running, progress, result, error } = useTask(checkRows);
  const findings = result?.filter((finding) => finding.count > 0 || finding.error) ?? [];
  const status = progress ? `Checking, ${progress.done} of ${progress.total} done…` : 'Checking…';
  return (
    <Stack gap="xs">
      <Group gap="xs" wrap="nowrap" justify="space-between">
        <Text size="xs" c="dimmed">
          {running ? status : `Look for rows in ${target.database} that would be lost or would not fit.`}
        </Text>
        <Button variant="default" flex="none" onClick={() => (running ? cancel() : run({ plan, target }))}>
          {running ? 'Stop checking' : 'Check the rows'}
        </Button>
      </Group>
      <ErrorAlert error={error} />
      {result && findings.length === 0 && (
        <Alert role="status" color="green" icon={<IconCircleCheck size={18} />}>
          {countOf(result.length, 'check')} found no row in the way.
        </Alert>
      )}
      {findings.map((finding, index) => (
        <Finding key={index} finding={finding} />
      ))}
      {wouldChangeSilently(findings) && <Text fw={500}>{cutNote}</Text>}
    </Stack>
  );
}
