import { openContextMenu } from '@renderer/ui/dialogs';
import type { Column, TableOptions, Vendor } from '@shared/schema/model';
import { editColumn, moveColumn, toggleGenerated, withNullable } from '@shared/schema-edit/columns';
import { sameData } from '@shared/schema-edit/draft';
import { togglePrimaryKey } from '@shared/schema-edit/keys';
import { typeColumnName } from '@shared/schema-edit/names';
import { errorIn, type Finding, isError } from '@shared/schema-edit/problem';
import { commitType } from '@shared/schema-edit/type-text';
import { IconChevronDown, IconChevronRight, IconGripVertical, IconKey } from '@tabler/icons-react';
import { type DragEvent, type KeyboardEvent, type MouseEvent, memo, type ReactNode, use, useState } from 'react';
import { Findings } from '../fields';
import { Refactoring } from '../refactorings/use-refactor';
import classes from '../rows.module.css';
import type { ChangeDraft, EditTable } from '../use-draft';
import { DefaultCell, TypeCell } from './column-cells';
import { ColumnDetails, DETAIL_FIELDS, type EditColumn } from './column-details';
import { type Flag, type KeyMark, KeyMarks } from './column-marks';
import { columnMenu, withoutColumn } from './column-menu';
import { ARROW_STEPS, RemoveButton } from './row-list';

const DRAG_TYPE = 'application/x-tablesmith-column';

interface ColumnRowProps {
  at: number;
  column: Column;
  typedName?: string;
  typedType?: string;
  original?: Column;
  isNew: boolean;
  isMoved: boolean;
  isKey: boolean;
  marks: readonly KeyMark[];
  flags: readonly Flag[];
  options: TableOptions;
  vendor?: Vendor;
  connectionId?: string;
  findings: readonly Finding[];
  edit: EditTable;
  change: ChangeDraft;
}

function Row(props: ColumnRowProps): ReactNode {
  const { at, column, typedName, original, isNew, isMoved, isKey, flags, findings, edit, change } = props;
  const refactor = use(Refactoring);
  const [open, setOpen] = useState(false);
  const [dropTarget, setDropTarget] = useState(false);
  const needsDetails = findings.some((finding) => isError(finding) && DETAIL_FIELDS.includes(finding.field));
  if (needsDetails && !open) setOpen(true);

  const editThis: EditColumn = (apply, field) =>
    edit((entry) => editColumn(entry, at, apply), field && `${at}.${field}`);
  const move = (from: number, to: number): void => edit((entry) => moveColumn(entry, from, to));

  function onKeyDown(event: KeyboardEvent<HTMLElement>): void {
    const step = ARROW_STEPS[event.key];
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

  const onContextMenu = (event: MouseEvent): void => {
    // A click made with the keyboard has no place of its own.
    const { left, bottom } = event.currentTarget.getBoundingClientRect();
    event.preventDefault();
    openContextMenu(
      { clientX: left, clientY: bottom },
      columnMenu({ at, column, original, isNew, edit, change, refactor }),
    );
  };

  const invalid = (field: string): boolean => errorIn(findings, field) !== undefined;
  const changed = original && !sameData(original, column);
  const Chevron = open ? IconChevronDown : IconChevronRight;
  const summary = flags.map(({ text, detail }) => detail ?? text).join(' · ');
  return (
    <fieldset
      className={classes.row}
      aria-label={`Column ${column.name}`}
      data-state={isNew ? 'new' : changed || isMoved ? 'changed' : undefined}
      data-drop-target={dropTarget || undefined}
      onKeyDown={onKeyDown}
      onDragOver={onDragOver}
      onDragLeave={() => setDropTarget(false)}
      onDrop={onDrop}
    >
      <div className={classes.cells} data-cells>
        <button
          type="button"
          className={`${classes.tool} ${classes.handle} ${classes.onHover}`}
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
        <KeyMarks marks={props.marks} />
        <TypeCell
          column={column}
          original={original}
          typedType={props.typedType}
          vendor={props.vendor}
          invalid={invalid('type') || invalid('length')}
          onCommit={(text) => edit((entry) => commitType(entry, at, text))}
        />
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
          {flags.map(({ text, tone }) => (
            <span key={text} className={classes.flag} data-tone={tone}>
              {text}
            </span>
          ))}
        </button>
        <input
          className={`${classes.input} ${classes.comment}`}
          aria-label="Comment"
          aria-invalid={invalid('comment')}
          title={column.comment}
          // A one-line field would strip the line breaks; such a comment is edited under More.
          readOnly={column.comment?.includes('\n')}
          value={column.comment?.replaceAll('\n', ' ↵ ') ?? ''}
          onChange={({ target }) => editThis((each) => ({ ...each, comment: target.value || undefined }), 'comment')}
        />
        <RemoveButton label="Drop column" onClick={() => change((draft) => withoutColumn(draft, at))} />
      </div>
      <Findings findings={findings.filter(({ field }) => !DETAIL_FIELDS.includes(field))} />
      {open && (
        <ColumnDetails
          column={column}
          options={props.options}
          connectionId={props.connectionId}
          findings={findings}
          onEdit={editThis}
          onToggleGenerated={() => edit((entry) => toggleGenerated(entry, at))}
        />
      )}
    </fieldset>
  );
}

/** Findings are made afresh on each keystroke; comparing by content spares the other rows of a wide table. */
export const ColumnRow = memo(Row, sameData);
