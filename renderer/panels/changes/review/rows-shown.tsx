import { Stack, Table, Text } from '@mantine/core';
import { describeMadeUpRows, describeRealRows, describeValueChange } from '@shared/codegen/migrations/rows-verdict';
import type { MadeUpRows, RowFinding, ValueChange } from '@shared/schema/risk';
import type { ReactNode } from 'react';

const MOST_CHANGES = 8;

/** A few rows of values. `false` stands for a value that the server refuses. */
export function ValueTable(props: { label: string; columns: string[]; rows: (string | null | false)[][] }): ReactNode {
  const shown = (cell: string | null | false): ReactNode =>
    cell || <i>{cell === null ? 'NULL' : cell === false ? 'refused' : 'empty'}</i>;
  return (
    <Table fz="xs" verticalSpacing={1} horizontalSpacing={6} aria-label={props.label}>
      <Table.Thead>
        <Table.Tr>
          {props.columns.map((name, index) => (
            <Table.Th key={index} style={{ whiteSpace: 'nowrap' }}>
              {name}
            </Table.Th>
          ))}
        </Table.Tr>
      </Table.Thead>
      <Table.Tbody ff="monospace">
        {props.rows.map((row, index) => (
          <Table.Tr key={index}>
            {row.map((cell, at) => (
              <Table.Td key={at} style={{ whiteSpace: cell && cell.length > 12 ? 'pre-wrap' : 'pre' }}>
                {shown(cell)}
              </Table.Td>
            ))}
          </Table.Tr>
        ))}
      </Table.Tbody>
    </Table>
  );
}

function Change({ change }: { change: ValueChange }): ReactNode {
  const title = describeValueChange(change);
  if (change.examples.length === 0) return <Text>{title}</Text>;
  const rows = change.examples.map(({ before, after }) => [before, after]);
  return (
    <details open={!change.named}>
      <summary>{title}</summary>
      <ValueTable label={title} columns={['Before', `After ${change.after}`]} rows={rows} />
    </details>
  );
}

function Part({ label, children }: { label: string; children: string }): ReactNode {
  return (
    <Text>
      <b>{label}:</b> {children}
    </Text>
  );
}

interface RowsShownProps {
  /** What was shown of the schema. Absent where the verdict's own sentence has said it. */
  schema?: string;
  rows?: MadeUpRows;
  findings?: RowFinding[];
}

/** What a rehearsal has shown, with the schema, the made-up rows and the real rows kept apart. */
export function RowsShown({ schema, rows, findings }: RowsShownProps): ReactNode {
  const changes = rows?.changes ?? [];
  return (
    <Stack gap={2}>
      {schema && <Part label="Schema">{schema}</Part>}
      <Part label="Made-up rows">{describeMadeUpRows(rows)}</Part>
      {changes.slice(0, MOST_CHANGES).map((change, index) => (
        <Change key={index} change={change} />
      ))}
      {changes.length > MOST_CHANGES && <Text>And {changes.length - MOST_CHANGES} more columns.</Text>}
      {(rows || findings) && <Part label="Real rows">{describeRealRows(findings)}</Part>}
    </Stack>
  );
}
