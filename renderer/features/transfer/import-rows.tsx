import type { Inspection } from '@shared/contract/transfer';
import { type Converter, converterFor } from '@shared/transfer/convert-cell';
import type { MappedColumn } from '@shared/transfer/import-plan';
import { cellText, type SourceCell } from '@shared/transfer/source-row';
import type { ReactNode } from 'react';
import { DataTable, Value } from './data-table';
import classes from './transfer.module.css';

function ConvertedCell({ cell, convert }: { cell: SourceCell; convert: Converter }): ReactNode {
  try {
    const value = convert(cell);
    return (
      <td>
        <Value value={typeof value === 'object' ? value?.sql : value} />
      </td>
    );
  } catch (error) {
    return (
      <td className={classes.bad} title={(error as Error).message}>
        {cellText(cell) === null ? 'needs a value' : (error as Error).message}
      </td>
    );
  }
}

/** The first rows as they will be sent. */
export function ImportRows({ inspection, mapped }: { inspection: Inspection; mapped: MappedColumn[] }): ReactNode {
  const nullMayBeEmpty = !inspection.format.startsWith('json');
  const targets = mapped.map(({ position, column }) => ({
    position,
    convert: converterFor(column, { spelling: inspection.fields[position]?.spelling ?? {}, nullMayBeEmpty, utc: true }),
  }));
  return (
    <DataTable label="The first rows, as they will be sent" head={['Line', ...mapped.map(({ column }) => column.name)]}>
      {inspection.sample.map(({ line, cells, problem }, index) => (
        <tr key={index}>
          <th scope="row" className={classes.quiet}>
            {line}
          </th>
          {problem ? (
            <td className={classes.bad} colSpan={targets.length}>
              {problem}
            </td>
          ) : (
            targets.map(({ position, convert }, at) => (
              <ConvertedCell key={at} cell={cells[position]} convert={convert} />
            ))
          )}
        </tr>
      ))}
    </DataTable>
  );
}
