import { Badge, Checkbox, SegmentedControl, Text, UnstyledButton } from '@mantine/core';
import { CodeView } from '@renderer/ui/code';
import { EmptyState, Toolbar } from '@renderer/ui/layout';
import { formatCount } from '@shared/base/format';
import type { RowsResult, TableDifferences } from '@shared/contract/compare-rows';
import type { RowDifference } from '@shared/transfer/results';
import { differenceCount } from '@shared/transfer/summaries';
import { IconChevronDown, IconChevronRight } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { DataTable, Value } from './data-table';
import { isTicked, type RowChoices, type Ticks, tickedCount, ticksOf, toggled } from './row-choices';
import classes from './transfer.module.css';

const ACTIONS = {
  insert: { label: 'Insert', color: 'green' },
  update: { label: 'Update', color: 'yellow' },
  delete: { label: 'Delete', color: 'red' },
};
const MOST_CELLS = 12;
/** With more differences than this, the tables start folded. */
const MOST_UNFOLDED = 200;

function DifferenceRow({
  difference: { action, key, cells },
  box,
}: {
  difference: RowDifference;
  box: ReactNode;
}): ReactNode {
  const side = (value: string | null | undefined, className?: string): ReactNode =>
    value !== undefined && (
      <span className={className}>
        <Value value={value} />
      </span>
    );
  return (
    <tr>
      <td>{box}</td>
      <td>
        <Badge miw={58} color={ACTIONS[action].color}>
          {ACTIONS[action].label}
        </Badge>
      </td>
      <th scope="row">{key || <i className={classes.quiet}>no key</i>}</th>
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

interface TableRowsProps {
  table: TableDifferences;
  choices: RowChoices;
  startsOpen: boolean;
  onTick(ticks: Ticks): void;
}

function TableRows({ table, choices, startsOpen, onTick }: TableRowsProps): ReactNode {
  const [open, setOpen] = useState(startsOpen);
  const { table: name, differences, counts, key } = table;
  const [ticks, ticked, total] = [ticksOf(choices, table), tickedCount(choices, table), differenceCount(table)];
  const Chevron = open ? IconChevronDown : IconChevronRight;
  const kinds = Object.entries(counts).flatMap(([action, count]) =>
    count > 0 ? `${formatCount(count)} to ${action}` : [],
  );
  return (
    <>
      <tr className={classes.group}>
        <td>
          <Checkbox
            aria-label={`All differences of ${name}`}
            checked={ticked === total}
            indeterminate={ticked > 0 && ticked < total}
            onChange={() => onTick({ all: ticked < total, exceptions: [] })}
          />
        </td>
        <td colSpan={3} className={classes.wide}>
          <UnstyledButton className={classes.fold} aria-expanded={open} onClick={() => setOpen(!open)}>
            <Chevron size={14} />
            <b>{name}</b>
            <span className={classes.quiet}>
              {kinds.join(', ')}; matched by {key.join(', ') || 'whole rows'}
            </span>
          </UnstyledButton>
        </td>
      </tr>
      {open &&
        differences.map((difference) => (
          <DifferenceRow
            key={difference.id}
            difference={difference}
            box={
              <Checkbox
                aria-label={`${ACTIONS[difference.action].label} ${name} ${difference.key}`}
                checked={isTicked(ticks, difference.id)}
                onChange={() => onTick(toggled(ticks, difference.id))}
              />
            }
          />
        ))}
      {open && differences.length < total && (
        <tr>
          <td />
          <td colSpan={3} className={classes.wide}>
            <Text size="xs" c="dimmed">
              {formatCount(total - differences.length)} more are not listed, and are{' '}
              {ticks.all ? 'ticked' : 'not ticked'}.
            </Text>
          </td>
        </tr>
      )}
    </>
  );
}

interface DifferencesProps {
  result: RowsResult;
  choices: RowChoices;
  onChoose(choices: RowChoices): void;
  /** The buttons. */
  actions: ReactNode;
}

export function Differences({ result, choices, onChoose, actions }: DifferencesProps): ReactNode {
  const [view, setView] = useState('Rows');
  const tables = result.tables.filter((table) => differenceCount(table) > 0);
  const ticked = tables.reduce((sum, table) => sum + tickedCount(choices, table), 0);
  const total = differenceCount(result);
  return (
    <>
      <Toolbar end={actions}>
        <Checkbox
          aria-label="All differences"
          checked={ticked === total}
          indeterminate={ticked > 0 && ticked < total}
          onChange={() =>
            onChoose(new Map(tables.map(({ table }) => [table, { all: ticked < total, exceptions: [] }])))
          }
        />
        <SegmentedControl aria-label="View" data={['Rows', 'Script']} value={view} onChange={setView} />
        {view === 'Script' && ticked < total && <Text c="dimmed">Unticked rows are shown too.</Text>}
      </Toolbar>
      {view === 'Rows' ? (
        <DataTable label="Rows that differ" head={['Apply', 'Action', 'Key', 'Values in the target']}>
          {tables.map((table) => (
            <TableRows
              key={table.table}
              table={table}
              choices={choices}
              startsOpen={tables.length === 1 || total <= MOST_UNFOLDED}
              onTick={(ticks) => onChoose(new Map(choices).set(table.table, ticks))}
            />
          ))}
        </DataTable>
      ) : result.script ? (
        <CodeView code={result.script} label="Script" fill />
      ) : (
        <EmptyState title="The script is too long to show">
          Apply the differences, or save the script to a file.
        </EmptyState>
      )}
    </>
  );
}
