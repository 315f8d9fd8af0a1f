import type { Sheet } from '@shared/rows/sheet';
import { type ReactNode, type RefObject, useLayoutEffect, useRef } from 'react';
import type { ColumnNotes } from './column-notes';
import classes from './data-grid.module.css';
import { GridController, type GridListeners } from './grid-controller';
import { onGridShown } from './grid-focus';

interface DataGridProps extends GridListeners {
  sheet: Sheet;
  notes: ColumnNotes;
  fontSize: number;
  /** When this changes the rows are other rows, and the grid goes back to the top. */
  pageId: string;
  controller: RefObject<GridController | undefined>;
}

/** Give it a `key` that changes with the columns and the font size. */
export function DataGrid(props: DataGridProps): ReactNode {
  const { sheet, notes, pageId, controller } = props;
  const element = useRef<HTMLDivElement>(null);
  const latest = useRef(props);
  const shown = useRef(pageId);

  useLayoutEffect(() => {
    latest.current = props;
    controller.current?.show(sheet, notes);
    if (shown.current !== pageId) controller.current?.rewind();
    shown.current = pageId;
  });

  useLayoutEffect(() => {
    if (!element.current) return;
    const grid = new GridController(element.current, latest.current, () => latest.current);
    controller.current = grid;
    onGridShown();
    return () => {
      controller.current = undefined;
      grid.destroy();
    };
  }, [controller]);

  // biome-ignore lint/a11y/useSemanticElements: a table lays out all of its rows, and this holds only those in sight
  return <div ref={element} className={classes.grid} role="grid" aria-label="Rows" aria-multiselectable tabIndex={0} />;
}
