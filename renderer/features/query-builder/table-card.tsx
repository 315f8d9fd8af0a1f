import { ARROWS, draw } from '@renderer/panels/diagram';
import { type MenuEntry, openContextMenu } from '@renderer/ui/dialogs';
import { type Box, type Point, ROW_HEIGHT, rowTop } from '@shared/diagram/geometry';
import { tableShapes } from '@shared/diagram/shapes';
import { headingOf, TICK_WIDTH } from '@shared/query-builder/drawing';
import { isTicked, toggled, withoutSource } from '@shared/query-builder/edits';
import type { Origin } from '@shared/query-builder/model';
import { localName, Scope } from '@shared/query-builder/scope';
import { neighboursOf } from '@shared/relations/relationships';
import { IconDots } from '@tabler/icons-react';
import type { KeyboardEvent, MouseEvent, ReactNode } from 'react';
import classes from './builder.module.css';
import type { Level } from './level';

const MOST_RELATED = 25;

function menuOf(level: Level, at: number, origin: Origin | undefined): MenuEntry[] {
  const { scope, query } = level;
  const source = query.sources[at];
  const name = source && query.kind !== 'INSERT' ? localName(source, scope.catalog) : undefined;
  const { relationships } = scope.catalog;
  const related = name ? [...neighboursOf(name, relationships)] : [];
  const joinsItself = relationships.some(({ child, parent }) => child === name && parent === name);
  function tickAll(): void {
    const refs = (scope.tables[at]?.columns ?? []).map(({ name: column }) => ({ source: at, column }));
    const wanted = refs.filter((ref) => !isTicked(scope, ref));
    level.edit(wanted.reduce((now, ref) => toggled(new Scope(now, scope.catalog), ref), query));
  }
  return [
    ...(origin?.kind === 'query'
      ? [{ title: 'Open the subquery', run: () => level.open(['sources', at, 'origin', 'query']) }]
      : []),
    ...related
      .filter((other) => other !== name || joinsItself)
      .slice(0, MOST_RELATED)
      .map((other) => ({ title: `Join ${other}`, run: () => level.add({ kind: 'table', name: other }) })),
    { title: 'Tick every column', section: 1, disabled: query.kind === 'DELETE', run: tickAll },
    { title: 'Remove from the query', section: 1, danger: true, run: () => level.edit(withoutSource(scope, at)) },
  ];
}

interface TableCardProps {
  level: Level;
  at: number;
  box: Box;
  onMove(to: Point): void;
}

/** The diagram's drawing of a table, with real tick boxes over it. Tab reaches the table, and the arrows its columns. */
export function TableCard({ level, at, box, onMove }: TableCardProps): ReactNode {
  const { scope, query } = level;
  const { table, x, y, width, height } = box;
  const origin = query.sources[at]?.origin;
  const columns = query.kind === 'DELETE' ? [] : table.columns.map(({ name }) => name);
  const ticks = query.kind === 'SELECT' && origin?.kind !== 'sql' ? ['*', ...columns] : columns;

  function showMenu(event: MouseEvent): void {
    const { left, bottom } = event.currentTarget.getBoundingClientRect();
    event.preventDefault();
    openContextMenu(event.type === 'click' ? { clientX: left, clientY: bottom } : event, menuOf(level, at, origin));
  }

  function onKeyDown(event: KeyboardEvent<HTMLElement>): void {
    const arrow = ARROWS[event.key];
    const stops = [...event.currentTarget.querySelectorAll<HTMLElement>('button, input')];
    if (arrow && event.shiftKey) onMove({ x: x + arrow.x * 20, y: y + arrow.y * 20 });
    else if (arrow?.y) stops.at((stops.indexOf(event.target as HTMLElement) + arrow.y) % stops.length)?.focus();
    else if (event.key === 'Delete') {
      event.currentTarget.closest<HTMLElement>('[role=application]')?.focus();
      level.edit(withoutSource(scope, at));
    } else return;
    event.preventDefault();
    event.stopPropagation();
  }

  return (
    <fieldset
      className={classes.card}
      style={{ left: x, top: y, width, height }}
      aria-label={table.name}
      onKeyDown={onKeyDown}
      onContextMenu={showMenu}
    >
      <svg width={width} height={height} data-table={table.name} aria-hidden="true">
        {draw(tableShapes({ ...box, table: { ...table, name: headingOf(scope, at) } }, TICK_WIDTH))}
      </svg>
      <button type="button" className={classes.cardMenu} aria-label={`Actions for ${table.name}`} onClick={showMenu}>
        <IconDots size={14} />
      </button>
      {ticks.map((column, index) => (
        <input
          key={index}
          type="checkbox"
          tabIndex={-1}
          aria-label={`${table.name}.${column}`}
          style={{ top: column === '*' ? 6 : rowTop(box, column) - y + (ROW_HEIGHT - 13) / 2 }}
          checked={isTicked(scope, { source: at, column })}
          onChange={() => level.edit(toggled(scope, { source: at, column }))}
        />
      ))}
    </fieldset>
  );
}
