import { openContextMenu } from '@renderer/ui/dialogs';
import type { Column, TableOptions, Vendor } from '@shared/schema/model';
import {
  addColumn,
  dropColumn,
  duplicateColumn,
  editColumn,
  moveColumn,
  withNullable,
} from '@shared/schema-edit/columns';
import { sameData, updateTable } from '@shared/schema-edit/draft';
import { addIndex, togglePrimaryKey } from '@shared/schema-edit/keys';
import { commitTypedNames, typeColumnName } from '@shared/schema-edit/names';
import { errorIn, type Finding, isError } from '@shared/schema-edit/problem';
import { IconChevronDown, IconChevronRight, IconGripVertical, IconKey, IconX } from '@tabler/icons-react';
import { type DragEvent, type KeyboardEvent, type MouseEvent, memo, type ReactNode, useState } from 'react';
import { DefaultCell, type EditColumn, SizeCell, TypeCell } from './column-cells';
import { ColumnDetails, DETAIL_FIELDS, summaryOf } from './column-details';
import classes from './columns.module.css';
import { Findings } from './fields';
import type { ChangeDraft, EditTable } from './use-draft';

const DRAG_TYPE = 'application/x-tablesmith-column';
const STEPS: Record<string, number> = { ArrowUp: -1, ArrowDown: 1 };

interface ColumnRowProps {
  at: number;
  column: Column;
  typedName?: string;
  original?: Column;
  isNew: boolean;
  isKey: boolean;
  options: TableOptions;
  vendor?: Vendor;
  connectionId?: string;
  findings: readonly Finding[];
  edit: EditTable;
  change: ChangeDraft;
}

function Row(props: ColumnRowProps): ReactNode {
  const { at, column, typedName, original, isNew, isKey, findings, edit, change } = props;
  const [open, setOpen] = useState(false);
  const [dropTarget, setDropTarget] = useState(false);
  const needsDetails = findings.some((finding) => isError(finding) && DETAIL_FIELDS.includes(finding.field));
  if (needsDetails && !open) setOpen(true);

  const editThis: EditColumn = (apply, field) =>
    edit((entry) => editColumn(entry, at, apply), field && `${at}.${field}`);
  const move = (from: number, to: number): void => edit((entry) => moveColumn(entry, from, to));
  const remove = (): void =>
    change((draft) => {
      const id = draft.currentId ?? 0;
      return commitTypedNames(
        updateTable(draft, id, (entry) => dropColumn(entry, at)),
        id,
      );
    });

  function onKeyDown(event: KeyboardEvent<HTMLElement>): void {
    const step = STEPS[event.key];
    const onHandle = (event.target as HTMLElement).draggable;
    if (!step || !(event.altKey || onHandle)) return;
    event.preventDefault();
    move(at, at + step);
  }

  function onDragOver(event: DragEvent): void {
    if (!event.dataTransfer.types.includes(DRAG_TYPE)) return;
    event.preventDefault();
    setDropTarget(true);
  }

  function onDrop(event: DragEvent): void {
    setDropTarget(false);
    if (event.dataTransfer.types.includes(DRAG_TYPE)) move(Number(event.dataTransfer.getData(DRAG_TYPE)), at);
  }

  function onContextMenu(event: MouseEvent): void {
    openContextMenu(event, [
      { title: 'Insert a column below', run: () => edit((entry) => addColumn(entry, at + 1)) },
      { title: 'Duplicate', run: () => edit((entry) => duplicateColumn(entry, at)) },
      { title: 'Add an index', section: 1, run: () => edit((entry) => addIndex(entry, 'plain', [column.name])) },
      { title: 'Make unique', section: 1, run: () => edit((entry) => addIndex(entry, 'unique', [column.name])) },
      { title: 'Move up', section: 2, run: () => move(at, at - 1) },
      { title: 'Move down', section: 2, run: () => move(at, at + 1) },
      { title: 'Drop', section: 3, danger: true, run: remove },
    ]);
  }

  const invalid = (field: string): boolean => errorIn(findings, field) !== undefined;
  const changed = original && !sameData(original, column);
  const Chevron = open ? IconChevronDown : IconChevronRight;
  const summary = summaryOf(column, original);
  return (
    <fieldset
      className={classes.row}
      aria-label={`Column ${column.name}`}
      data-state={isNew ? 'new' : changed ? 'changed' : undefined}
      data-drop-target={dropTarget || undefined}
      onKeyDown={onKeyDown}
      onDragOver={onDragOver}
      onDragLeave={() => setDropTarget(false)}
      onDrop={onDrop}
    >
      <div className={classes.cells}>
        <button
          type="button"
          className={`${classes.tool} ${classes.handle}`}
          aria-label="Move with the arrow keys, or open the menu"
          title="Drag or press Alt+↑ ↓ to move; click for more"
          draggable
          onDragStart={({ dataTransfer }) => dataTransfer.setData(DRAG_TYPE, String(at))}
          onClick={onContextMenu}
          onContextMenu={onContextMenu}
        >
          <IconGripVertical size={14} />
        </button>
        <button
          type="button"
          className={`${classes.tool} ${classes.key}`}
          aria-label="Primary key"
          title="Primary key"
          aria-pressed={isKey}
          onClick={() => edit((entry) => togglePrimaryKey(entry, column.name))}
        >
          <IconKey size={15} />
        </button>
        <input
          className={`${classes.input} ${classes.name}`}
          aria-label="Name"
          aria-invalid={invalid('name')}
          data-first-field
          spellCheck={false}
          value={typedName ?? column.name}
          onChange={({ target }) =>
            change((draft) => typeColumnName(draft, draft.currentId ?? 0, at, target.value), `${at}.name`)
          }
        />
        <TypeCell
          column={column}
          original={original}
          vendor={props.vendor}
          invalid={invalid('type')}
          onEdit={editThis}
        />
        <SizeCell column={column} invalid={invalid('length')} onEdit={editThis} />
        <input
          type="checkbox"
          className={classes.check}
          aria-label="Allow NULL"
          checked={column.nullable}
          onChange={({ target }) => editThis((each) => withNullable(each, target.checked))}
        />
        <DefaultCell column={column} invalid={invalid('default')} onEdit={editThis} />
        <button
          type="button"
          className={`${classes.tool} ${classes.more}`}
          aria-label={summary ? `More: ${summary}` : 'More'}
          aria-expanded={open}
          title={summary}
          onClick={() => setOpen(!open)}
        >
          <Chevron size={14} />
          <span>{summary}</span>
        </button>
        <button type="button" className={classes.tool} aria-label="Drop column" title="Drop column" onClick={remove}>
          <IconX size={14} />
        </button>
      </div>
      <Findings findings={findings.filter(({ field }) => !DETAIL_FIELDS.includes(field))} />
      {open && (
        <ColumnDetails
          column={column}
          options={props.options}
          connectionId={props.connectionId}
          findings={findings}
          onEdit={editThis}
        />
      )}
    </fieldset>
  );
}

/** Findings are made afresh on each keystroke; comparing by content spares the other rows of a wide table. */
export const ColumnRow = memo(Row, sameData);
