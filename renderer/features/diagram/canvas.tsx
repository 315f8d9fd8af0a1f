import { ARROWS, type Camera, CLICK_SLACK, LinkLine, screenPoint, useViewport } from '@renderer/panels/diagram';
import {
  type Box,
  extentOf,
  type Hit,
  hitAt,
  type Point,
  ROW_HEIGHT,
  routesOf,
  rowTop,
} from '@shared/diagram/geometry';
import type { Relationship } from '@shared/relations/relationships';
import {
  type KeyboardEvent,
  type MouseEvent,
  type PointerEvent,
  type ReactNode,
  type Ref,
  useEffect,
  useImperativeHandle,
  useMemo,
  useRef,
  useState,
} from 'react';
import classes from './diagram.module.css';
import { Drawing } from './drawing';

/** Below this the columns cannot be read, and only names are drawn. */
const DETAIL_ZOOM = 0.45;
/** In screen pixels: the drawn area moves in steps, so that most frames of a pan only shift what is painted. */
const STEP = 160;

interface CanvasProps {
  boxes: readonly Box[];
  relationships: readonly Relationship[];
  camera: Ref<Camera>;
  /** The view is fitted to the tables whenever this changes. */
  arrangement: string;
  selected?: string;
  onSelect(table: string | undefined): void;
  onOpen(table: string): void;
  onMove(table: string, to: Point): void;
  onLink(from: Hit, to: Hit): void;
}

/** A drag from a column draws a link, from elsewhere on a table moves it, and from the background pans. */
interface Drag {
  readonly hit?: Hit;
  readonly from: Point;
  readonly to: Point;
}

function rowHighlight(hit: Hit | undefined): ReactNode {
  if (hit?.column === undefined) return null;
  const { box, column } = hit;
  return (
    <rect className={classes.rowHighlight} x={box.x} y={rowTop(box, column)} width={box.width} height={ROW_HEIGHT} />
  );
}

export function Canvas({
  boxes,
  relationships,
  camera,
  arrangement,
  selected,
  onSelect,
  onOpen,
  onMove,
  onLink,
}: CanvasProps): ReactNode {
  const viewport = useViewport();
  useImperativeHandle(camera, () => viewport);
  const fitted = useRef<string>(undefined);
  useEffect(() => {
    if (!viewport.measured || fitted.current === arrangement) return;
    fitted.current = arrangement;
    viewport.fit(extentOf(boxes, resting));
  });

  const press = useRef<{ start: Point; last: Point; hit?: Hit; moved: boolean }>(undefined);
  const [drag, setDrag] = useState<Drag>();
  const detailed = viewport.zoom >= DETAIL_ZOOM;
  const linking = drag?.hit?.column !== undefined ? drag : undefined;
  const carried = linking ? undefined : drag?.hit?.box;
  const [dx, dy] =
    carried && drag ? [Math.round(drag.to.x - drag.from.x), Math.round(drag.to.y - drag.from.y)] : [0, 0];
  const shown = useMemo(
    () => boxes.map((box) => (box === carried ? { ...box, x: box.x + dx, y: box.y + dy } : box)),
    [boxes, carried, dx, dy],
  );
  const resting = useMemo(() => routesOf(boxes, relationships), [boxes, relationships]);
  const routes = useMemo(() => {
    const follows = ({ child, parent }: Relationship): boolean => [child, parent].includes(carried?.table.name ?? '');
    return carried
      ? [...resting.filter((route) => !follows(route.relationship)), ...routesOf(shown, relationships.filter(follows))]
      : resting;
  }, [resting, shown, relationships, carried]);

  function hitOf(event: MouseEvent): Hit | undefined {
    const hit = hitAt(boxes, viewport.toDiagram(screenPoint(event)));
    return hit && !detailed ? { box: hit.box } : hit;
  }

  function onPointerDown(event: PointerEvent): void {
    if (event.button > 1) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    const start = screenPoint(event);
    press.current = { start, last: start, hit: event.button === 0 ? hitOf(event) : undefined, moved: false };
  }

  function onPointerMove(event: PointerEvent): void {
    const held = press.current;
    if (!held) return;
    const at = screenPoint(event);
    held.moved ||= Math.hypot(at.x - held.start.x, at.y - held.start.y) > CLICK_SLACK;
    if (!held.moved) return;
    if (held.hit) setDrag({ hit: held.hit, from: viewport.toDiagram(held.start), to: viewport.toDiagram(at) });
    else viewport.pan(at.x - held.last.x, at.y - held.last.y);
    held.last = at;
  }

  function release(): void {
    press.current = undefined;
    setDrag(undefined);
  }

  function onPointerUp(event: PointerEvent): void {
    const held = press.current;
    release();
    if (!held) return;
    const [from, to] = [held.hit, hitOf(event)];
    if (!held.moved) onSelect(from?.box.table.name);
    else if (carried) onMove(carried.table.name, { x: carried.x + dx, y: carried.y + dy });
    else if (from?.column !== undefined && to && (to.box !== from.box || (to.column ?? from.column) !== from.column))
      onLink(from, to);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const arrow = ARROWS[event.key];
    const box = boxes.find(({ table }) => table.name === selected);
    if (arrow && event.shiftKey && box) onMove(box.table.name, { x: box.x + arrow.x * 20, y: box.y + arrow.y * 20 });
    else if (arrow) viewport.pan(-arrow.x * 80, -arrow.y * 80);
    else if (event.key === '+' || event.key === '=') viewport.zoomBy(1.25);
    else if (event.key === '-') viewport.zoomBy(0.8);
    else if (event.key === 'Enter' && box) onOpen(box.table.name);
    else if (event.key === 'Escape') release();
    else return;
    event.preventDefault();
  }

  function onDoubleClick(event: MouseEvent): void {
    const hit = hitOf(event);
    if (hit) onOpen(hit.box.table.name);
  }

  const { visible, zoom } = viewport;
  const step = STEP / zoom;
  const area = {
    x: Math.floor(visible.x / step) * step,
    y: Math.floor(visible.y / step) * step,
    width: visible.width + step,
    height: visible.height + step,
  };
  const shift = [area.x - visible.x, area.y - visible.y].map((distance) => `${Math.round(distance * zoom)}px`);
  return (
    <div
      ref={viewport.ref}
      className={classes.canvas}
      role="application"
      aria-label="Diagram. Arrow keys pan, plus and minus zoom, and Shift with an arrow moves the chosen table."
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes keys
      tabIndex={0}
      data-far={!detailed || undefined}
      onPointerDown={onPointerDown}
      onPointerMove={onPointerMove}
      onPointerUp={onPointerUp}
      onPointerCancel={release}
      onDoubleClick={onDoubleClick}
      onKeyDown={onKeyDown}
    >
      <svg
        className={classes.sheet}
        style={{ translate: shift.join(' '), width: area.width * zoom, height: area.height * zoom }}
        aria-hidden="true"
      >
        <g transform={`scale(${zoom}) translate(${-area.x} ${-area.y})`}>
          <Drawing boxes={shown} routes={routes} detailed={detailed} selected={selected} {...area} />
          {linking && (
            <>
              {rowHighlight(linking.hit)}
              {rowHighlight(hitAt(boxes, linking.to))}
              <LinkLine from={linking.from} to={linking.to} />
            </>
          )}
        </g>
      </svg>
    </div>
  );
}
