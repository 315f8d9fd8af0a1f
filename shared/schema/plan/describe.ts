import { changedOptions, type OptionAspect } from '../compare';
import {
  type AlterTable,
  type Change,
  type Encoding,
  type Index,
  type Partitioning,
  subjectOf,
  type TableEdit,
  type TableOptions,
} from '../model';
import { printOtherOption } from '../print';
import { describeColumn, describeColumnChange, fromTo, quoted } from './describe-column';

export function describeIndex({ kind, name }: Index): string {
  return kind === 'primary' ? 'the primary key' : `${kind === 'plain' ? '' : `${kind} `}index ${name}`;
}

function encodingName({ charset, collation }: Encoding): string | undefined {
  return collation ?? charset;
}

const OPTIONS: Record<OptionAspect, (options: TableOptions) => string | undefined> = {
  engine: ({ engine }) => engine ?? 'InnoDB',
  collation: encodingName,
  'row format': ({ rowFormat }) => rowFormat ?? 'DEFAULT',
  comment: ({ comment }) => quoted(comment),
  'system versioning': ({ systemVersioned }) => (systemVersioned ? 'on' : 'off'),
  'storage options': ({ other }) => other?.map(printOtherOption).join(' '),
};

export function describeOptions(before: TableOptions, after: TableOptions): string {
  return changedOptions(before, after)
    .map((aspect) => fromTo(aspect, OPTIONS[aspect](before), OPTIONS[aspect](after)))
    .join(', ');
}

function schemeOf(partitioning: Partitioning | undefined): string | undefined {
  if (!partitioning) return undefined;
  const { method, expression, partitions, count = partitions.length } = partitioning;
  return `${method} (${expression}) in ${count} parts`;
}

function describeModification(edit: TableEdit & { kind: 'modify-column' }, change: AlterTable): string {
  const { before, after, position } = edit;
  const parts = [
    ...(before.name === after.name ? [] : [`renamed to ${after.name}`]),
    ...describeColumnChange(before, after, { before: change.before, after: change.after, widthless: true }),
    ...(position ? [position === 'first' ? 'moved to the front' : `moved after ${position.after}`] : []),
  ];
  return `${before.name}: ${parts.join(', ') || 'restated as it is'}`;
}

function describeEdit(edit: TableEdit, change: AlterTable): string {
  const verb = edit.kind.split('-')[0];
  switch (edit.kind) {
    case 'add-column':
    case 'drop-column':
      return `${verb} column ${edit.column.name} ${describeColumn(edit.column)}`;
    case 'modify-column':
      return describeModification(edit, change);
    case 'add-index':
    case 'drop-index':
      return `${verb} ${describeIndex(edit.index)} (${edit.index.parts.map((part) => part.column ?? part.expression).join(', ')})`;
    case 'set-index-visibility':
      return `${edit.index.invisible ? 'hide' : 'show'} ${describeIndex(edit.index)}`;
    case 'rename-index':
      return `rename index ${edit.before.name} to ${edit.after.name}`;
    case 'add-foreign-key':
    case 'drop-foreign-key': {
      const { name, columns, referencedTable, onDelete, onUpdate } = edit.foreignKey;
      const actions = `${onDelete ? `, ON DELETE ${onDelete}` : ''}${onUpdate ? `, ON UPDATE ${onUpdate}` : ''}`;
      return `${verb} foreign key ${name} (${columns.join(', ')}) to ${referencedTable}${actions}`;
    }
    case 'add-check':
    case 'drop-check':
      return `${verb} check ${edit.check.name} (${edit.check.expression})`;
    case 'add-period':
    case 'drop-period':
      return `${verb} period ${edit.period.name}`;
    case 'set-options':
      return describeOptions(edit.before, edit.after);
    case 'set-partitioning':
      return fromTo('partitioning', schemeOf(edit.before), schemeOf(edit.after));
  }
}

/** A change for a person: `Alter table post`, and each part as before and after. */
export function outlineChange(change: Change): { title: string; details: string[] } {
  if (change.kind === 'rename-table') return { title: `Rename table ${change.from} to ${change.to}`, details: [] };
  if (change.kind === 'change-rows')
    return { title: `${change.undoes ? 'Undo in' : 'Change'} the rows of ${change.table}`, details: [change.summary] };
  const { kind, name } = subjectOf(change);
  const title = `${change.kind.charAt(0).toUpperCase()}${change.kind.slice(1, change.kind.indexOf('-'))} ${kind} ${name}`;
  if (change.kind === 'alter-database')
    return { title, details: [fromTo('collation', encodingName(change.before), encodingName(change.after))] };
  return {
    title,
    details: change.kind === 'alter-table' ? change.edits.map((edit) => describeEdit(edit, change)) : [],
  };
}

const DETAILS_NAMED = 3;

/** The outline on one line. */
export function describeChange(change: Change): string {
  const { title, details } = outlineChange(change);
  if (details.length === 0) return title;
  const more = details.length - DETAILS_NAMED;
  return `${title}: ${details.slice(0, DETAILS_NAMED).join('; ')}${more > 0 ? ` and ${more} more` : ''}`;
}
