import { attempt } from '@renderer/base/notify';
import { openContextMenu } from '@renderer/ui/dialogs';
import { actionsFor, type ObjectAction, select, useSelection } from '@renderer/workspace/tabs';
import { IconClipboard } from '@tabler/icons-react';
import { useVirtualizer } from '@tanstack/react-virtual';
import {
  type KeyboardEvent,
  type MouseEvent,
  type ReactNode,
  type Ref,
  useImperativeHandle,
  useRef,
  useState,
} from 'react';
import classes from './explorer.module.css';
import { ROW_HEIGHT, TreeRow } from './tree-row';
import { isSchemaObject, type Row, rowId } from './tree-rows';

export interface TreeHandle {
  /** Takes the focus, on this row if one is given. */
  enter(row?: Row): void;
}

interface TreeProps {
  rows: Row[];
  setExpanded(row: Row, expanded: boolean): void;
  ref: Ref<TreeHandle>;
}

/** Such a row offers only ways to open its table. Drop, on a column, must not mean the table. */
const isInTable = (row: Row): boolean => isSchemaObject(row.parent);

function showMenu(place: Parameters<typeof openContextMenu>[0], row: Row): void {
  const object = row.object ?? row.parent;
  if (!object) return;
  const copyName = { title: 'Copy name', icon: IconClipboard, run: () => navigator.clipboard.writeText(row.label) };
  const forPart = (action: ObjectAction): boolean => action.order < 100;
  const entries = actionsFor(object)
    .filter((action) => !isInTable(row) || forPart(action))
    .map((action) => ({
      ...action,
      section: Math.floor(action.order / 100),
      run: () => action.run(object),
    }));
  openContextMenu(place, row.part ? [...entries, { ...copyName, section: 2 }] : entries);
}

function openObject({ object }: Row): void {
  if (object)
    void attempt(() =>
      actionsFor(object)
        .find(({ primary }) => primary)
        ?.run(object),
    );
}

export function Tree({ rows, setExpanded, ref }: TreeProps): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  const selection = useSelection();
  const [cursorId, setCursorId] = useState<string>();
  const selectedId = rowId(selection.object ?? selection);
  const cursor = Math.max(
    0,
    rows.findIndex(({ id }) => id === (cursorId ?? selectedId)),
  );
  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => element.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 3,
  });

  function moveTo(index: number): void {
    const row = rows[Math.min(Math.max(index, 0), rows.length - 1)];
    if (!row) return;
    setCursorId(row.id);
    virtualizer.scrollToIndex(rows.indexOf(row));
    const { object, parent } = row;
    if (object) select({ connectionId: object.connectionId, database: object.database || undefined, object });
    else if (parent && isInTable(row))
      select({ connectionId: parent.connectionId, database: parent.database, object: parent });
  }

  useImperativeHandle(ref, () => ({
    enter(row): void {
      element.current?.focus();
      moveTo(row ? rows.indexOf(row) : cursor);
    },
  }));

  function onKeyDown(event: KeyboardEvent): void {
    const row = rows[cursor];
    if (!row) return;
    const page = Math.floor(event.currentTarget.clientHeight / ROW_HEIGHT);
    const activate = (): void => {
      if (isSchemaObject(row.object)) openObject(row);
      else if (row.expanded !== undefined) setExpanded(row, !row.expanded);
    };
    const menu = (): void => {
      const { left = 0, bottom = 0 } = document.getElementById(`explorer-row-${cursor}`)?.getBoundingClientRect() ?? {};
      showMenu({ clientX: left + 80, clientY: bottom }, row);
    };
    const keys: Record<string, (() => void) | undefined> = {
      ArrowDown: () => moveTo(cursor + 1),
      ArrowUp: () => moveTo(cursor - 1),
      PageDown: () => moveTo(cursor + page),
      PageUp: () => moveTo(cursor - page),
      Home: () => moveTo(0),
      End: () => moveTo(rows.length),
      ArrowRight: () => (row.expanded === false ? setExpanded(row, true) : moveTo(cursor + 1)),
      ArrowLeft: () =>
        row.expanded
          ? setExpanded(row, false)
          : moveTo(rows.findLastIndex(({ level }, index) => index < cursor && level < row.level)),
      Enter: activate,
      ' ': activate,
      ContextMenu: menu,
      F10: event.shiftKey ? menu : undefined,
    };
    const action = keys[event.key];
    if (action) event.preventDefault();
    action?.();
  }

  function onPointer(event: MouseEvent): void {
    const target = event.target as Element;
    const index = Number(target.closest('[data-index]')?.getAttribute('data-index') ?? -1);
    const row = rows[index];
    if (!row) return;
    moveTo(index);
    if (event.type === 'contextmenu' || target.closest('[data-more]')) showMenu(event, row);
    else if (isSchemaObject(row.object) && !(row.expanded !== undefined && target.closest('[data-chevron]'))) {
      if (event.detail === 2) openObject(row);
    } else if (row.expanded !== undefined && event.detail < 2) {
      // A click that only selects an open database should not fold it away.
      const selecting = row.object !== undefined && row.id !== selectedId && !target.closest('[data-chevron]');
      setExpanded(row, selecting || !row.expanded);
    }
  }

  const items = virtualizer.getVirtualItems();
  return (
    <div
      ref={element}
      role="tree"
      aria-label="Connections"
      aria-activedescendant={items.some(({ index }) => index === cursor) ? `explorer-row-${cursor}` : undefined}
      tabIndex={0}
      className={classes.tree}
      onKeyDown={onKeyDown}
      onClick={onPointer}
      onContextMenu={onPointer}
    >
      <div style={{ height: virtualizer.getTotalSize(), position: 'relative' }}>
        {items.map(({ index }) => {
          const row = rows[index] as Row;
          // Keyed by place, so that a keystroke in the filter relabels the rows instead of building new ones.
          return (
            <TreeRow key={index} row={row} index={index} selected={row.id === selectedId} atCursor={index === cursor} />
          );
        })}
      </div>
    </div>
  );
}
