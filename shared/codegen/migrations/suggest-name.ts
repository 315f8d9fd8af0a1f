import { type AlterTable, type Change, objectKey, subjectOf, type TableEdit } from '../../schema/model';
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

type ColumnEdit = Extract<TableEdit, { kind: 'modify-column' }>;

const MOST_TABLES_NAMED = 3;
const LONGEST_STEP_NAME = 60;

function isKeyEdit({ kind }: TableEdit): boolean {
  return kind === 'add-foreign-key' || kind === 'drop-foreign-key';
}

/** The one thing that all the items have to say, if they agree. */
function agreed<Item>(items: readonly Item[], say: (item: Item) => string | undefined): string | undefined {
  const [only, ...others] = new Set(items.map(say));
  return others.length === 0 ? only : undefined;
}

/** Views, programs and foreign keys that are only made again follow a refactoring, and do not name it. */
function withoutFollowers(changes: readonly Change[]): Change[] {
  const times = (change: Change): number =>
    changes.filter((other) => objectKey(subjectOf(other)) === objectKey(subjectOf(change))).length;
  return changes.flatMap((change): Change[] => {
    if (change.kind === 'replace-object') return [];
    if (change.kind === 'create-object' || change.kind === 'drop-object') return times(change) > 1 ? [] : [change];
    if (change.kind !== 'alter-table') return [change];
    const edits = change.edits.filter((edit) => !isKeyEdit(edit));
    return edits.length > 0 ? [{ ...change, edits }] : [];
  });
}

function refactoringPhrase(all: readonly Change[], bare: (table: string) => string): string | undefined {
  const changes = withoutFollowers(all);
  const [first] = changes;
  if (changes.length === 1 && first?.kind === 'rename-table') return `rename ${bare(first.from)} to ${bare(first.to)}`;
  if (!first || !changes.every(({ kind }) => /^(alter-table|alter-database|change-rows)$/.test(kind))) return undefined;
  const alters = changes.filter((change) => change.kind === 'alter-table');
  const tables = [...new Set(changes.map(subjectOf).flatMap(({ kind, name }) => (kind === 'table' ? bare(name) : [])))];
  const [table] = tables.length === 1 ? tables : [];
  const edits = alters.flatMap((change) => change.edits);
  const columns = edits.filter((edit): edit is ColumnEdit => edit.kind === 'modify-column');

  const encodings = [
    ...changes.filter((change) => change.kind === 'alter-database'),
    ...edits.filter((edit) => edit.kind === 'set-options'),
  ].filter(({ before, after }) => before.charset !== after.charset);
  const charset = agreed(encodings, ({ after }) => after.charset);
  const keepsColumns = edits.every(({ kind }) => kind !== 'add-column' && kind !== 'drop-column');
  if (charset && keepsColumns) return `convert ${table && first.kind !== 'alter-database' ? table : ''} to ${charset}`;

  const steps = changes.filter((change) => change.kind === 'change-rows');
  const step = agreed(steps, ({ summary }) => summary.replace(/^In ([^,]+), (\w+)/, '$2 $1').replace('NULLs', 'nulls'));
  const added = agreed(
    edits.filter((edit) => edit.kind === 'add-column'),
    editPhrase,
  );
  const isOfStep = edits.every(
    (edit) => 'column' in edit || (edit.kind === 'modify-column' && steps[0]?.columns?.includes(edit.before.name)),
  );
  if (table && step && isOfStep && step.length <= LONGEST_STEP_NAME && snakeName(step) !== '')
    return `${added ?? step} in ${table} table`;

  if (table) return phraseFor(changes, `${table} table`);
  const type = agreed(columns, ({ before, after }) => (before.name === after.name ? after.type.name : undefined));
  const referenced = all
    .flatMap((change) => (change.kind === 'alter-table' ? change.edits : []))
    .flatMap((edit) => (edit.kind === 'add-foreign-key' ? edit.foreignKey : []));
  const keyTable = agreed(referenced, ({ referencedTable }) => referencedTable);
  if (type && keyTable && columns.length === edits.length) return `retype ${bare(keyTable)} key to ${type}`;
  return tables.length > 1 && tables.length <= MOST_TABLES_NAMED ? `update ${tables.join(' and ')} tables` : undefined;
}

/** A name that says what the changes do: `create_users_table`, `add_email_in_users_table`. */
export function suggestName(changes: readonly Change[], prefix = ''): string {
  const bare = (name: string): string => (name.startsWith(prefix) ? name.slice(prefix.length) : name);
  const [subject, ...others] = changes.map(subjectOf);
  const isAlone = subject && others.every(({ kind, name }) => kind === subject.kind && name === subject.name);
  if (isAlone && subject.kind === 'database') return 'update_database_defaults';
  const phrase =
    refactoringPhrase(changes, bare) ?? (isAlone && phraseFor(changes, `${bare(subject.name)} ${subject.kind}`));
  if (phrase) return snakeName(phrase);
  const creates = changes.some(({ kind }) => kind === 'create-table');
  const removes = changes.some(({ kind }) => kind !== 'alter-table' && !kind.startsWith('create'));
  const created = new Set(changes.flatMap((change) => (change.kind === 'create-table' ? [change.table.name] : [])));
  const alters = changes.some((change) => change.kind === 'alter-table' && !created.has(change.after.name));
  return creates && !removes && !alters ? 'create_tables' : 'update_schema';
}
