import type { Relationship } from '../relations/relationships';
import { type Box, boundsOf } from './geometry';

/** The canvas of a small window. */
const SCREEN = { width: 930, height: 580 };
const [COLUMN_GAP, ROW_GAP] = [56, 22];
const TRIES = 2500;

type Columns = readonly (readonly Box[])[];

/** The zoom at which all the boxes are on a small screen. */
export function fittingZoom(boxes: readonly Box[]): number {
  const { width, height } = boundsOf(boxes);
  return Math.min(1, SCREEN.width / width, SCREEN.height / height);
}

function place(columns: Columns): Box[] {
  let x = 0;
  return columns.flatMap((column) => {
    if (column.length === 0) return [];
    const [left, width] = [x, Math.max(...column.map((box) => box.width))];
    x += width + COLUMN_GAP;
    let y = -Math.round(column.reduce((sum, { height }) => sum + height + ROW_GAP, 0) / 2);
    return column.map((box) => {
      y += box.height + ROW_GAP;
      const { table, width: own, height } = box;
      return { table, width: own, height, x: left + Math.round((width - own) / 2), y: y - height };
    });
  });
}

/** Small print costs most, then long lines, above all those that must pass another column of tables. */
function costOf(columns: Columns, relationships: readonly Relationship[]): number {
  const boxes = place(columns);
  const byName = new Map(boxes.map((box) => [box.table.name, box]));
  let length = 0;
  for (const { child, parent } of relationships) {
    const [a, b] = [byName.get(child), byName.get(parent)];
    if (!a || !b) continue;
    const across = Math.max(a.x - b.x - b.width, b.x - a.x - a.width);
    length += Math.abs(a.y - b.y) + 3 * Math.max(0, across - COLUMN_GAP);
  }
  return length / Math.max(1, relationships.length) + 1000 / fittingZoom(boxes);
}

/**
 * Stands the tables in columns that fill a screen, with related ones near each other. It tries moves and swaps,
 * allowing less and less of a step back, in an order that is the same every time.
 */
export function compact(boxes: readonly Box[], relationships: readonly Relationship[]): Box[] {
  const inOrder = boxes.toSorted((a, b) => a.x - b.x || a.y - b.y);
  const dealt = inOrder.map((_, n) =>
    Array.from({ length: n + 1 }, (_, column) =>
      inOrder.filter((_, at) => Math.floor((at * (n + 1)) / inOrder.length) === column),
    ),
  );
  let columns: Columns = dealt.reduce((a, b) => (fittingZoom(place(b)) > fittingZoom(place(a)) ? b : a));
  let cost = costOf(columns, relationships);
  let seed = 1;
  const below = (limit: number): number => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed % limit;
  };
  for (let left = TRIES; left > 0; left--) {
    const tried = columns.map((column) => [...column]);
    const [from = [], to = []] = [tried[below(tried.length)], tried[below(tried.length)]];
    const at = below(from.length || 1);
    const taken = from.splice(at, 1);
    from.splice(at, 0, ...to.splice(below(to.length + 1), below(2), ...taken));
    const triedCost = costOf(tried, relationships);
    if (triedCost < cost + 80 * (left / TRIES) ** 2) [columns, cost] = [tried, triedCost];
  }
  return place(columns);
}
