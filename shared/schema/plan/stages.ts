import {
  type AlterTable,
  type Change,
  type Column,
  findNamed,
  type Index,
  isOfFamily,
  sameName,
  type Table,
  type TableEdit,
} from '../model';

// Edits that MySQL refuses within one ALTER TABLE. They are kept apart for every server, as a migration may run on any.

function withoutIndexes(table: Table, indexes: readonly Index[]): Table {
  return { ...table, indexes: table.indexes.filter((index) => !indexes.includes(index)) };
}

function indexesOf(edits: readonly TableEdit[], kind: 'add-index' | 'drop-index'): Index[] {
  return edits.flatMap((edit) => (edit.kind === kind ? [edit.index] : []));
}

function withoutEditsOf(indexes: readonly Index[], kind: 'add-index' | 'drop-index', change: AlterTable): AlterTable {
  const edits = change.edits.filter((edit) => !(edit.kind === kind && indexes.includes(edit.index)));
  return { ...change, edits, atomic: change.atomic && edits.length > 1 };
}

/** An SRID cannot change while the table has a spatial key on its column, even one that the statement drops. */
function spatialKeysFirst(change: AlterTable): AlterTable[] {
  const changesSrid = (name = ''): boolean =>
    change.edits.some(
      (edit) =>
        edit.kind === 'modify-column' && sameName(edit.before.name, name) && edit.before.srid !== edit.after.srid,
    );
  const keys = indexesOf(change.edits, 'drop-index').filter(
    ({ kind, parts }) => kind === 'spatial' && changesSrid(parts[0]?.column),
  );
  if (keys.length === 0) return [change];
  const between = withoutIndexes(change.before, keys);
  const drops = keys.map((index): TableEdit => ({ kind: 'drop-index', index }));
  return [
    { kind: 'alter-table', before: change.before, after: between, edits: drops, atomic: false },
    { ...withoutEditsOf(keys, 'drop-index', change), before: between },
  ];
}

/** A new shape cannot be NOT NULL in a table with rows, even with a default. It can once the default has filled it. */
function shapesFilledFirst(change: AlterTable): AlterTable[] {
  const shapes = change.edits
    .flatMap((edit) => (edit.kind === 'add-column' ? [edit.column] : []))
    .filter(
      ({ type, nullable, default: value }) =>
        isOfFamily(type.name, 'spatial') && !nullable && value.kind === 'expression',
    );
  if (shapes.length === 0) return [change];
  const loosened = new Map(shapes.map((column) => [column, { ...column, nullable: true }]));
  const loose = (column: Column): Column => loosened.get(column) ?? column;
  const keys = change.after.indexes.filter(({ parts }) => parts.some(({ column }) => findNamed(shapes, column ?? '')));
  const between = { ...withoutIndexes(change.after, keys), columns: change.after.columns.map(loose) };
  const first = withoutEditsOf(keys, 'add-index', change);
  const edits = [
    ...shapes.map((column): TableEdit => ({ kind: 'modify-column', before: loose(column), after: column })),
    ...keys.map((index): TableEdit => ({ kind: 'add-index', index })),
  ];
  return [
    {
      ...first,
      after: between,
      edits: first.edits.map((edit) => (edit.kind === 'add-column' ? { ...edit, column: loose(edit.column) } : edit)),
    },
    { kind: 'alter-table', before: between, after: change.after, edits, atomic: false },
  ];
}

/** InnoDB builds one FULLTEXT key at a time. */
function fullTextKeysApart(change: AlterTable): AlterTable[] {
  const [, ...later] = indexesOf(change.edits, 'add-index').filter(({ kind }) => kind === 'fulltext');
  if (later.length === 0) return [change];
  const lacking = (from: number): Table => withoutIndexes(change.after, later.slice(from));
  return [
    { ...withoutEditsOf(later, 'add-index', change), after: lacking(0) },
    ...later.map(
      (index, at): AlterTable => ({
        kind: 'alter-table',
        before: lacking(at),
        after: lacking(at + 1),
        edits: [{ kind: 'add-index', index }],
        atomic: false,
      }),
    ),
  ];
}

/** The change as steps that the server takes in one statement each. */
export function inStages(change: Change): Change[] {
  return change.kind === 'alter-table'
    ? spatialKeysFirst(change).flatMap(shapesFilledFirst).flatMap(fullTextKeysApart)
    : [change];
}
