import { cuts } from '../base/cuts';
import { AppError } from '../base/error';
import type { ColumnName, MemberMove } from '../refactor';
import { findNamed, type Rename, type Schema } from '../schema/model';
import { findTable, sameTableName } from '../sql/table-names';

// The values of `tablesmith refactor`. Names may hold dots and colons, so each way to cut a text is tried on the schema.

function only<Reading>(
  readings: readonly Reading[],
  option: string,
  text: string,
  form: string,
  unknown: string,
): Reading {
  const [first, ...others] = readings;
  if (first && others.length === 0) return first;
  const problem = first ? 'could mean more than one thing' : unknown;
  throw new AppError('bad-option', `${option} ${text} ${problem}.`, { hint: `Write ${form}.` });
}

/** A table may go by the name that one of `renames` gives it, and so may a column. */
function columnsNamed(schema: Schema, text: string, renames: readonly Rename[]): ColumnName[] {
  return cuts(text, '.').flatMap(([tableName, name]) => {
    const former = renames.find(({ kind, to }) => kind === 'table' && sameTableName(schema, to, tableName))?.from;
    const table = findTable(schema, schema.tables, tableName) ?? findTable(schema, schema.tables, former ?? '');
    const old = renames.find((each) => each.kind === 'column' && each.table === table?.name && each.to === name)?.from;
    const column = findNamed(table?.columns ?? [], name) ?? findNamed(table?.columns ?? [], old ?? '');
    return table && column ? [{ table: table.name, column: column.name }] : [];
  });
}

/** Reads `old:new` for a table, `table.old:new` for a column, and `old:new` for a column that only one table has. */
export function readRenames(schema: Schema, texts: readonly string[]): Rename[] {
  const ofTables = (text: string): Rename[] =>
    cuts(text, ':').flatMap(([name, to]) => {
      const table = findTable(schema, schema.tables, name);
      return table ? [{ kind: 'table', from: table.name, to }] : [];
    });
  const tableRenames = texts.flatMap(ofTables);
  const ofColumn = ({ table, column }: ColumnName, to: string): Rename => {
    const leads = [table, ...tableRenames.filter(({ from }) => from === table).map((each) => each.to)];
    const lead = leads.find((name) => sameTableName(schema, to.slice(0, name.length + 1), `${name}.`));
    return { kind: 'column', table, from: column, to: lead === undefined ? to : to.slice(lead.length + 1) };
  };
  return texts.map((text) => {
    const halves = cuts(text, ':');
    const named = [
      ...ofTables(text),
      ...halves.flatMap(([from, to]) => columnsNamed(schema, from, tableRenames).map((name) => ofColumn(name, to))),
    ];
    const bare = halves.flatMap(([from, to]) =>
      schema.tables.flatMap(({ name: table, columns }) => {
        const column = findNamed(columns, from)?.name;
        return column === undefined ? [] : ofColumn({ table, column }, to);
      }),
    );
    const form = 'old:new for a table, and table.old:new for a column';
    return only(named.length > 0 ? named : bare, '--rename', text, form, 'names no table or column of the source');
  });
}

function columnAndRest(schema: Schema, text: string, renames: readonly Rename[]): [ColumnName, string][] {
  return cuts(text, ':').flatMap(([name, rest]) =>
    columnsNamed(schema, name, renames).map((column): [ColumnName, string] => [column, rest]),
  );
}

export function readRetype(schema: Schema, text: string, renames: readonly Rename[]): [ColumnName, type: string] {
  const form = 'table.column:type, as in "post.id:bigint unsigned"';
  return only(columnAndRest(schema, text, renames), '--retype', text, form, 'names no column of the source');
}

/** An empty new name removes the member, unless the list has an empty member to merge it into. */
export function readMemberMove(schema: Schema, text: string, renames: readonly Rename[]): [ColumnName, MemberMove] {
  const readings = columnAndRest(schema, text, renames).flatMap(([name, rest]) => {
    const { values } = findNamed(findTable(schema, schema.tables, name.table)?.columns ?? [], name.column)?.type ?? {};
    const all = cuts(rest, ':');
    const fitting = all.filter(([from]) => values?.includes(from));
    // One that names no member is passed on, to be refused with the list of members.
    return (fitting.length > 0 ? fitting : all.slice(0, 1)).map(([from, to]): [ColumnName, MemberMove] => [
      name,
      { from, to: to === '' && !values?.includes('') ? undefined : to },
    ]);
  });
  return only(
    readings,
    '--rename-member',
    text,
    'table.column:old:new',
    'does not name a column of the source, a member and its new name',
  );
}
