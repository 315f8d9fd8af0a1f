import { type AlterTable, type Change, subjectOf, type TableEdit } from '../../schema/model';
import { snakeName } from '../php';

function editPhrase(edit: TableEdit): string | undefined {
  switch (edit.kind) {
    case 'add-column':
      return `add ${edit.column.name}`;
    case 'drop-column':
      return `delete ${edit.column.name}`;
    case 'modify-column':
      return `${edit.before.name === edit.after.name ? 'modify' : 'rename'} ${edit.before.name}`;
    case 'add-foreign-key':
      return 'add foreign keys';
    case 'drop-foreign-key':
      return 'drop foreign keys';
    case 'add-index':
      return 'add indexes';
    default:
      return undefined;
  }
}

function phraseFor(changes: readonly Change[], subject: string): string {
  const kinds = new Set(changes.map(({ kind }) => kind));
  if (kinds.has('create-table') || (kinds.has('create-object') && !kinds.has('drop-object')))
    return `create ${subject}`;
  if (kinds.has('drop-table') || (kinds.has('drop-object') && !kinds.has('create-object'))) return `drop ${subject}`;
  if (kinds.size === 1 && kinds.has('rename-table')) return `rename to ${subject}`;
  const edits = changes.filter((change): change is AlterTable => change.kind === 'alter-table').flatMap((c) => c.edits);
  const [only, ...others] = new Set(edits.map(editPhrase));
  return only !== undefined && others.length === 0 ? `${only} in ${subject}` : `update ${subject}`;
}

/** A name that says what the changes do: `create_users_table`, `add_email_in_users_table`. */
export function suggestName(changes: readonly Change[], prefix = ''): string {
  const [subject, ...others] = changes.map(subjectOf);
  if (!subject || others.some(({ kind, name }) => kind !== subject.kind || name !== subject.name)) {
    const creates = changes.some(({ kind }) => kind === 'create-table');
    const removes = changes.some(({ kind }) => kind !== 'alter-table' && !kind.startsWith('create'));
    const created = new Set(changes.flatMap((change) => (change.kind === 'create-table' ? [change.table.name] : [])));
    const alters = changes.some((change) => change.kind === 'alter-table' && !created.has(change.after.name));
    return creates && !removes && !alters ? 'create_tables' : 'update_schema';
  }
  if (subject.kind === 'database') return 'update_database_defaults';
  const name = subject.name.startsWith(prefix) ? subject.name.slice(prefix.length) : subject.name;
  return snakeName(phraseFor(changes, `${name} ${subject.kind}`));
}
