import { countOf } from '@shared/base/format';
import type { BinaryForm } from '@shared/rows/binary-forms';
import type { RowAction } from './row-actions';
import type { ColumnLayout } from './use-column-layout';

const FORM_NAMES: Record<BinaryForm, string> = {
  text: 'text',
  uuid: 'a UUID',
  'swapped-uuid': 'a UUID with its time parts swapped',
  hex: 'hex',
};

/** What can be done to the columns at these places of the result. `fit` makes them as wide as their values. */
export function columnActions(
  { columns, choices, shown, change }: ColumnLayout,
  places: number[],
  fit: () => void,
): RowAction[] {
  const last = places.at(-1) ?? -1;
  const hidden = [...choices.keys()].filter((place) => choices[place]?.hidden);
  const binary = places.filter((place) => columns[place]?.kind === 'binary');
  const these = places.length > 1 ? 'these columns' : 'this column';
  return [
    {
      id: 'columns.hide',
      title: `Hide ${these}`,
      disabled: places.length === 0 || places.length === shown.length,
      run: () => change((place) => places.includes(place) && { hidden: true }),
    },
    {
      id: 'columns.showAll',
      title: hidden.length > 0 ? `Show ${countOf(hidden.length, 'hidden column')}` : 'Show hidden columns',
      disabled: hidden.length === 0,
      run: () => change(() => ({ hidden: false })),
    },
    {
      id: 'columns.freeze',
      title: 'Freeze up to this column',
      disabled: places.length === 0,
      run: () => change((place) => ({ frozen: place <= last })),
    },
    {
      id: 'columns.unfreeze',
      title: 'Unfreeze the columns',
      disabled: !choices.some(({ frozen }) => frozen),
      run: () => change(() => ({ frozen: false })),
    },
    { id: 'columns.fit', title: `Fit ${these} to the values`, disabled: places.length === 0, run: fit },
    { id: 'columns.fitAll', title: 'Fit all columns to the window', run: () => change(() => ({ width: undefined })) },
    ...Object.entries(binary.length > 0 ? FORM_NAMES : {}).map(([form, name]) => ({
      id: `columns.form.${form}`,
      title: `Show as ${name}`,
      disabled: binary.every((place) => columns[place]?.form === form),
      run: () => change((place) => binary.includes(place) && { form: form as BinaryForm }),
    })),
  ];
}
