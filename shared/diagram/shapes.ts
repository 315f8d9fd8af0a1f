import { primaryColumnsOf } from '../relations/relationships';
import { sameName } from '../schema/model';
import { type Box, HEADER_HEIGHT, MARK_WIDTH, PADDING, ROW_HEIGHT, type Route, shortType, textWidth } from './geometry';

/** An SVG element as data, so that the window and the exported file draw the same thing. */
export interface Shape {
  readonly tag: 'rect' | 'path' | 'text';
  /** Names the look, in the window's style sheet and in the exported one. */
  readonly look: string;
  readonly attributes: Readonly<Record<string, string | number>>;
  readonly text?: string;
}

function text(look: string, x: number, y: number, content: string): Shape {
  return { tag: 'text', look, attributes: { x, y }, text: content };
}

function frame({ width, height }: Box): Shape {
  return { tag: 'rect', look: 'frame', attributes: { width, height, rx: 6 } };
}

/** A table's shapes, measured from its own corner. `indent` leaves room before the names. */
export function tableShapes(box: Box, indent = 0): Shape[] {
  const { table, width } = box;
  const primary = primaryColumnsOf(table);
  const foreign = table.foreignKeys.flatMap(({ columns }) => columns);
  const rows = table.columns.flatMap((column, at) => {
    const y = HEADER_HEIGHT + 16 + at * ROW_HEIGHT;
    const mark = primary.includes(column.name) ? 'PK' : foreign.some((name) => sameName(name, column.name)) && 'FK';
    return [
      ...(mark ? [text(mark === 'PK' ? 'primary' : 'foreign', indent + PADDING, y - 1, mark)] : []),
      text('column', indent + PADDING + MARK_WIDTH, y, column.name),
      text('type', width - PADDING, y, shortType(column) + (column.nullable ? '?' : '')),
    ];
  });
  const heading = `M1 ${HEADER_HEIGHT}V6a5 5 0 0 1 5-5H${width - 6}a5 5 0 0 1 5 5V${HEADER_HEIGHT}z`;
  return [
    frame(box),
    { tag: 'path', look: 'heading', attributes: { d: heading } },
    text('title', indent + PADDING, 17, table.name),
    ...rows,
  ];
}

/** From afar: the name alone, as large as fits. */
export function outlineShapes(box: Box): Shape[] {
  const size = Math.floor(Math.min(34, (box.width - 2 * PADDING) / textWidth(box.table.name, 1.08)));
  const attributes = { x: box.width / 2, y: box.height / 2 + size / 3, fontSize: size };
  return [frame(box), { tag: 'text', look: 'outline', attributes, text: box.table.name }];
}

/** Any number of routes as three paths, which a browser updates far faster than thousands. */
export function routeShapes(routes: readonly Route[]): Shape[] {
  const path = (look: string, parts: readonly string[]): Shape => ({
    tag: 'path',
    look,
    attributes: { d: parts.join('') },
  });
  const lines = (inferred: boolean): string[] =>
    routes.filter(({ relationship }) => relationship.inferred === inferred).map(({ line }) => line);
  return [
    path('declared', lines(false)),
    path('inferred', lines(true)),
    path(
      'marks',
      routes.map(({ marks }) => marks),
    ),
  ];
}
