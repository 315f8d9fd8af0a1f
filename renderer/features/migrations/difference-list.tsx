import { Badge, Checkbox, Text } from '@mantine/core';
import selectable from '@renderer/ui/fields/selectable-list.module.css';
import { type Difference, objectKey } from '@shared/schema/model';
import { useVirtualizer } from '@tanstack/react-virtual';
import { type KeyboardEvent, type ReactNode, useId, useRef } from 'react';
import classes from './compare.module.css';
import type { DifferenceRow } from './difference-rows';

const ROW_HEIGHT = 26;
const MARKS: Record<Difference['action'], string> = { add: '+', drop: '−', change: '~', rename: '→' };
const VERBS: Record<Difference['action'], string> = {
  add: 'new',
  drop: 'dropped',
  change: 'changed',
  rename: 'renamed',
};

interface DifferenceListProps {
  rows: readonly DifferenceRow[];
  current: DifferenceRow | undefined;
  ticked: ReadonlySet<string>;
  /** The keys of the objects that may differ in spelling only. */
  unconfirmed: ReadonlySet<string>;
  onSelect(row: DifferenceRow): void;
  onTick(ids: string[], on: boolean): void;
}

/** Arrow keys move, and Space ticks. */
export function DifferenceList({
  rows,
  current,
  ticked,
  unconfirmed,
  onSelect,
  onTick,
}: DifferenceListProps): ReactNode {
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const list = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 10,
  });
  const at = current ? rows.indexOf(current) : -1;
  const tickedIn = (row: DifferenceRow): number => row.differences.filter((each) => ticked.has(each.id)).length;
  const toggle = (row: DifferenceRow): void =>
    onTick(
      row.differences.map((each) => each.id),
      tickedIn(row) < row.differences.length,
    );

  function onKeyDown(event: KeyboardEvent): void {
    const moves: Record<string, number> = {
      ArrowDown: at + 1,
      ArrowUp: at - 1,
      PageDown: at + 15,
      PageUp: at - 15,
      Home: 0,
      End: rows.length,
    };
    const wanted = moves[event.key];
    if (wanted === undefined && event.key !== ' ') return;
    event.preventDefault();
    const index = Math.max(0, Math.min(wanted ?? at, rows.length - 1));
    const row = rows[index];
    if (row) (wanted === undefined ? toggle : onSelect)(row);
    list.scrollToIndex(index);
  }

  const items = list.getVirtualItems();
  return (
    <div
      ref={scroller}
      className={selectable.list}
      role="tree"
      aria-label="Differences"
      aria-activedescendant={items.some(({ index }) => index === at) ? `${id}-${at}` : undefined}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: list.getTotalSize() }}>
        {items.map(({ index, start }) => {
          const row = rows[index];
          if (!row) return null;
          const count = tickedIn(row);
          const state = count === row.differences.length ? true : count > 0 && 'mixed';
          const loses =
            (row.isPart || !rows[index + 1]?.isPart) && row.differences.some(({ losses }) => losses.length > 0);
          return (
            // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/useFocusableInteractive: the tree holds the focus and takes the keys
            <div
              key={row.key}
              id={`${id}-${index}`}
              className={`${selectable.row} ${classes.row}`}
              style={{ top: start, height: ROW_HEIGHT }}
              role="treeitem"
              aria-level={row.isPart ? 2 : 1}
              aria-selected={row === current}
              aria-checked={state}
              title={row.label}
              onClick={() => onSelect(row)}
            >
              <Checkbox.Indicator
                size="xs"
                data-tick
                checked={state === true}
                indeterminate={state === 'mixed'}
                onClick={() => toggle(row)}
              />
              <span className={classes.mark} data-action={row.action} aria-hidden>
                {MARKS[row.action]}
              </span>
              <Text span truncate fw={row.isPart ? 400 : 600}>
                {row.label}
              </Text>
              {!row.isPart && (
                <Text span size="xs" c="dimmed" flex="none">
                  {VERBS[row.action]} {row.object.kind}
                </Text>
              )}
              {!row.isPart && unconfirmed.has(objectKey(row.object)) && (
                <Badge color="yellow" ml="auto" flex="none">
                  Not confirmed
                </Badge>
              )}
              {loses && (
                <Badge color="red" ml="auto" flex="none">
                  Can lose data
                </Badge>
              )}
            </div>
          );
        })}
      </div>
    </div>
  );
}
