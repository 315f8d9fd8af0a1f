import { type Box, boundsOf, boxOf, overlaps, type Point, type Route, routesOf, textWidth } from '../diagram/geometry';
import type { Relationship } from '../relations/relationships';
import { type Link, linksOf } from './joins';
import { localName, type Scope } from './scope';

/** The room for a tick box before each name. */
export const TICK_WIDTH = 18;
const MENU_WIDTH = 34;
const [COLUMN_GAP, ROW_GAP, BOXES_IN_ROW] = [96, 40, 3];

/** Names a source's place in a way that outlasts an alias and an edit of the SQL. */
export function placeKey({ query: { sources } }: Scope, at: number): string {
  const names = sources.map(({ origin }) => (origin.kind === 'table' ? origin.name : origin.kind));
  return `${names[at]} ${names.slice(0, at).filter((name) => name === names[at]).length}`;
}

/** The table's own name, and then its alias. */
export function headingOf({ query, tables }: Scope, at: number): string {
  const { origin, alias } = query.sources[at] ?? {};
  return origin?.kind === 'table' && alias ? `${origin.name} ${alias}` : (tables[at]?.name ?? '');
}

/** A box for each source. One that the user has not placed goes after the one before it, where there is room. */
export function boxesOf(scope: Scope, places: Readonly<Record<string, Point>>): Box[] {
  const sized = scope.tables.map((table, at) => {
    const place = places[placeKey(scope, at)];
    const box = boxOf(table, place);
    const width = Math.max(box.width, Math.ceil(textWidth(headingOf(scope, at), 14)) + MENU_WIDTH) + TICK_WIDTH;
    return { box: { ...box, width }, placed: place !== undefined };
  });
  const taken = sized.filter(({ placed }) => placed).map(({ box }) => box);
  const boxes: Box[] = [];
  for (const [at, { box, placed }] of sized.entries()) {
    const [previous, all] = [boxes.at(-1), boundsOf(boxes)];
    const { x = 0, y = 0, width = 0 } = previous ?? {};
    // Every second row runs backwards, so that a chain of joins has only short lines.
    const backwards = Math.floor(at / BOXES_IN_ROW) % 2 === 1;
    const start =
      at % BOXES_IN_ROW === 0
        ? { x, y: previous ? all.y + all.height + ROW_GAP : 0 }
        : { x: backwards ? x - COLUMN_GAP - box.width : x + width + COLUMN_GAP, y };
    let free = placed ? box : { ...box, ...start };
    while (!placed && taken.some((other) => overlaps(other, free))) free = { ...free, x: free.x + COLUMN_GAP };
    taken.push(free);
    boxes.push(free);
  }
  return boxes;
}

/** The relationship that a link follows, between the names on the canvas. */
function relationshipOf(scope: Scope, { from, to }: Link): Relationship & { known: boolean } {
  const names = scope.query.sources.map((source) => localName(source, scope.catalog));
  const [ends] = [
    { child: to, parent: from },
    { child: from, parent: to },
  ].flatMap(({ child, parent }) =>
    scope.catalog.relationships
      .filter((each) => each.child === names[child.source] && each.parent === names[parent.source])
      .filter(({ columns, parentColumns }) => parentColumns[columns.indexOf(child.column)] === parent.column)
      .map((known) => ({ child, parent, known })),
  );
  const { child, parent, known } = ends ?? { child: to, parent: from, known: undefined };
  return {
    ...{ id: '', inferred: false, optional: false, unique: false, ...known },
    child: scope.tables[child.source]?.name ?? '',
    columns: [child.column],
    parent: scope.tables[parent.source]?.name ?? '',
    parentColumns: [parent.column],
    known: known !== undefined,
  };
}

/** A line for each link. It has crow's feet only where the schema tells how the rows relate. */
export function linesOf(scope: Scope, boxes: readonly Box[]): { link: Link; route: Route }[] {
  return linksOf(scope).flatMap((link) => {
    const relationship = relationshipOf(scope, link);
    return routesOf(boxes, [relationship]).map((route) => ({
      link,
      route: relationship.known ? route : { ...route, marks: '' },
    }));
  });
}
