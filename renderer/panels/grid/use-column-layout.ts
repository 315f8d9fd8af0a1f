import { type Tab, useTabState } from '@renderer/workspace/tabs';
import { BINARY_FORMS } from '@shared/rows/binary-forms';
import { type Cell, columnLabels, type ResultColumn } from '@shared/rows/cell';
import { withBinaryLooks } from '@shared/rows/column-looks';
import { type RowSource, tableColumnsOf } from '@shared/rows/edit-target';
import type { ColumnFacts } from '@shared/rows/table-facts';
import { useMemo } from 'react';
import { z } from 'zod';

const ColumnChoice = z.object({
  label: z.string(),
  hidden: z.boolean().optional(),
  frozen: z.boolean().optional(),
  width: z.number().optional(),
  form: z.enum(BINARY_FORMS).optional(),
});
export type ColumnChoice = z.infer<typeof ColumnChoice>;

/** One list for each set of columns that the tab has shown, the latest first. */
const Layouts = z.array(z.array(ColumnChoice));
const KEPT_LAYOUTS = 10;

/** Lists have an entry for each column of the result, hidden or not. */
export interface ColumnLayout {
  columns: ResultColumn[];
  known: (ColumnFacts | undefined)[];
  choices: ColumnChoice[];
  /** The places of the columns that are not hidden. */
  shown: number[];
  change(choose: (place: number) => Partial<ColumnChoice> | false): void;
}

/** What the user has chosen for these columns. It is stored with the tab. */
export function useColumnLayout(
  tab: Tab,
  received: readonly ResultColumn[],
  rows: readonly Cell[][],
  sources: readonly RowSource[],
): ColumnLayout {
  const [layouts, setLayouts] = useTabState(tab, 'columns', Layouts, []);
  const labels = useMemo(() => columnLabels(received), [received]);
  const fits = (layout: ColumnChoice[]): boolean =>
    layout.length === labels.length && layout.every(({ label }, place) => label === labels[place]);
  const stored = layouts.find(fits);
  const choices = useMemo((): ColumnChoice[] => stored ?? labels.map((label) => ({ label })), [stored, labels]);
  const known = useMemo(() => {
    const ofEach = sources.map(({ facts, alias }) => tableColumnsOf(received, facts, alias));
    return received.map((_, place) => ofEach.find((columns) => columns[place])?.[place]);
  }, [received, sources]);
  const columns = useMemo(
    () => withBinaryLooks(received, rows, known, new Map(choices.map(({ label, form }) => [label, form]))),
    [received, rows, known, choices],
  );
  const shown = useMemo(() => [...choices.keys()].filter((place) => !choices[place]?.hidden), [choices]);

  function change(choose: (place: number) => Partial<ColumnChoice> | false): void {
    setLayouts((before) => {
      const next = (before.find(fits) ?? choices).map((choice, place) => ({ ...choice, ...choose(place) }));
      return [next, ...before.filter((layout) => !fits(layout))].slice(0, KEPT_LAYOUTS);
    });
  }
  return { columns, known, choices, shown, change };
}
