import { Autocomplete, Checkbox, Select, TextInput } from '@mantine/core';
import type { Inspection } from '@shared/contract/transfer';
import { storedColumns } from '@shared/schema/model';
import { printType } from '@shared/schema/print';
import { cellText } from '@shared/transfer/source-row';
import type { ReactNode } from 'react';
import { DataTable } from './data-table';
import type { DraftField, FieldEdit } from './import-draft';
import classes from './transfer.module.css';

const TYPES = [
  'int',
  'bigint',
  'decimal(10,2)',
  'double',
  'tinyint(1)',
  'varchar(255)',
  'text',
  'date',
  'datetime',
  'time',
  'json',
];

interface ColumnsProps {
  inspection: Inspection;
  fields: DraftField[];
  onEdit(field: string, edit: FieldEdit): void;
}

function FieldCells({ inspection, index, field }: { inspection: Inspection; index: number; field: string }): ReactNode {
  const values = inspection.sample.flatMap(({ cells }) => cellText(cells[index]) || []).slice(0, 3);
  return (
    <>
      <th scope="row" style={{ maxWidth: 130 }} title={field}>
        {field}
      </th>
      <td className={classes.quiet} style={{ width: '30%', maxWidth: 0 }}>
        {values.join(' · ').replace(/\s+/g, ' ')}
      </td>
    </>
  );
}

/** The inferred columns of a new table, for review. */
export function NewColumns({ inspection, fields, onEdit }: ColumnsProps): ReactNode {
  return (
    <DataTable
      label="Columns of the new table"
      head={['Use', 'Field', 'First values', 'Column', 'Type', 'NULL', 'Key']}
    >
      {fields.map(({ column: { field, name, type, nullable, primaryKey, skip = false } }, index) => (
        <tr key={field}>
          <td>
            <Checkbox
              aria-label={`Import ${field}`}
              checked={!skip}
              onChange={({ target }) => onEdit(field, { skip: !target.checked })}
            />
          </td>
          <FieldCells inspection={inspection} index={index} field={field} />
          <td>
            <TextInput
              aria-label={`Name for ${field}`}
              miw={100}
              disabled={skip}
              value={name}
              onChange={({ target }) => onEdit(field, { name: target.value })}
            />
          </td>
          <td>
            <Autocomplete
              aria-label={`Type for ${field}`}
              miw={115}
              disabled={skip}
              data={TYPES}
              filter={({ options }) => options}
              value={type}
              onChange={(next) => onEdit(field, { type: next })}
            />
          </td>
          <td>
            <Checkbox
              aria-label={`${field} may be NULL`}
              disabled={skip || primaryKey}
              checked={nullable && !primaryKey}
              onChange={({ target }) => onEdit(field, { nullable: target.checked })}
            />
          </td>
          <td>
            <Checkbox
              aria-label={`${field} is in the primary key`}
              disabled={skip}
              checked={primaryKey}
              onChange={({ target }) => onEdit(field, { primaryKey: target.checked })}
            />
          </td>
        </tr>
      ))}
    </DataTable>
  );
}

/** Which column of an existing table each field goes to. */
export function FieldTargets({ inspection, fields, onEdit }: ColumnsProps): ReactNode {
  const columns = inspection.table ? storedColumns(inspection.table) : [];
  const data = [{ value: '', label: 'Leave out' }, ...columns.map(({ name }) => ({ value: name, label: name }))];
  return (
    <DataTable label="Fields and their columns" head={['Field', 'First values', 'Column', 'Type']}>
      {fields.map(({ column: { field }, target }, index) => {
        const type = columns.find(({ name }) => name === target)?.type;
        return (
          <tr key={field}>
            <FieldCells inspection={inspection} index={index} field={field} />
            <td>
              <Select
                aria-label={`Column for ${field}`}
                searchable
                disabled={!inspection.table}
                data={data}
                value={target}
                onChange={(column) => onEdit(field, { column: column ?? '' })}
              />
            </td>
            <td className={classes.quiet}>{type && printType(type)}</td>
          </tr>
        );
      })}
    </DataTable>
  );
}
