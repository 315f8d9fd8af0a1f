import { Checkbox, MultiSelect, NativeSelect, SegmentedControl } from '@mantine/core';
import { Choice } from '@renderer/ui/fields';
import { AGGREGATE_NAMES } from '@shared/reports/crosstab';
import { usedColumns, type View, withKind } from '@shared/reports/view';
import { columnLabels, isNumeric, type ResultColumn } from '@shared/rows/cell';
import type { ReactNode } from 'react';
import classes from './chart.module.css';

const KINDS: Record<View['kind'], string> = {
  table: 'Table',
  bar: 'Bar',
  line: 'Line',
  pie: 'Pie',
  scatter: 'Scatter',
  pivot: 'Pivot',
};
const NAMES: { [Key in 'aggregate' | 'period' | 'order']: Record<View[Key], string> } = {
  aggregate: AGGREGATE_NAMES,
  period: { exact: 'Exact time', day: 'Day', month: 'Month', quarter: 'Quarter', year: 'Year' },
  order: { result: 'As in the result', label: 'By label', value: 'Largest first' },
};

interface ViewFieldsProps {
  columns: readonly ResultColumn[];
  view: View;
  onChange(view: View): void;
  /** Offer a plain table too. */
  withTable?: boolean;
}

export function ViewFields({ columns, view, onChange, withTable }: ViewFieldsProps): ReactNode {
  const { kind } = view;
  const labels = columnLabels(columns);
  const used = usedColumns(view);
  const set = (changes: Partial<View>): void => onChange({ ...view, ...changes });
  const labelsOf = (test: (column: ResultColumn) => boolean): string[] =>
    labels.filter((_, place) => columns[place] && test(columns[place]));
  const grouping = kind !== 'table' && kind !== 'scatter';
  const hasDates = labelsOf((column) => column.kind === 'temporal').some(
    (label) => label === used.split || (grouping && used.by.includes(label)),
  );
  const hasAxis = kind === 'bar' || kind === 'line';

  const choice = (label: string, key: keyof typeof NAMES): ReactNode => (
    <NativeSelect
      label={label}
      value={view[key]}
      data={Object.entries(NAMES[key]).map(([value, name]) => ({ value, label: name }))}
      onChange={({ target }) => set({ [key]: target.value })}
    />
  );
  const several = (label: string, key: 'by' | 'values', options: string[], none?: string): ReactNode => (
    <MultiSelect
      label={label}
      data={[...new Set([...options, ...view[key]])]}
      value={view[key]}
      placeholder={view[key].length === 0 ? none : undefined}
      onChange={(chosen) => set({ [key]: chosen })}
    />
  );
  const one = (label: string, key: 'by' | 'values', none?: string): ReactNode => (
    <Choice
      label={label}
      options={labels}
      none={none}
      value={view[key][0]}
      onChange={(chosen) => set({ [key]: chosen ? [chosen] : [] })}
    />
  );
  const tick = (label: string, key: 'stacked' | 'horizontal'): ReactNode => (
    <Checkbox label={label} my={6} checked={view[key]} onChange={({ target }) => set({ [key]: target.checked })} />
  );

  return (
    <>
      <SegmentedControl
        aria-label="Show as"
        size="xs"
        fullWidth
        style={{ flex: 'none' }}
        value={kind}
        data={Object.entries(KINDS).flatMap(([value, label]) =>
          withTable || value !== 'table' ? { value, label } : [],
        )}
        onChange={(next) => onChange(withKind(view, next as View['kind'], columns))}
      />
      <div className={classes.fields}>
        {kind === 'table' &&
          several(
            'Totals of',
            'values',
            labelsOf((column) => isNumeric(column.kind)),
            'None',
          )}
        {kind === 'pivot' && several('Rows', 'by', labels, 'None')}
        {kind !== 'table' && kind !== 'pivot' && one(kind === 'pie' ? 'Slices' : 'X', 'by')}
        {kind === 'pie' && one('Value', 'values', 'Count rows')}
        {kind === 'scatter' && several('Y', 'values', labels)}
        {(hasAxis || kind === 'pivot') && several('Values', 'values', labels, 'Count rows')}
        {kind !== 'table' && kind !== 'pie' && (
          <Choice
            label={kind === 'pivot' ? 'Columns' : 'Series'}
            options={labels}
            none="None"
            value={view.split}
            onChange={(split) => set({ split: split || undefined })}
          />
        )}
        {grouping && view.values.length > 0 && choice('Aggregate', 'aggregate')}
        {hasDates && choice('Dates by', 'period')}
        {(hasAxis || kind === 'pivot') && choice('Order', 'order')}
        {hasAxis && tick('Stacked', 'stacked')}
        {kind === 'bar' && tick('Horizontal', 'horizontal')}
      </div>
    </>
  );
}
