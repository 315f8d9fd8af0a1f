import type { Relationship } from '../relations/relationships';
import type { Column, Table } from '../schema/model';

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Rectangle extends Point {
  readonly width: number;
  readonly height: number;
}

export interface Box extends Rectangle {
  readonly table: Table;
}

export const HEADER_HEIGHT = 24;
export const ROW_HEIGHT = 17;
export const PADDING = 8;
export const MARK_WIDTH = 18;

/** An estimate, so that a drawing is the same with and without a browser to measure text. */
export function textWidth(text: string, fontSize: number): number {
  let ems = 0;
  for (const character of text) ems += character > '\u2e7f' ? 1 : /[A-Zmw@]/.test(character) ? 0.78 : 0.56;
  return ems * fontSize;
}

export function shortType({ type }: Column): string {
  const size = [type.length, type.scale].filter((part) => part !== undefined).join(',');
  const telling = size !== '' && (!type.name.endsWith('int') || size === '1');
  return telling ? `${type.name}(${size})` : type.name;
}

export function boxOf(table: Table, { x, y }: Point = { x: 0, y: 0 }): Box {
  const rows = table.columns.map(
    (column) => MARK_WIDTH + textWidth(column.name, 12) + 14 + textWidth(shortType(column), 11),
  );
  const width = Math.ceil(Math.max(130, textWidth(table.name, 14), ...rows)) + 2 * PADDING;
  return { table, x, y, width, height: HEADER_HEIGHT + table.columns.length * ROW_HEIGHT + 6 };
}

export function boundsOf(rectangles: readonly Rectangle[], margin = 0): Rectangle {
  const [first = { x: 0, y: 0, width: 0, height: 0 }] = rectangles;
  let [left, top, right, bottom] = [first.x, first.y, first.x, first.y];
  for (const { x, y, width, height } of rectangles) {
    [left, top] = [Math.min(left, x), Math.min(top, y)];
    [right, bottom] = [Math.max(right, x + width), Math.max(bottom, y + height)];
  }
  return { x: left - margin, y: top - margin, width: right - left + 2 * margin, height: bottom - top + 2 * margin };
}

export function overlaps(a: Rectangle, b: Rectangle): boolean {
  return a.x <= b.x + b.width && b.x <= a.x + a.width && a.y <= b.y + b.height && b.y <= a.y + a.height;
}

export function rowTop(box: Box, column: string | undefined): number {
  const row = box.table.columns.findIndex(({ name }) => name === column);
  return box.y + HEADER_HEIGHT + 3 + Math.max(row, 0) * ROW_HEIGHT;
}

export interface Hit {
  readonly box: Box;
  /** Absent on the table's heading. */
  readonly column?: string;
}

/** The topmost table at a point. */
export function hitAt(boxes: readonly Box[], point: Point): Hit | undefined {
  const box = boxes.findLast((each) => overlaps(each, { ...point, width: 0, height: 0 }));
  return (
    box && { box, column: box.table.columns[Math.floor((point.y - box.y - HEADER_HEIGHT - 3) / ROW_HEIGHT)]?.name }
  );
}

export interface Route {
  readonly relationship: Relationship;
  /** SVG path data for the line, and for the crow's-foot marks at its ends. */
  readonly line: string;
  readonly marks: string;
  readonly bounds: Rectangle;
  /** A point of the line, for a label. */
  readonly halfway: Point;
}

const STUB = 22;

/** `side` is 1 where the line leaves to the right, and -1 to the left. */
function endMarks({ x, y }: Point, side: number, many: boolean, optional: boolean): string {
  const bar = (distance: number): string => `M${x + side * distance} ${y - 5}v10`;
  const near = many ? `M${x} ${y - 5}L${x + side * 10} ${y}L${x} ${y + 5}` : bar(7);
  return near + (optional ? `M${x + side * 15 - 3.5} ${y}a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0` : bar(12));
}

const CLEARANCE = 14;
const MOST_OBSTACLES = 40;

function curve(from: Point, to: Point, turn: number = (from.x + to.x) / 2): string {
  return `C${turn} ${from.y} ${turn} ${to.y} ${to.x} ${to.y}`;
}

/** The two ends of the nearest level stretch that clears the tables in the way; nothing if none is in the way. */
function detour(from: Point, to: Point, boxes: readonly Box[]): [Point, Point] | undefined {
  const direct = boundsOf([from, to].map((point) => ({ ...point, width: 0, height: 0 })));
  const between = boxes.filter(({ x, width }) => x > direct.x && x + width < direct.x + direct.width);
  if (between.length > MOST_OBSTACLES || !between.some((box) => overlaps(box, direct))) return undefined;
  const cost = (y: number): number => Math.abs(y - from.y) + Math.abs(y - to.y);
  const [y = from.y] = between
    .flatMap((box) => [box.y - CLEARANCE, box.y + box.height + CLEARANCE])
    .filter((lane) => between.every((box) => lane < box.y - CLEARANCE / 2 || lane > box.y + box.height + CLEARANCE / 2))
    .sort((a, b) => cost(a) - cost(b));
  const { x, width } = boundsOf(between);
  const [left, right] = [
    { x, y },
    { x: x + width, y },
  ];
  return from.x < to.x ? [left, right] : [right, left];
}

function routeOf(relationship: Relationship, child: Box, parent: Box, boxes: readonly Box[]): Route {
  const gap = 2 * STUB;
  const isLeftOf = (a: Box, b: Box): boolean => a.x + a.width + gap <= b.x;
  // A line between tables that stand one above the other loops out at a side: the left, if nothing is there.
  const stacked = !isLeftOf(parent, child) && !isLeftOf(child, parent);
  const loopsLeft = stacked && !boxes.some((box) => isLeftOf(box, child));
  const childSide = loopsLeft || isLeftOf(parent, child) ? -1 : 1;
  const parentSide = loopsLeft || isLeftOf(child, parent) ? -1 : 1;
  const end = (box: Box, side: number, column?: string): Point => ({
    x: side > 0 ? box.x + box.width : box.x,
    y: rowTop(box, column) + ROW_HEIGHT / 2,
  });
  const from = end(child, childSide, relationship.columns[0]);
  const to = end(parent, parentSide, relationship.parentColumns[0]);
  const [start, stop] = [from.x + childSide * STUB, to.x + parentSide * STUB];
  const outside = loopsLeft ? Math.min(start, stop) - 24 : Math.max(start, stop) + 24;
  const turn = stacked ? outside : (start + stop) / 2;
  const [out, back] = [
    { x: start, y: from.y },
    { x: stop, y: to.y },
  ];
  const lane = stacked ? undefined : detour(out, back, boxes);
  const middle = lane ? `${curve(out, lane[0])}H${lane[1].x}${curve(lane[1], back)}` : curve(out, back, turn);
  const corners = [from, to, { x: turn, y: to.y }, ...(lane ?? [])].map((point) => ({ ...point, width: 0, height: 0 }));
  return {
    relationship,
    line: `M${from.x} ${from.y}H${start}${middle}H${to.x}`,
    marks:
      endMarks(from, childSide, !relationship.unique, true) + endMarks(to, parentSide, false, relationship.optional),
    bounds: boundsOf(corners, 6),
    halfway: lane
      ? { x: (lane[0].x + lane[1].x) / 2, y: lane[0].y }
      : { x: (start + stop + 6 * turn) / 8, y: (from.y + to.y) / 2 },
  };
}

/** The routes of the relationships that have both ends among `boxes`. */
export function routesOf(boxes: readonly Box[], relationships: readonly Relationship[]): Route[] {
  const byName = new Map(boxes.map((box) => [box.table.name, box]));
  return relationships.flatMap((relationship) => {
    const [child, parent] = [byName.get(relationship.child), byName.get(relationship.parent)];
    return child && parent ? routeOf(relationship, child, parent, boxes) : [];
  });
}

/** All that is drawn, since lines reach beyond the tables. */
export function extentOf(boxes: readonly Box[], routes: readonly Route[]): Rectangle {
  return boundsOf([...boxes, ...routes.map(({ bounds }) => bounds)]);
}
