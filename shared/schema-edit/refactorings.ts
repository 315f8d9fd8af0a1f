import { AppError } from '../base/error';
import {
  type ColumnName,
  type Conversion,
  convertColumn,
  convertTable,
  type Fill,
  isConvertible,
  keyFamily,
  type MemberMove,
  nameOf,
  type Utf8Finding,
  withKeysFitted,
  withMemberMoved,
  withMembersFollowed,
} from '../refactor';
import { encodingOf } from '../schema/compare';
import {
  type Column,
  effectiveEncoding,
  findNamed,
  hasCharset,
  movedAside,
  type PlannedStep,
  type Rename,
  type Schema,
  sameEncoding,
  type Table,
} from '../schema/model';
import { splitStatements } from '../sql/splitter';
import { findTable } from '../sql/table-names';
import { addColumn, editColumn, withNullable } from './columns';
import { type ColumnTrack, type Draft, draftTables, openTable, type TableDraft, updateTable, withTrack } from './draft';
import { typeColumnName, typeTableName } from './names';
import { expressionFault, nameFault } from './problem';
import { typeTextFault, withTypeText } from './type-text';

// Each takes tables and columns by the names that they have in the draft, and throws for what cannot be done.

function refuse(message: string, hint?: string): never {
  throw new AppError('bad-refactoring', message, { hint });
}

function tableIn(schema: Schema, name: string): Table {
  return findTable(schema, schema.tables, name) ?? refuse(`There is no table ${name}.`);
}

function columnIn(schema: Schema, name: ColumnName): { table: Table; column: Column; name: ColumnName } {
  const table = tableIn(schema, name.table);
  const column = findNamed(table.columns, name.column) ?? refuse(`There is no column ${nameOf(name)}.`);
  return { table, column, name: { table: table.name, column: column.name } };
}

/** Edits a table, opening it if need be. The table on show stays. */
function editTable(base: Schema, draft: Draft, name: string, edit: (entry: TableDraft) => TableDraft): Draft {
  const opened = openTable(base, draft, name);
  return { ...updateTable(opened, opened.currentId ?? 0, edit), currentId: draft.currentId };
}

function editColumns(
  base: Schema,
  draft: Draft,
  names: readonly ColumnName[],
  edit: (entry: TableDraft, at: number, column: Column) => TableDraft,
): Draft {
  const editOne = (entry: TableDraft, name: string): TableDraft => {
    const column = findNamed(entry.table.columns, name);
    return column ? edit(entry, entry.table.columns.indexOf(column), column) : entry;
  };
  return names.reduce(
    (now, { table, column }) => editTable(base, now, table, (entry) => editOne(entry, column)),
    draft,
  );
}

/** Makes the renames at once, so that two names may trade places. A column's `table` is its name before them. */
export function rename(base: Schema, draft: Draft, renames: readonly Rename[]): Draft {
  const schema = draftTables(base, draft).after;
  let now = draft;
  const subjects = renames.map((each) => {
    const table = tableIn(schema, each.kind === 'table' ? each.from : each.table);
    const column =
      each.kind === 'column' ? columnIn(schema, { table: table.name, column: each.from }).column : undefined;
    const fault = nameFault(each.to);
    if (fault) refuse(`${each.from} cannot be renamed to "${each.to}". ${fault}`);
    now = openTable(base, now, table.name);
    return { ...each, id: now.currentId ?? 0, at: column ? table.columns.indexOf(column) : -1 };
  });
  const twice = subjects.find((one) =>
    subjects.some((other) => other !== one && other.id === one.id && other.at === one.at),
  );
  if (twice) refuse(`${twice.from} is renamed twice.`);
  const give = ({ id, at }: { id: number; at: number }, name: string): void => {
    now = at < 0 ? typeTableName(base, now, id, name) : typeColumnName(now, id, at, name);
  };
  if (subjects.length > 1) for (const [n, subject] of subjects.entries()) give(subject, movedAside(String(n)));
  for (const subject of subjects) {
    give(subject, subject.to);
    const entry = now.tables.find(({ id }) => id === subject.id);
    if ((subject.at < 0 ? entry : entry?.tracks[subject.at])?.typedName !== undefined)
      refuse(`${subject.from} cannot be renamed to ${subject.to}: that name is in use.`);
  }
  return { ...now, currentId: draft.currentId };
}

/** Gives a column the type exactly as written, and with it every column that foreign keys tie to it. */
export function retype(base: Schema, draft: Draft, target: ColumnName, text: string): Draft {
  const schema = draftTables(base, draft).after;
  const { table, column, name } = columnIn(schema, target);
  // The second time, the type's name is the column's own, so a sign that the text leaves out goes.
  const typed = (old: Column): Column =>
    withTypeText(withTypeText(old, text) ?? old, text) ??
    refuse(`${text} is no type for ${nameOf(name)}. ${typeTextFault(text)}`);
  const encoding = encodingOf(typed(column), table);
  return editColumns(base, draft, keyFamily(schema, [name]), (entry, at, old) => {
    const retyped = typed(old);
    const differs = hasCharset(retyped.type.name) && !sameEncoding(encodingOf(retyped, entry.table), encoding);
    const edited = editColumn(entry, at, () => (differs ? { ...retyped, ...encoding } : retyped));
    return withTrack(edited, at, { typedType: undefined });
  });
}

function memberFault(column: Column, { from, to }: MemberMove): string | undefined {
  const { name, values } = column.type;
  if (!values) return `It is ${name}, not an ENUM or a SET.`;
  if (column.generated) return 'Its values are computed, so change its expression.';
  if (!values.includes(from))
    return `It has no member '${from}', only ${values.map((value) => `'${value}'`).join(', ')}.`;
  if (to === from) return 'The new name is the old one.';
  if (to === undefined && values.length === 1) return 'A list needs at least one member.';
  if (to === undefined && name === 'enum' && !column.nullable)
    return `It is NOT NULL, so the rows that hold '${from}' need another member to take.`;
  if (name === 'set' && to?.includes(',')) return 'A member of a SET cannot hold a comma.';
  return to?.endsWith(' ') ? 'The server drops the spaces at the end of a member.' : undefined;
}

/** Renames a member, merges it into another or removes it, in the column and in those that are tied to it. */
export function moveMember(base: Schema, draft: Draft, target: ColumnName, move: MemberMove): Draft {
  const schema = draftTables(base, draft).after;
  return editColumns(base, draft, keyFamily(schema, [columnIn(schema, target).name]), (entry, at, column) => {
    const name = { table: entry.table.name, column: column.name };
    const fault = memberFault(column, move);
    if (fault) refuse(`The members of ${nameOf(name)} cannot be changed like that. ${fault}`);
    const earlier = entry.tracks[at]?.moves ?? [];
    const stored = findNamed(entry.original?.columns ?? [], entry.tracks[at]?.origin ?? '')?.type.values ?? [];
    const moves = stored
      .map((from) => earlier.find((each) => each.from === from) ?? { from, to: from })
      .map(({ from, to }) => ({ from, to: to === move.from ? move.to : to }))
      .filter(({ from, to }) => from !== to);
    const change = { ...name, isSet: column.type.name === 'set', members: column.type.values ?? [], moves: [move] };
    const table = withMembersFollowed(entry.table, column.name, change);
    const edited = editColumn({ ...entry, table }, at, (each) => withMemberMoved(each, move));
    return withTrack(edited, at, { moves: moves.length > 0 ? moves : undefined });
  });
}

/** Converts one table, and the columns that foreign keys tie to it; or without `only`, the whole database. */
export function convert(base: Schema, draft: Draft, conversion: Conversion, only?: string): Draft {
  const schema = draftTables(base, draft).after;
  const tables = only === undefined ? schema.tables : [tableIn(schema, only)];
  let now = draft;
  for (const { name } of tables) {
    now = editTable(base, now, name, (entry) => {
      const options = { ...entry.table.options, ...effectiveEncoding(entry.table.options, base) };
      return { ...entry, table: convertTable({ ...entry.table, options }, conversion) };
    });
  }
  const { charset, collation } = conversion;
  if (only === undefined) {
    const isStated = (base.charset ?? base.collation) !== undefined && !base.assumedDefaults;
    const differs = isStated && !sameEncoding(effectiveEncoding(base), conversion);
    return { ...now, defaults: differs ? { charset, collation } : undefined };
  }
  const own = tables.flatMap((table) =>
    table.columns
      .filter((column) => isConvertible(column, table))
      .map(({ name }) => ({ table: table.name, column: name })),
  );
  return editColumns(base, now, keyFamily(schema, own).slice(own.length), (entry, at) => {
    const edited = editColumn(entry, at, (column) => convertColumn(column, entry.table, conversion));
    return { ...edited, table: withKeysFitted(entry.table, edited.table) };
  });
}

/** Has the conversion read these columns as UTF-8, and the keys that are tied to them. They are named as in the source. */
export function readAsUtf8(base: Schema, draft: Draft, findings: readonly Utf8Finding[]): Draft {
  const family = keyFamily(base, findings);
  const tables = draft.tables.map((entry) => {
    const tracks = entry.tracks.map((track): ColumnTrack => {
      const isIt = ({ table, column }: ColumnName): boolean =>
        table === entry.original?.name && column === track.origin;
      return family.some(isIt) ? { ...track, utf8: findings.find(isIt)?.other ? 'some' : 'all' } : track;
    });
    return { ...entry, tracks };
  });
  return { ...draft, tables };
}

/** Gives the rows that exist a value: in a new column, or in place of NULL in one that becomes NOT NULL. */
export function fill(base: Schema, draft: Draft, target: ColumnName, value: Fill): Draft {
  const { column, name } = columnIn(draftTables(base, draft).after, target);
  const fault = column.generated ? 'Its values are computed.' : expressionFault(value.expression);
  if (fault) refuse(`${nameOf(name)} cannot be filled in. ${fault}`);
  return editColumns(base, draft, [name], (entry, at) => {
    const origin = entry.tracks[at]?.origin;
    if (!entry.original) refuse(`${name.table} is new, and has no rows to fill in.`);
    if (origin === undefined) return withTrack(entry, at, { fill: value });
    if (!findNamed(entry.original.columns, origin)?.nullable) refuse(`${nameOf(name)} is NOT NULL already.`);
    return withTrack(
      editColumn(entry, at, (each) => withNullable(each, false)),
      at,
      { fill: value },
    );
  });
}

/** Adds a NOT NULL column at the end of its table, with a value for the rows that exist. */
export function addFilledColumn(base: Schema, draft: Draft, target: ColumnName, type: string, value: Fill): Draft {
  const table = tableIn(draftTables(base, draft).after, target.table);
  const fault = nameFault(target.column) ?? (findNamed(table.columns, target.column) && 'That name is in use.');
  if (fault) refuse(`${nameOf(target)} cannot be added. ${fault}`);
  const added = editTable(base, draft, table.name, (entry) =>
    editColumn(addColumn(entry), table.columns.length, (column) => ({ ...column, name: target.column })),
  );
  return fill(base, retype(base, added, target, type), target, value);
}

export interface WrittenStep extends Pick<PlannedStep, 'table' | 'summary' | 'when' | 'quiet'> {
  readonly up: string;
  readonly down: string;
}

function statementsOf(script: string): string[] {
  const statements = splitStatements(script).map(({ sql }) => sql);
  const stray = statements.find((sql) =>
    /^(CREATE|ALTER|DROP|RENAME)\s+(?!TEMPORARY\b)|^(USE|GRANT|REVOKE)\b/i.test(sql),
  );
  if (stray)
    refuse(
      `A data step changes rows, and ${stray.split(/\s/)[0]} does not.`,
      'Make changes to the schema in the designer.',
    );
  return statements;
}

/** Adds a data step of one's own, or replaces the one at a place. */
export function withOwnStep(base: Schema, draft: Draft, written: WrittenStep, at?: number): Draft {
  const [up, down] = [statementsOf(written.up), statementsOf(written.down)];
  if (up.length === 0) refuse('Write the SQL of the way up.');
  const summary = written.summary.trim() || 'A data step';
  const opened = openTable(base, draft, tableIn(draftTables(base, draft).after, written.table).name);
  const losses = down.length === 0 ? [`"${summary}" has no down, so its changes to rows stay.`] : undefined;
  const step = { tableId: opened.currentId ?? 0, summary, when: written.when, quiet: written.quiet, up, down, losses };
  const steps = draft.steps ?? [];
  return { ...opened, currentId: draft.currentId, steps: at === undefined ? [...steps, step] : steps.with(at, step) };
}
