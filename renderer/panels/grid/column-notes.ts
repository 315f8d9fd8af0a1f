import { type RowSource, tableColumnsOf } from '@shared/rows/edit-target';
import type { Sort } from '@shared/rows/paging';
import type { ShownLink } from './links';
import type { ColumnLayout } from './use-column-layout';

const ROUNDED = 'The server sends a FLOAT with six digits. Open the table, or add 0e0, for the stored value.';

export type KeyMark = 'primary' | 'unique' | 'foreign';

export interface ColumnNote {
  /** Its name, made unique. */
  label: string;
  tooltip: string;
  marks: KeyMark[];
  frozen: boolean;
  /** Present when the user has set it. */
  width?: number;
}

export interface ColumnNotes {
  /** For each column that is shown. */
  columns: ColumnNote[];
  sort: readonly Sort[];
}

export function columnNotes(
  { columns, known, choices, shown }: Omit<ColumnLayout, 'change'>,
  sources: readonly RowSource[],
  links: readonly ShownLink[],
): ColumnNote[] {
  const unique = sources.map(({ facts, alias }) =>
    tableColumnsOf(columns, facts, alias).map((column) => column && facts.uniqueColumns?.includes(column.name)),
  );
  return shown.map((place) => {
    const { label = '', frozen = false, width } = choices[place] ?? {};
    const link = links.find(({ indexes }) => indexes.includes(place));
    const keys: [KeyMark, string][] = [];
    if (known[place]?.inPrimaryKey) keys.push(['primary', 'Primary key']);
    else if (unique.some((ofSource) => ofSource[place])) keys.push(['unique', 'Unique']);
    if (link) keys.push(['foreign', `Points at ${link.to.table}`]);
    const { name = '', origin, rounded } = columns[place] ?? {};
    const fullName = sources.length > 1 && origin ? `${origin.alias}.${origin.column}` : name;
    const definition = `${fullName} ${known[place]?.definition ?? ''}`.trim();
    const tooltip = [rounded ? ROUNDED : definition, ...keys.map(([, words]) => words)].join(' · ');
    return { label, tooltip, marks: keys.map(([mark]) => mark), frozen, width };
  });
}
