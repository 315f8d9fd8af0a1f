import { UnstyledButton } from '@mantine/core';
import { useVirtualizer } from '@tanstack/react-virtual';
import { type KeyboardEvent, type ReactNode, useId, useRef, useState } from 'react';
import classes from './data-table.module.css';

export interface TableColumn<Row> {
  title: string;
  /** In pixels. Columns without one share the rest. */
  width?: number;
  /** What it sorts by, and shows unless `render` is given. */
  value(row: Row): string | number;
  render?(row: Row): ReactNode;
  numeric?: boolean;
  code?: boolean;
}

interface Sort {
  title: string;
  descending: boolean;
}

interface DataTableProps<Row> {
  label: string;
  columns: TableColumn<Row>[];
  rows: Row[];
  keyOf(row: Row): string;
  selected: string | undefined;
  onSelect(key: string | undefined): void;
  /** On double-click and Enter. */
  onOpen?(row: Row): unknown;
  initialSort?: Sort;
  /** Shown instead when there are no rows. */
  empty: ReactNode;
}

const ROW_HEIGHT = 27;
const STEPS: Record<string, number> = { ArrowDown: 1, ArrowUp: -1, PageDown: 15, PageUp: -15, End: 1e9, Home: -1e9 };
const collator = new Intl.Collator('en', { numeric: true });

function sorted<Row>(rows: Row[], column: TableColumn<Row> | undefined, descending = false): Row[] {
  if (!column) return rows;
  return rows.toSorted((first, second) => {
    const [a, b] = [column.value(first), column.value(second)];
    const order = typeof a === 'number' && typeof b === 'number' ? a - b : collator.compare(String(a), String(b));
    return descending ? -order : order;
  });
}

/** A sortable list with one selected row, which draws only the rows in view. */
export function DataTable<Row>(props: DataTableProps<Row>): ReactNode {
  const { label, columns, keyOf, selected, onSelect, onOpen } = props;
  const [sort, setSort] = useState(props.initialSort);
  const scroller = useRef<HTMLDivElement>(null);
  const id = useId();
  const rows = sorted(
    props.rows,
    columns.find(({ title }) => title === sort?.title),
    sort?.descending,
  );
  const virtualiser = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    scrollPaddingEnd: ROW_HEIGHT,
    overscan: 12,
  });
  if (rows.length === 0) return props.empty;

  const current = rows.findIndex((row) => keyOf(row) === selected);
  const items = virtualiser.getVirtualItems();
  function onKeyDown(event: KeyboardEvent): void {
    if (event.target !== event.currentTarget) return;
    const step = STEPS[event.key];
    if (event.key === 'Escape') onSelect(undefined);
    else if (event.key === 'Enter' && current >= 0) onOpen?.(rows[current] as Row);
    else if (step) {
      const next = Math.min(Math.max(current + step, 0), rows.length - 1);
      onSelect(keyOf(rows[next] as Row));
      virtualiser.scrollToIndex(next);
    } else return;
    event.preventDefault();
  }

  return (
    <div ref={scroller} className={classes.scroller}>
      <table
        className={classes.table}
        // biome-ignore lint/a11y/noNoninteractiveElementToInteractiveRole: ARIA's grid pattern is built on a table
        role="grid"
        aria-label={label}
        aria-rowcount={rows.length + 1}
        aria-activedescendant={items.some(({ index }) => index === current) ? `${id}-${current}` : undefined}
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        <thead>
          <tr>
            {columns.map(({ title, width, numeric }) => {
              const direction = sort?.title === title ? (sort.descending ? 'descending' : 'ascending') : undefined;
              return (
                <th key={title} style={{ width }} data-numeric={numeric} aria-sort={direction}>
                  <UnstyledButton
                    onClick={() =>
                      setSort({ title, descending: direction ? direction === 'ascending' : Boolean(numeric) })
                    }
                  >
                    {title}
                  </UnstyledButton>
                </th>
              );
            })}
          </tr>
        </thead>
        <tbody
          style={
            {
              '--above': `${items[0]?.start ?? 0}px`,
              '--below': `${virtualiser.getTotalSize() - (items.at(-1)?.end ?? 0)}px`,
            } as object
          }
        >
          {items.map(({ index }) => {
            const row = rows[index] as Row;
            return (
              <tr
                key={keyOf(row)}
                id={`${id}-${index}`}
                aria-rowindex={index + 2}
                aria-selected={index === current}
                onClick={() => onSelect(keyOf(row))}
                onDoubleClick={() => onOpen?.(row)}
              >
                {columns.map(({ title, value, render = value, numeric, code }) => (
                  <td
                    key={title}
                    data-numeric={numeric}
                    data-code={code}
                    title={numeric ? undefined : String(value(row)).slice(0, 400)}
                  >
                    {render(row)}
                  </td>
                ))}
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
