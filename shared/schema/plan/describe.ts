import { changedOptions } from '../compare';
import { type Change, type Index, subjectOf, type TableEdit } from '../model';

export function describeIndex({ kind, name }: Index): string {
  return kind === 'primary' ? 'the primary key' : `${kind === 'plain' ? '' : `${kind} `}index ${name}`;
}

function describeEdit(edit: TableEdit): string {
  const verb = edit.kind.split('-')[0];
  switch (edit.kind) {
    case 'add-column':
    case 'drop-column':
      return `${verb} column ${edit.column.name}`;
    case 'modify-column':
      if (edit.before.name !== edit.after.name) return `rename column ${edit.before.name} to ${edit.after.name}`;
      return `${edit.position ? 'move' : 'change'} column ${edit.after.name}`;
    case 'add-index':
    case 'drop-index':
      return `${verb} ${describeIndex(edit.index)}`;
    case 'set-index-visibility':
      return `${edit.index.invisible ? 'hide' : 'show'} ${describeIndex(edit.index)}`;
    case 'rename-index':
      return `rename index ${edit.before.name} to ${edit.after.name}`;
    case 'add-foreign-key':
    case 'drop-foreign-key':
      return `${verb} foreign key ${edit.foreignKey.name}`;
    case 'add-check':
    case 'drop-check':
      return `${verb} check ${edit.check.name}`;
    case 'add-period':
    case 'drop-period':
      return `${verb} period ${edit.period.name}`;
    case 'set-options':
      return `change the ${changedOptions(edit.before, edit.after).join(', ')}`;
    case 'set-partitioning':
      return `${edit.after ? (edit.before ? 'change the' : 'add') : 'remove the'} partitioning`;
  }
}

const EDITS_NAMED = 3;

/** One line for a person: `Alter table post: add column slug, drop index old`. */
export function describeChange(change: Change): string {
  if (change.kind === 'rename-table') return `Rename table ${change.from} to ${change.to}`;
  if (change.kind === 'change-rows')
    return `${change.undoes ? 'Undo in' : 'Change'} the rows of ${change.table}: ${change.summary}`;
  const { kind, name } = subjectOf(change);
  const line = `${change.kind.charAt(0).toUpperCase()}${change.kind.slice(1, change.kind.indexOf('-'))} ${kind} ${name}`;
  if (change.kind !== 'alter-table') return line;
  const more = change.edits.length - EDITS_NAMED;
  return `${line}: ${change.edits.slice(0, EDITS_NAMED).map(describeEdit).join(', ')}${more > 0 ? ` and ${more} more` : ''}`;
}
