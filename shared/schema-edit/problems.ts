import { findNamed, primaryKeyOf, type Schema, sameName, type Table } from '../schema/model';
import { has } from '../sql/capabilities';
import { isName, tokenize, tokenValue } from '../sql/lexer';
import { sameTableName, storedTableName } from '../sql/table-names';
import { collationFault, columnFindings } from './column-problems';
import type { TableDraft } from './draft';
import { unfillable } from './draft-steps';
import { foreignKeyFindings, indexFindings, mysqlForeignKeyFindings, parentOf } from './key-problems';
import { partitionFindings, partitioningFindings } from './partitions';
import {
  commentFault,
  error,
  expressionFault,
  type Finding,
  nameFault,
  type Problem,
  type Section,
  warning,
} from './problem';
import { typeTextFault } from './type-text';

function within(section: Section, findings: readonly Finding[], at?: number): Problem[] {
  return findings.map((finding) => ({ ...finding, section, at }));
}

function eachNamed<Item extends { readonly name: string }>(
  section: Section,
  items: readonly Item[],
  findings: (item: Item) => Finding[],
): Problem[] {
  const seen = new Set<string>();
  return items.flatMap((item, at) => {
    const repeated = seen.has(item.name.toLowerCase());
    seen.add(item.name.toLowerCase());
    const fault = nameFault(item.name) ?? (repeated && `The name ${item.name} is in use.`);
    return within(section, [...error('name', fault), ...findings(item)], at);
  });
}

/** A bare word may be a function or a keyword, so it counts only when it was a column before the edit. */
function lostColumnFault(table: Table, original: Table | undefined, expression: string): string | undefined {
  const tokens = tokenize(expression);
  const lost = tokens.find((token, at) => {
    if (!isName(token) || ['(', '.'].includes(tokens[at + 1]?.text ?? '')) return false;
    const name = tokenValue(token);
    return !findNamed(table.columns, name) && (token.kind === 'identifier' || findNamed(original?.columns ?? [], name));
  });
  return lost && `There is no column ${tokenValue(lost)}.`;
}

function caseNote(schema: Schema, { name }: Table, original: Table | undefined): string | false {
  if (original && original.name !== name && sameTableName(schema, original.name, name))
    return 'This server ignores case in names, so the table is not renamed.';
  const stored = storedTableName(schema, name);
  return stored !== name && `This server stores the name as ${stored}.`;
}

function tableProblems(schema: Schema, table: Table, original?: Table): Problem[] {
  const { options, partitioning } = table;
  const lost = (expression = ''): string | undefined => lostColumnFault(table, original, expression);
  const takenBy = (name: string): Table | undefined =>
    schema.tables.find((other) => other !== table && findNamed(other.foreignKeys, name));
  return [
    ...within('table', [
      ...error('name', nameFault(table.name)),
      ...warning('name', caseNote(schema, table, original)),
    ]),
    ...within('columns', [
      ...error('list', table.columns.every(({ invisible }) => invisible) && 'A table needs a visible column.'),
      ...warning('list', table.columns.length > 0 && !primaryKeyOf(table) && 'The table has no primary key.'),
    ]),
    ...eachNamed('columns', table.columns, (column) => [
      ...columnFindings(table, column, schema.vendor),
      ...error('generated', lost(column.generated?.expression)),
    ]),
    ...eachNamed('indexes', table.indexes, (index) => [
      ...error('name', index.kind !== 'primary' && sameName(index.name, 'PRIMARY') && 'PRIMARY names the primary key.'),
      ...indexFindings(table, index, schema.vendor),
    ]),
    ...eachNamed('foreignKeys', table.foreignKeys, (key) => {
      const owner = takenBy(key.name);
      const parent = parentOf(schema, key);
      return [
        ...error('name', owner && `${owner.name} has a foreign key of this name.`),
        ...foreignKeyFindings(table, key, parent),
        ...(has(schema.vendor, 'strictForeignKeys') ? mysqlForeignKeyFindings(table, key, parent) : []),
      ];
    }),
    ...eachNamed('checks', table.checks, ({ expression }) =>
      error('expression', expressionFault(expression) ?? lost(expression)),
    ),
    ...within('partitions', [...partitioningFindings(table), ...error('expression', lost(partitioning?.expression))]),
    ...(partitioning
      ? eachNamed('partitions', partitioning.partitions, (partition) => partitionFindings(partitioning, partition))
      : []),
    ...within('options', [
      ...error('engine', !/^\w*$/.test(options.engine ?? '') && 'Name one engine, such as InnoDB.'),
      ...error('collation', collationFault(options.charset, options.collation)),
      ...error('comment', commentFault(options.comment, 2048)),
    ]),
  ];
}

/** What the edit breaks in the foreign keys of other tables. */
function inboundProblems(before: Schema, after: Schema, entry: TableDraft): Problem[] {
  return after.tables.flatMap((child) => {
    if (child === entry.table) return [];
    return child.foreignKeys.flatMap((key) => {
      if (key.referencedTable !== entry.table.name || key.referencedDatabase) return [];
      const [broken] = foreignKeyFindings(child, key, entry.dropped ? undefined : entry.table);
      if (!broken) return [];
      const oldChild = before.tables.find(({ name }) => name === child.name);
      const oldKey = findNamed(oldChild?.foreignKeys ?? [], key.name);
      if (!oldChild || !oldKey || foreignKeyFindings(oldChild, oldKey, parentOf(before, oldKey)).length > 0) return [];
      return within(
        'table',
        error('references', `This breaks the foreign key ${key.name} of ${child.name}. ${broken.message}`),
      );
    });
  });
}

function typedNameFault(name: string): string {
  return nameFault(name) ?? `The name ${name} is in use.`;
}

function identity(entry: TableDraft, table: Table, { section, at, field, message }: Problem): string {
  if (at === undefined || section === 'table' || section === 'options') return `${section}|${field}|${message}`;
  const items = section === 'partitions' ? table.partitioning?.partitions : table[section];
  const name = section === 'columns' && table === entry.table ? entry.tracks[at]?.origin : items?.[at]?.name;
  // A renamed column keeps its old faults, though their messages now name it differently.
  const gist = message.replace(/\S+/g, (word) => (findNamed(table.columns, word.replace(/[.,:]$/, '')) ? '' : word));
  return `${section}|${name}|${field}|${gist}`;
}

/** Only what the edit brought about: the source's own oddities were accepted by a server, and are left alone. */
export function problemsOf(before: Schema, after: Schema, entry: TableDraft): Problem[] {
  const { original, table, typedName, tracks } = entry;
  const inbound = original ? inboundProblems(before, after, entry) : [];
  if (entry.dropped) return inbound;
  const source = before.tables.find(({ name }) => name === original?.name);
  const inherited = new Set(source && tableProblems(before, source).map((each) => identity(entry, source, each)));
  return [
    ...within('table', error('name', typedName !== undefined && typedNameFault(typedName))),
    ...tracks.flatMap((track, at) =>
      within(
        'columns',
        [
          ...error('name', track.typedName !== undefined && typedNameFault(track.typedName)),
          ...error('type', track.typedType !== undefined && typeTextFault(track.typedType)),
        ],
        at,
      ),
    ),
    ...unfillable(entry).flatMap((at) =>
      within('columns', error('name', 'A new column can be filled in only under a name that no column has today.'), at),
    ),
    ...tableProblems(after, table, original).filter((each) => !inherited.has(identity(entry, table, each))),
    ...inbound,
  ];
}
