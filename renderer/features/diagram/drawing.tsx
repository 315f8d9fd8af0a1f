import { draw } from '@renderer/panels/diagram';
import { type Box, overlaps, type Rectangle, type Route } from '@shared/diagram/geometry';
import { outlineShapes, routeShapes, tableShapes } from '@shared/diagram/shapes';
import { memo, type ReactNode } from 'react';

/** Among more lines than this, those that only pass through the view say nothing and are left out. */
const CROWD = 60;

const TableShape = memo(function TableShape({
  box,
  detailed,
  selected,
}: {
  box: Box;
  detailed: boolean;
  selected: boolean;
}): ReactNode {
  return (
    <g transform={`translate(${box.x} ${box.y})`} data-table={box.table.name} data-selected={selected || undefined}>
      {draw(detailed ? tableShapes(box) : outlineShapes(box))}
    </g>
  );
});

interface DrawingProps extends Rectangle {
  boxes: readonly Box[];
  routes: readonly Route[];
  detailed: boolean;
  selected?: string;
}

/** Only what touches the given area is in the page, which is what keeps a large diagram quick. */
export const Drawing = memo(function Drawing({ boxes, routes, detailed, selected, ...area }: DrawingProps): ReactNode {
  const inView = boxes.filter((box) => overlaps(box, area));
  const names = new Set(inView.map(({ table }) => table.name));
  const near = routes.filter(({ bounds }) => overlaps(bounds, area));
  const anchored = near.filter(({ relationship: { child, parent } }) => names.has(child) || names.has(parent));
  const chosen = near.filter(({ relationship: { child, parent } }) => child === selected || parent === selected);
  const lines = (some: readonly Route[]): ReactNode =>
    draw(routeShapes(some).filter(({ look }) => detailed || look !== 'marks'));
  return (
    <>
      <g>{lines(near.length > CROWD ? anchored : near)}</g>
      <g data-selected>{lines(chosen)}</g>
      {inView.map((box) => (
        <TableShape key={box.table.name} box={box} detailed={detailed} selected={box.table.name === selected} />
      ))}
    </>
  );
});
