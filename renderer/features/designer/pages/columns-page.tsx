import { EmptyState } from '@renderer/ui/layout';
import { type Column, findNamed } from '@shared/schema/model';
import { droppedColumns, movedColumns, restoreColumn } from '@shared/schema-edit/column-states';
import { originalColumn } from '@shared/schema-edit/columns';
import { defaultText } from '@shared/schema-edit/default-text';
import { isInPrimaryKey } from '@shared/schema-edit/keys';
import { typeText } from '@shared/schema-edit/type-text';
import { IconColumns3 } from '@tabler/icons-react';
import type { MouseEvent, ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { Findings, type PageProps } from '../fields';
import classes from '../rows.module.css';
import { flagsOf, keyMarksOf } from './column-marks';
import { ColumnRow } from './column-row';
import { RowList, widthFor } from './row-list';

const MARK_WIDTH = 18;

function DroppedRow({ column, taken, onRestore }: { column: Column; taken: boolean; onRestore(): void }): ReactNode {
  function restore({ currentTarget }: MouseEvent): void {
    const rows = currentTarget.closest('fieldset')?.parentElement;
    flushSync(onRestore);
    const names = rows?.querySelectorAll<HTMLInputElement>('[data-first-field]') ?? [];
    [...names].find(({ value }) => value === column.name)?.focus();
  }
  return (
    <fieldset className={classes.row} aria-label={`Dropped column ${column.name}`} data-state="dropped">
      <div className={classes.cells}>
        <s className={classes.droppedName}>{column.name}</s>
        <span />
        <s className={classes.note}>{typeText(column)}</s>
        <span className={classes.droppedNote}>
          Dropped, with the values stored in it.
          {taken ? (
            ' Another column has its name.'
          ) : (
            <button type="button" onClick={restore}>
              Bring back
            </button>
          )}
        </span>
      </div>
    </fieldset>
  );
}

export function ColumnsPage({ entry, base, schema, connectionId, problems, edit, change }: PageProps): ReactNode {
  const { table, tracks, original } = entry;
  const { columns } = table;
  const dropped = droppedColumns(entry);
  if (columns.length + dropped.length === 0) {
    return (
      <EmptyState icon={IconColumns3} title="No columns yet">
        Most tables start with Add id, above. The SQL and the migration appear below as you go.
      </EmptyState>
    );
  }
  const moved = movedColumns(entry);
  const marks = columns.map((column) => keyMarksOf(table, column));
  const flags = columns.map((column, at) => flagsOf(column, originalColumn(entry, at), moved.has(at)));
  const names = [...columns, ...dropped.map(({ column }) => column)].map(({ name }) => name);
  const flagTexts = flags.map((each) => each.map(({ text }) => text).join('   '));
  const droppedRows = (position: number): ReactNode[] =>
    dropped
      .filter(({ at }) => at === position)
      .map(({ column }) => (
        <DroppedRow
          key={`dropped ${column.name}`}
          column={column}
          taken={findNamed(columns, column.name) !== undefined}
          onRestore={() => change((draft) => restoreColumn(base, draft, column.name))}
        />
      ));
  const rows = columns.flatMap((column, at) => [
    ...droppedRows(at),
    <ColumnRow
      key={tracks[at]?.id}
      at={at}
      column={column}
      typedName={tracks[at]?.typedName}
      typedType={tracks[at]?.typedType}
      original={originalColumn(entry, at)}
      isNew={original !== undefined && tracks[at]?.origin === undefined}
      isMoved={moved.has(at)}
      isKey={isInPrimaryKey(table, column.name)}
      marks={marks[at] ?? []}
      flags={flags[at] ?? []}
      options={table.options}
      vendor={schema.vendor}
      connectionId={connectionId}
      findings={problems.filter((problem) => problem.at === at)}
      edit={edit}
      change={change}
    />,
  ]);
  return (
    <RowList
      cells={[
        ['', '14px'],
        ['', '20px'],
        ['Name', `${widthFor(names, 150) + 6}px`],
        ['', `${Math.max(1, ...marks.map(({ length }) => length)) * MARK_WIDTH}px`],
        ['Type', `minmax(130px, ${widthFor(columns.map(typeText), 150, 170)}px)`],
        ['Null', '34px'],
        ['Default', `minmax(90px, ${widthFor(columns.map(defaultText), 110, 140)}px)`],
        ['More', `minmax(90px, ${widthFor(flagTexts, 100, 170) + 12}px)`],
        ['Comment', 'minmax(130px, 1fr)'],
        ['', '20px'],
      ]}
    >
      {[...rows, ...droppedRows(columns.length)]}
      <Findings findings={problems.filter(({ at }) => at === undefined)} />
    </RowList>
  );
}
