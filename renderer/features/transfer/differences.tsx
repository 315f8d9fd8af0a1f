import { Badge, Button, SegmentedControl, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { CodeView } from '@renderer/ui/code';
import { EmptyState, Toolbar } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import type { Tab } from '@renderer/workspace/tabs';
import { formatCount } from '@shared/base/format';
import type { CompareResult, RowDifference } from '@shared/transfer/results';
import { differenceCount } from '@shared/transfer/summaries';
import { type ReactNode, useState } from 'react';
import { DataTable, Value } from './data-table';
import classes from './transfer.module.css';

const ACTIONS = {
  insert: { label: 'Insert', color: 'green' },
  update: { label: 'Update', color: 'yellow' },
  delete: { label: 'Delete', color: 'red' },
};
const MOST_CELLS = 12;

function DifferenceRow({ action, key, cells }: RowDifference, index: number): ReactNode {
  const side = (value: string | null | undefined, className?: string): ReactNode =>
    value !== undefined && (
      <span className={className}>
        <Value value={value} />
      </span>
    );
  return (
    <tr key={index}>
      <td>
        <Badge miw={58} color={ACTIONS[action].color}>
          {ACTIONS[action].label}
        </Badge>
      </td>
      <th scope="row">{key}</th>
      <td className={classes.wide} width="100%">
        {cells.slice(0, MOST_CELLS).map(({ column, from, to }) => (
          <span key={column} className={classes.change}>
            <span className={classes.quiet}>{column} </span>
            {side(from, classes.removed)}
            {action === 'update' && ' → '}
            {side(to, classes.added)}
          </span>
        ))}
        {cells.length > MOST_CELLS && <span className={classes.quiet}>and {cells.length - MOST_CELLS} more</span>}
      </td>
    </tr>
  );
}

interface DifferencesProps {
  tab: Tab;
  result: CompareResult;
  saveScript(): unknown;
  openScript(): unknown;
}

export function Differences({ tab, result, saveScript, openScript }: DifferencesProps): ReactNode {
  const [view, setView] = useState('Rows');
  const { differences, script } = result;
  useTabCommands(tab, [
    { id: 'transfer.save-script', title: 'Save script…', run: saveScript },
    { id: 'transfer.open-script', title: 'Open script in a query tab', disabled: !script, run: openScript },
  ]);
  const buttons = (
    <>
      <Button variant="default" onClick={() => attempt(saveScript)}>
        Save script…
      </Button>
      <Button variant="default" disabled={!script} onClick={openScript}>
        Open in a query tab
      </Button>
    </>
  );
  return (
    <>
      <Toolbar end={buttons}>
        <SegmentedControl aria-label="View" data={['Rows', 'Script']} value={view} onChange={setView} />
        {differences.length < differenceCount(result) && (
          <Text c="dimmed">The first {formatCount(differences.length)} are listed.</Text>
        )}
      </Toolbar>
      {view === 'Rows' ? (
        <DataTable label="Rows that differ" head={['Action', result.key.join(', '), 'Values']}>
          {differences.map(DifferenceRow)}
        </DataTable>
      ) : script ? (
        <CodeView code={script} label="Script" fill />
      ) : (
        <EmptyState title="The script is too long to show">Save it to a file, then run it with Restore.</EmptyState>
      )}
    </>
  );
}
