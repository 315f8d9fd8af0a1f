import { GridGeometry } from '@renderer/panels/grid/grid-geometry';
import { isTyping, placeAfterKey } from '@renderer/panels/grid/grid-keys';
import { TypeAhead } from '@renderer/panels/grid/type-ahead';
import { sortedBy } from '@shared/rows/paging';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const share = fc.double({ min: 0, max: 1, noNaN: true });
const grids = fc.record({
  rowHeight: fc.integer({ min: 16, max: 62 }),
  rowCount: fc.oneof(fc.integer({ min: 1, max: 60 }), fc.integer({ min: 100_000, max: 210_000 })),
  widths: fc.array(fc.integer({ min: 36, max: 900 }), { minLength: 2, maxLength: 60 }).map((all) => all.with(0, 50)),
  frozenColumns: fc.nat(5),
  room: fc.record({ width: fc.integer({ min: 200, max: 2500 }), height: fc.integer({ min: 70, max: 1400 }) }),
});

function scrolled(measures, across, down) {
  const geometry = new GridGeometry({
    ...measures,
    frozenColumns: Math.min(measures.frozenColumns, measures.widths.length - 1),
  });
  const most = {
    left: Math.max(0, geometry.width - measures.room.width),
    top: Math.max(0, geometry.height - measures.room.height),
  };
  const columns = measures.widths.map((_, at) => at - 1);
  return {
    geometry,
    most,
    columns,
    scroll: { left: Math.round(across * most.left), top: Math.round(down * most.top) },
  };
}

test('the rows and columns that are drawn cover all that is in sight', () => {
  const property = fc.property(grids, share, share, (measures, across, down) => {
    const { rowHeight, rowCount, room } = measures;
    const { geometry, scroll, columns } = scrolled(measures, across, down);
    const rows = geometry.rowsToDraw(scroll);
    expect(rows.at(-1)).toBeLessThan(rowCount);
    expect(rows).toHaveLength(geometry.rowsToDraw({ left: 0, top: 0 }).length);
    expect(geometry.topOf(rows[0], scroll)).toBeLessThanOrEqual(scroll.top);
    expect(geometry.topOf(rows.at(-1) + 1, scroll)).toBeGreaterThanOrEqual(
      Math.min(scroll.top + room.height, rowCount * rowHeight),
    );
    const inSight = columns.filter(
      (at) => geometry.leftOf(at + 1) > scroll.left && geometry.leftOf(at) < scroll.left + room.width,
    );
    expect(geometry.columnsToDraw(scroll)).toEqual(expect.arrayContaining([-1, ...inSight]));
  });
  fc.assert(property, { seed: 17, numRuns: 400 });
});

test('any cell can be scrolled into sight, clear of the frozen columns', () => {
  const property = fc.property(grids, fc.tuple(share, share, share, share), (measures, [across, down, x, y]) => {
    const { rowHeight, rowCount, widths, room } = measures;
    const { geometry, scroll, most, columns } = scrolled(measures, across, down);
    const [row, column] = [Math.round(y * (rowCount - 1)), Math.round(x * (widths.length - 2))];
    const wanted = geometry.revealing({ row, column }, scroll);
    const after = { left: Math.min(wanted.left, most.left), top: Math.min(wanted.top, most.top) };
    const top = geometry.topOf(row, after) - after.top;
    expect(top).toBeGreaterThanOrEqual(0);
    expect(top + rowHeight).toBeLessThanOrEqual(room.height);
    if (geometry.isFrozen(column)) return void expect(after.left).toBe(scroll.left);
    const frozenWidth = geometry.leftOf(columns.findLast((at) => geometry.isFrozen(at)) + 1);
    const left = geometry.leftOf(column) - after.left;
    expect(left).toBeGreaterThanOrEqual(frozenWidth);
    expect(left + Math.min(geometry.widthOf(column), room.width - frozenWidth)).toBeLessThanOrEqual(room.width);
  });
  fc.assert(property, { seed: 17, numRuns: 400 });
});

function pressed(keys: string) {
  const held = keys.split('+');
  const [ctrlKey, metaKey, altKey, shiftKey] = ['Ctrl', 'Meta', 'Alt', 'Shift'].map((name) => held.includes(name));
  return { key: held.at(-1), ctrlKey, metaKey, altKey, shiftKey };
}

test.for([
  ['ArrowUp', [0, 2], [-1, 2]],
  ['Shift+ArrowUp', [0, 2], [0, 2]],
  ['ArrowLeft', [3, 0], [3, -1]],
  ['Ctrl+ArrowLeft', [3, 4], [3, 0]],
  ['Meta+ArrowDown', [3, 4], [99, 4]],
  ['ArrowRight', [-1, 4], [-1, 4]],
  ['PageUp', [7, -1], [0, -1]],
  ['PageDown', [7, 1], [27, 1]],
  ['End', [7, 1], [7, 4]],
  ['Ctrl+Home', [7, 1], [0, 0]],
  ['Alt+ArrowLeft', [7, 1], undefined],
])('%s from %j leads to %j', ([keys, [row, column], to]) => {
  const place = placeAfterKey(pressed(keys), { row, column }, { rowCount: 100, columnCount: 5, pageRows: 20 });
  expect(place && [place.row, place.column]).toEqual(to);
});

test('AltGr, Option and dead keys type into a cell, and shortcuts do not', () => {
  const keys = ['a', 'Ctrl+Alt+@', 'Alt+@', 'Dead', 'Backspace', 'Ctrl+c', 'Meta+c', 'Delete', 'F5'];
  const typing = (onMac: boolean) => keys.filter((each) => isTyping(pressed(each), onMac));
  expect(typing(false)).toEqual(['a', 'Ctrl+Alt+@', 'Dead', 'Backspace']);
  expect(typing(true)).toEqual(['a', 'Alt+@', 'Dead', 'Backspace']);
});

test('a heading sorts up, down and not at all, alone or after the others', () => {
  const [a, b] = ['a', 'b'].map((column) => ({ column, descending: false }));
  const down = { column: 'a', descending: true };
  expect([[], [a], [down], [b]].map((sort) => sortedBy(sort, 'a', false))).toEqual([[a], [down], [], [a]]);
  expect([[b], [a, b], [down, b]].map((sort) => sortedBy(sort, 'a', true))).toEqual([[b, a], [down, b], [b]]);
});

test('a member that is typed in full is chosen, however slowly, and stray letters choose no other', () => {
  const labels = ['G', 'PG-13', 'PG', 'R'];
  const chosen = (text: string, pause: number) => {
    const typed = new TypeAhead(labels);
    return labels[[...text].map((letter, at) => typed.add(letter, at * pause)).findLast((found) => found >= 0)!];
  };
  expect([chosen('pg', 50), chosen('PG', 3000), chosen('PG-', 3000)]).toEqual(['PG', 'PG', 'PG-13']);
  expect([chosen('Gr', 50), chosen('Gr', 3000)]).toEqual(['G', 'R']);
});
