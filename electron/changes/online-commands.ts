import type { Profile } from '@shared/connections/profile';
import type { ChangeRisk } from '@shared/contract/changes';
import { type AlterTable, type Plan, primaryKeyOf, type TableEdit } from '@shared/schema/model';
import { alterClauses } from '@shared/schema/plan';

/** For a POSIX shell, where nothing is special between single quotes. */
function shellWord(text: string): string {
  return /^[\w=.,:/@%+-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

function command(...words: (string | false)[]): string {
  return words.flatMap((word) => (word === false ? [] : [shellWord(word)])).join(' ');
}

/** pt-online-schema-change alters a copy, whose constraints it has renamed by an underscore. */
function onPerconaCopy(edit: TableEdit): TableEdit {
  if (edit.kind !== 'drop-foreign-key') return edit;
  const { name } = edit.foreignKey;
  return { ...edit, foreignKey: { ...edit.foreignKey, name: name.startsWith('__') ? name.slice(2) : `_${name}` } };
}

/** The same change for the two tools that copy a table without blocking it. Neither command holds a password. */
export function onlineCommands(
  change: AlterTable,
  plan: Plan,
  profile: Profile,
  database: string,
): ChangeRisk['onlineCommands'] {
  const { name, foreignKeys } = change.after;
  const { host, port, socketPath, user } = profile;
  const clauses = (edits: readonly TableEdit[]): string =>
    alterClauses({ ...change, edits }, { vendor: plan.before.vendor }).replaceAll('\n  ', ' ');
  const renames = change.edits.some((edit) => edit.kind === 'modify-column' && edit.before.name !== edit.after.name);
  const dropsPrimaryKey = change.edits.some((edit) => edit.kind === 'drop-index' && edit.index.kind === 'primary');
  const addsUnique = change.edits.some((edit) => edit.kind === 'add-index' && /primary|unique/.test(edit.index.kind));
  const isParent = plan.after.tables.some((table) => table.foreignKeys.some((key) => key.referencedTable === name));
  const hasTriggers = plan.after.triggers.some(({ table }) => table === name);
  const dsn = Object.entries({
    ...(socketPath ? { S: socketPath } : { h: host, P: String(port) }),
    u: user,
    D: database,
    t: name,
    A: 'utf8mb4',
  })
    .map(([key, value]) => `${key}=${value.replaceAll(',', '\\,')}`)
    .join();

  const notes = [
    'Both tools copy rows outside strict mode, so they cut what does not fit: check the rows first.',
    addsUnique &&
      'Both silently drop the rows that are duplicates under the new key. pt-online-schema-change refuses until you add --no-check-unique-key-change.',
    !primaryKeyOf(change.before) && 'Both need a primary key or a unique key on the table.',
    (isParent || foreignKeys.length > 0) &&
      'gh-ost refuses a table with foreign keys, and pt-online-schema-change renames them by an underscore.',
    hasTriggers && 'gh-ost refuses a table with triggers unless you add --include-triggers.',
    'gh-ost needs the binary log in row format, and a TCP port.',
    profile.ssh !== null && `Run them on ${profile.ssh.host}, from where the server has this address.`,
  ];
  return {
    ptOnlineSchemaChange: command(
      'pt-online-schema-change',
      ...['--alter', clauses(change.edits.map(onPerconaCopy))],
      isParent && '--alter-foreign-keys-method=auto',
      hasTriggers && '--preserve-triggers',
      (renames || dropsPrimaryKey) && '--no-check-alter',
      ...['--ask-pass', '--execute', dsn],
    ),
    ghOst: command(
      ...['gh-ost', `--host=${host}`, `--port=${port}`, `--user=${user}`, '--ask-pass'],
      ...[`--database=${database}`, `--table=${name}`, `--alter=${clauses(change.edits)}`],
      renames && '--approve-renamed-columns',
      ...['--allow-on-master', '--execute'],
    ),
    notes: notes.filter((note) => note !== false),
  };
}
