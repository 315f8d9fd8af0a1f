import type { MenuEntry } from '@renderer/ui/dialogs';
import type { Column } from '@shared/schema/model';
import { addColumn, dropColumn, duplicateColumn, moveColumn } from '@shared/schema-edit/columns';
import { type Draft, updateTable } from '@shared/schema-edit/draft';
import { addIndex } from '@shared/schema-edit/keys';
import { commitTypedNames } from '@shared/schema-edit/names';
import { REFACTORINGS, type RefactorKind } from '../refactorings/refactor-kinds';
import type { Refactor } from '../refactorings/use-refactor';
import type { ChangeDraft, EditTable } from '../use-draft';

interface MenuSubject {
  at: number;
  column: Column;
  edit: EditTable;
  change: ChangeDraft;
  original?: Column;
  /** In a table that is not. */
  isNew: boolean;
  refactor: Refactor;
}

/** Drops a column of the table on show, whose name another may have been waiting for. */
export function withoutColumn(draft: Draft, at: number): Draft {
  const id = draft.currentId ?? 0;
  return commitTypedNames(
    updateTable(draft, id, (entry) => dropColumn(entry, at)),
    id,
  );
}

export function columnMenu({ at, column, original, isNew, edit, change, refactor }: MenuSubject): MenuEntry[] {
  const refactoring = (kind: RefactorKind, applies: unknown, title: string = REFACTORINGS[kind]): MenuEntry[] =>
    applies ? [{ title, section: 3, run: () => refactor(kind, { column: column.name }) }] : [];
  return [
    { title: 'Insert a column below', run: () => edit((entry) => addColumn(entry, at + 1)) },
    { title: 'Duplicate', run: () => edit((entry) => duplicateColumn(entry, at)) },
    { title: 'Add an index', section: 1, run: () => edit((entry) => addIndex(entry, 'plain', [column.name])) },
    { title: 'Make unique', section: 1, run: () => edit((entry) => addIndex(entry, 'unique', [column.name])) },
    { title: 'Move up', section: 2, run: () => edit((entry) => moveColumn(entry, at, at - 1)) },
    { title: 'Move down', section: 2, run: () => edit((entry) => moveColumn(entry, at, at + 1)) },
    ...refactoring('rename', original),
    ...refactoring('retype', original),
    ...refactoring('member', original?.type.values && column.type.values && !column.generated),
    ...refactoring('fill', original?.nullable && !column.generated, 'Make NOT NULL, with a value…'),
    ...refactoring('fill', isNew && !column.generated),
    { title: 'Drop', section: 4, danger: true, run: () => change((draft) => withoutColumn(draft, at)) },
  ];
}
