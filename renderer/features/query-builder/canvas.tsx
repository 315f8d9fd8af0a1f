import { ARROWS, type Camera, CLICK_SLACK, draw, LinkLine, screenPoint, useViewport } from '@renderer/panels/diagram';
import { openContextMenu } from '@renderer/ui/dialogs';
import { EmptyState } from '@renderer/ui/layout';
import { DRAGGED_OBJECT, type ExplorerObject } from '@renderer/workspace/tabs';
import { boundsOf, extentOf, type Hit, hitAt, type Point } from '@shared/diagram/geometry';
import { routeShapes } from '@shared/diagram/shapes';
import { boxesOf, linesOf, placeKey } from '@shared/query-builder/drawing';
import { toggled } from '@shared/query-builder/edits';
import { type Link, withJoinKind, withLink } from '@shared/query-builder/joins';
import { JOIN_KINDS } from '@shared/query-builder/model';
import type { ColumnRef } from '@shared/query-builder/scope';
import { IconLayersIntersect } from '@tabler/icons-react';
import {
  type DragEvent,
  type FocusEvent,
  type KeyboardEvent,
  type MouseEvent,
  type PointerEvent,
  type ReactNode,
  type Ref,
  useEffect,
  useImperativeHandle,
  useRef,
  useState,
} from 'react';
import classes from './builder.module.css';
import type { Level } from './level';
import { TableCard } from './table-card';

/** Fitting never makes the columns smaller than this, at which they can still be read and ticked. */
const READABLE_ZOOM = 0.7;

export interface CanvasHandle extends Pick<Camera, 'zoomBy'> {
  fit(): void;
}

interface CanvasProps {
  level: Level;
  handle: Ref<CanvasHandle>;
  places: Readonly<Record<string, Point>>;
  frozen: boolean;
  onPlaces(places: Record<string, Point>): void;
  onDrop(object: ExplorerObject, at: Point): void;
  onEditJoins(): void;
}

const JOIN_TITLES: Record<string, (left: string, right: string) => string> = {
  JOIN: () => 'Only rows that match',
  'LEFT JOIN': (left) => `All rows of ${left}`,
  'RIGHT JOIN': (_, right) => `All rows of ${right}`,
  'CROSS JOIN': () => 'Every pair of rows, without a condition',
};

export function Canvas({ level, handle, places, frozen, onPlaces, onDrop, onEditJoins }: CanvasProps): ReactNode {
  const { scope, query } = level;
  const viewport = useViewport();
  const press = useRef<{ start: Point; last: Point; hit?: Hit; moved: boolean }>(undefined);
  const [drag, setDrag] = useState<{ hit: Hit; from: Point; to: Point }>();
  const resting = boxesOf(scope, places);
  const indexOf = ({ box }: Hit): number =>
    resting.findIndex(({ x, y, table }) => table.name === box.table.name && x === box.x && y === box.y);
  const refOf = (hit: Hit | undefined): ColumnRef | undefined =>
    hit?.column === undefined ? undefined : { source: indexOf(hit), column: hit.column };
  const carried = drag && drag.hit.column === undefined ? indexOf(drag.hit) : -1;
  const boxes = resting.map((box, at) =>
    drag && at === carried
      ? { ...box, x: Math.round(box.x + drag.to.x - drag.from.x), y: Math.round(box.y + drag.to.y - drag.from.y) }
      : box,
  );
  const lines = linesOf(scope, boxes);
  const routes = lines.map(({ route }) => route);
  const extent = boundsOf([extentOf(boxes, routes)], 4);

  /** All the tables are pinned, so that moving one does not draw along those that were laid out after it. */
  const pinned = (): Record<string, Point> =>
    Object.fromEntries(boxes.map(({ x, y }, at) => [placeKey(scope, at), { x, y }]));
  useImperativeHandle(handle, () => ({ zoomBy: viewport.zoomBy, fit: () => viewport.fit(extent) }));

  const fitted = useRef<string>(undefined);
  const arrangement = JSON.stringify([level.trail, boxes.length, Object.keys(places).length === 0]);
  useEffect(() => {
    if (!viewport.measured || fitted.current === arrangement) return;
    const { visible, zoom } = viewport;
    const all = boundsOf([visible, extent]);
    const inSight = fitted.current !== undefined && all.width * all.height <= visible.width * visible.height + 1;
    fitted.current = arrangement;
    const height = Math.min(extent.height, (visible.height * zoom - 20) / READABLE_ZOOM);
    if (!inSight || Object.keys(places).length === 0) viewport.fit({ ...extent, height });
  });

  const hitOf = (event: MouseEvent): Hit | undefined => hitAt(resting, viewport.toDiagram(screenPoint(event)));

  function onPointerDown(event: PointerEvent): void {
    if (event.button > 1 || (event.target as Element).closest('button, input')) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    const start = screenPoint(event);
    press.current = { start, last: start, hit: event.button === 0 ? hitOf(event) : undefined, moved: false };
  }

  function onPointerMove(event: PointerEvent): void {
    const [held, at] = [press.current, screenPoint(event)];
    if (!held || (!held.moved && Math.hypot(at.x - held.start.x, at.y - held.start.y) <= CLICK_SLACK)) return;
    if (held.hit) setDrag({ hit: held.hit, from: viewport.toDiagram(held.start), to: viewport.toDiagram(at) });
    else viewport.pan(at.x - held.last.x, at.y - held.last.y);
    press.current = { ...held, last: at, moved: true };
  }

  function release(): void {
    press.current = undefined;
    setDrag(undefined);
  }

  function onPointerUp(event: PointerEvent): void {
    const held = press.current;
    const [from, to] = [refOf(held?.hit), refOf(hitOf(event))];
    release();
    if (carried >= 0) onPlaces(pinned());
    else if (from && !held?.moved && query.kind !== 'DELETE') level.edit(toggled(scope, from));
    else if (from && to && from.source !== to.source) level.edit(withLink(scope, from, to));
  }

  function onKeyDown(event: KeyboardEvent): void {
    const arrow = ARROWS[event.key];
    if (arrow) viewport.pan(-arrow.x * 80, -arrow.y * 80);
    else if (['+', '=', '-'].includes(event.key)) viewport.zoomBy(event.key === '-' ? 0.8 : 1.25);
    else return;
    event.preventDefault();
  }

  /** The sheet does not scroll, so what the keyboard reaches is panned into sight. */
  function onFocus({ target, currentTarget }: FocusEvent): void {
    if (target === currentTarget || !target.matches(':focus-visible')) return;
    const [item, frame] = [target.getBoundingClientRect(), currentTarget.getBoundingClientRect()];
    const shift = (before: number, after: number): number => (before > 0 ? before + 60 : after < 0 ? after - 60 : 0);
    viewport.pan(
      shift(frame.left - item.left, frame.right - item.right),
      shift(frame.top - item.top, frame.bottom - item.bottom),
    );
  }

  function drop(event: DragEvent): void {
    const data = event.dataTransfer.getData(DRAGGED_OBJECT);
    if (!data) return;
    event.preventDefault();
    const { x, y } = viewport.toDiagram(screenPoint(event));
    onDrop(JSON.parse(data) as ExplorerObject, { x: Math.round(x - 40), y: Math.round(y - 12) });
  }

  function chooseJoin(event: MouseEvent, { from, to }: Link): void {
    const { left, bottom } = event.currentTarget.getBoundingClientRect();
    const [first = '', second = ''] = [from, to].map(({ source }) => scope.tables[source]?.name);
    openContextMenu({ clientX: left, clientY: bottom }, [
      ...JOIN_KINDS.map((kind) => ({
        title: `${JOIN_TITLES[kind]?.(first, second)} (${kind})`,
        run: () => level.edit(withJoinKind(query, to.source, kind)),
      })),
      { title: 'Edit the condition', section: 1, run: onEditJoins },
    ]);
  }

  const labelled = lines.filter(
    ({ link }, at) => !link.inWhere && lines.findIndex((line) => line.link.to.source === link.to.source) === at,
  );
  return (
    <div
      ref={viewport.ref}
      className={classes.canvas}
      role="application"
      aria-label="Tables of the query. Tab reaches a table, the arrows its columns, and Delete removes it."
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes keys
      tabIndex={0}
      inert={frozen}
      onPointerCancel={release}
      onDragOver={(event) => event.dataTransfer.types.includes(DRAGGED_OBJECT) && event.preventDefault()}
      onDrop={drop}
      {...{ onPointerDown, onPointerMove, onPointerUp, onKeyDown, onFocus }}
    >
      {boxes.length === 0 && (
        <EmptyState
          icon={IconLayersIntersect}
          title={query.kind === 'INSERT' ? 'Add the table to insert into' : 'Add a table to begin'}
        >
          Drag tables here from the explorer, choose them in the toolbar, or paste SQL on the right.
        </EmptyState>
      )}
      <div
        className={classes.sheet}
        style={{ translate: `${viewport.x}px ${viewport.y}px`, scale: String(viewport.zoom) }}
      >
        <svg className={classes.lines} aria-hidden="true">
          {draw(routeShapes(routes))}
        </svg>
        {boxes.map((box, at) => (
          <TableCard
            key={placeKey(scope, at)}
            {...{ level, at, box }}
            onMove={(to) => onPlaces({ ...pinned(), [placeKey(scope, at)]: to })}
          />
        ))}
        {labelled.map(({ link, route: { halfway } }) => {
          const kind = query.sources[link.to.source]?.join ?? '';
          return (
            <button
              key={link.to.source}
              type="button"
              className={classes.join}
              style={{ left: halfway.x, top: halfway.y }}
              aria-label={`${kind} ${scope.tables[link.to.source]?.name}`}
              onClick={(event) => chooseJoin(event, link)}
            >
              {kind.replace(' JOIN', '')}
            </button>
          );
        })}
        <svg className={classes.lines} aria-hidden="true">
          {drag && carried < 0 && <LinkLine from={drag.from} to={drag.to} />}
        </svg>
      </div>
    </div>
  );
}
