import type { Schema } from '@shared/schema/model';
import { parseSchema } from '@shared/schema/parse';
import { changesToSql, diffSchemas } from '@shared/schema/plan';
import {
  addColumn,
  addPreset,
  dropColumn,
  editColumn,
  moveColumn,
  withLength,
  withLiteralDefault,
  withTypeName,
} from '@shared/schema-edit/columns';
import {
  addTable,
  currentTable,
  type Draft,
  draftPlan,
  dropTable,
  EMPTY_DRAFT,
  isEdited,
  openTable,
  type TableDraft,
  updateTable,
} from '@shared/schema-edit/draft';
import { record, redo, undo } from '@shared/schema-edit/history';
import { addCheck, addForeignKey, addIndex, editCheck, editForeignKey, editIndex } from '@shared/schema-edit/keys';
import { typeColumnName, typeTableName } from '@shared/schema-edit/names';
import { isError } from '@shared/schema-edit/problem';
import { problemsOf } from '@shared/schema-edit/problems';
import { rebaseDraft } from '@shared/schema-edit/rebase';
import { applyToSqlFile } from '@shared/schema-edit/sql-file';
import { describe, expect, test } from 'vitest';
import { sampleSql } from '../../support/designer';

const schemaOf = (sql: string) => parseSchema(sql).schema;
const sample = schemaOf(sampleSql());
const open = (table: string, base = sample) => openTable(base, EMPTY_DRAFT, table);
const edit = (draft: Draft, change: (entry: TableDraft) => TableDraft) => updateTable(draft, draft.currentId!, change);
const position = (draft: Draft, name: string) =>
  currentTable(draft)!.table.columns.findIndex((each) => each.name === name);

function sqlOf(draft: Draft, base: Schema = sample) {
  const { before, after, renames } = draftPlan(base, draft);
  return changesToSql(diffSchemas(before, after, renames)).join(';\n');
}

function errorsOf(draft: Draft, base: Schema = sample) {
  return problemsOf(base, draftPlan(base, draft).after, currentTable(draft)!)
    .filter(isError)
    .map(({ message }) => message);
}

/** Clears the name and types the new one a letter at a time, as a person does. */
function retype(draft: Draft, from: string, to: string) {
  const at = position(draft, from);
  return ['', ...to].reduce((now, _, n) => typeColumnName(now, now.currentId!, at, to.slice(0, n)), draft);
}

describe('renames', () => {
  test('typing through the name of another column disturbs no key, and is remembered as one rename', () => {
    const draft = retype(open('posts'), 'title', 'slug_line');
    expect(draftPlan(sample, draft).renames).toEqual([
      { kind: 'column', table: 'posts', from: 'title', to: 'slug_line' },
    ]);
    expect(sqlOf(draft)).not.toMatch(/DROP|KEY/);
  });

  test('typing through a keyword leaves the checks that use it alone', () => {
    const base = schemaOf('CREATE TABLE t (a int, b int, CONSTRAINT c CHECK (`a` > 0 or `b` is null))');
    const draft = retype(retype(open('t', base), 'a', 'order_no'), 'b', 'is_open');
    expect(currentTable(draft)!.table.checks[0]!.expression).toBe('`order_no` > 0 or `is_open` is null');
  });

  test('a name in use is an error until the other column gives it up', () => {
    const waiting = retype(open('posts'), 'title', 'slug');
    expect(errorsOf(waiting)).toEqual(['The name slug is in use.']);
    const swapped = typeColumnName(waiting, 1, position(waiting, 'slug'), 'title');
    expect(errorsOf(swapped)).toEqual([]);
    expect(draftPlan(sample, swapped).renames.map(({ from, to }) => `${from}>${to}`)).toEqual([
      'title>slug',
      'slug>title',
    ]);
  });

  test('foreign keys follow a renamed table and column, in tables that are open or not', () => {
    let draft = openTable(sample, open('posts'), 'users');
    draft = retype(typeTableName(sample, draft, draft.currentId!, 'people'), 'id', 'person_id');
    const keys = draftPlan(sample, draft)
      .after.tables.flatMap((table) => table.foreignKeys)
      .filter(({ name }) => name.includes('user_id'));
    expect(keys.map((key) => `${key.referencedTable}.${key.referencedColumns}`)).toEqual([
      'people.person_id',
      'people.person_id',
    ]);
    expect(sqlOf(draft)).not.toMatch(/DROP (COLUMN|TABLE)/);
  });

  test('renaming and changing type there and back is no edit', () => {
    let draft = retype(retype(open('posts'), 'summary', 'teaser'), 'teaser', 'summary');
    const at = position(draft, 'summary');
    const original = currentTable(draft)!.original!.columns[at];
    for (const type of ['int', 'varchar'])
      draft = edit(draft, (entry) => editColumn(entry, at, (column) => withTypeName(column, type, original)));
    expect(isEdited(currentTable(draft)!)).toBe(false);
  });

  test('a new key is named after its columns until its name is typed', () => {
    const named = (entry: TableDraft) => entry.table.indexes.at(-1)!.name;
    const entry = editIndex(addIndex(currentTable(open('tags'))!, 'plain', ['']), 2, { parts: [{ column: 'name' }] });
    expect(named(entry)).toBe('tags_name_index');
    expect(named(editIndex(editIndex(entry, 2, { name: 'mine' }), 2, { parts: [{ column: 'id' }] }))).toBe('mine');
  });
});

describe('problems', () => {
  const column = (name: string, change: Parameters<typeof editColumn>[2]) => (entry: TableDraft) =>
    editColumn(
      entry,
      entry.table.columns.findIndex((each) => each.name === name),
      change,
    );
  const link = (from: string, to: string) => (entry: TableDraft) =>
    addForeignKey(entry, { columns: [from], referencedTable: 'tags', referencedColumns: [to] });

  test.for<[string, (entry: TableDraft) => TableDraft]>([
    ['varchar needs its length', column('name', (each) => withLength(each, undefined))],
    ['from 0 to 16383', column('description', (each) => withLength(withTypeName(each, 'varchar'), 20_000))],
    ['must be a number', column('stock', (each) => withLiteralDefault(each, 'many'))],
    ['int holds -2147483648', column('stock', (each) => withLiteralDefault(each, '99999999999'))],
    ['List the values', column('name', (each) => withTypeName(each, 'enum'))],
    ['only one auto-increment', column('stock', (each) => ({ ...each, autoIncrement: true }))],
    ['Give description a prefix length', (entry) => addIndex(entry, 'plain', ['description'])],
    ['stock is not text', (entry) => addIndex(entry, 'fulltext', ['stock'])],
    ['stock is int, but tags.id is int unsigned', link('stock', 'id')],
    ['SET NULL needs id', (entry) => editForeignKey(link('id', 'id')(entry), 1, { onDelete: 'SET NULL' })],
    ['There is no column price', (entry) => dropColumn(entry, 5)],
    ['never opened', (entry) => editCheck(addCheck(entry), 1, { expression: '1), DROP COLUMN sku, ADD CHECK (1' })],
    ['breaks the foreign key order_items_product_id_foreign', column('id', (each) => withTypeName(each, 'bigint'))],
  ])('says "%s"', ([message, change]) => {
    expect(errorsOf(edit(open('products'), change)).join('\n')).toContain(message);
  });

  test.for<['mysql' | 'mariadb', number]>([
    ['mysql', 2],
    ['mariadb', 0],
  ])('%s gets %i warnings for a loose reference on a checked column', ([vendor, count]) => {
    const base = {
      ...schemaOf('CREATE TABLE tags (id int, KEY (id)); CREATE TABLE t (id int PRIMARY KEY, a int, CHECK (a > 0))'),
      vendor,
    };
    const draft = edit(open('t', base), (entry) => editForeignKey(link('a', 'id')(entry), 0, { onDelete: 'SET NULL' }));
    expect(problemsOf(base, draftPlan(base, draft).after, currentTable(draft)!).map(({ level }) => level)).toEqual(
      Array(count).fill('warning'),
    );
  });

  test('a table that others point at cannot be dropped', () => {
    expect(errorsOf(dropTable(open('orders'), 1)).join()).toContain('order_items_order_id_foreign');
  });

  test("the source's own oddities block nothing", () => {
    const base = schemaOf(
      "CREATE TABLE t (a enum('x') NOT NULL DEFAULT '', b int, CONSTRAINT f FOREIGN KEY (b) REFERENCES gone (id))",
    );
    expect(errorsOf(retype(edit(open('t', base), addColumn), 'a', 'renamed'), base)).toEqual([]);
  });
});

describe('when the source moves under a draft', () => {
  const base = schemaOf("CREATE TABLE t (id int PRIMARY KEY, a varchar(10) COMMENT 'old', b int, KEY k (a))");
  const draft = edit(retype(open('t', base), 'a', 'name'), (entry) =>
    editColumn(entry, 1, (each) => withLength(each, 20)),
  );

  test('an unmoved source gives the same draft back', () => {
    expect(rebaseDraft(structuredClone(base), draft).draft).toBe(draft);
  });

  test("the draft keeps its own edits and undoes nobody else's", () => {
    const now = schemaOf(
      "CREATE TABLE t (id int PRIMARY KEY, theirs int, a varchar(10) COMMENT 'new', KEY k (a, id), KEY k2 (a))",
    );
    const rebased = rebaseDraft(now, draft);
    expect(rebased.moved).toEqual(['t']);
    expect(sqlOf(rebased.draft, now)).toMatch(
      /^ALTER TABLE `t`\s+CHANGE (COLUMN )?`a` `name` varchar\(20\)[^,]* COMMENT 'new'$/,
    );
    expect(rebaseDraft(now, rebased.draft).draft).toBe(rebased.draft);
  });

  test('what has been applied already is not applied again', () => {
    const both = edit(addTable(base, draft), (entry) => addPreset(entry, 'id'));
    const now = draftPlan(base, both).after;
    expect(sqlOf(rebaseDraft(now, both).draft, now)).toBe('');
  });
});

describe('applying to a file', () => {
  test('restates the one table, and keeps the rest of the text', () => {
    const text = sampleSql();
    const edited = applyToSqlFile(
      text,
      draftPlan(
        sample,
        edit(open('tags'), (entry) => addPreset(entry, 'soft-delete')),
      ),
    );
    expect(
      edited.replace(
        '  `deleted_at` datetime DEFAULT NULL,\n  PRIMARY KEY (`id`),\n  UNIQUE KEY `tags',
        '  PRIMARY KEY (`id`),\n  UNIQUE KEY `tags',
      ),
    ).toBe(text);
    expect(edited).not.toBe(text);
  });

  test.for([
    'CREATE TABLE t (a int, b int);\nINSERT INTO t VALUES (1, 2) -- no semicolon',
    'CREATE TABLE t (a int, -- why\n b int);',
    'CREATE TABLE t (a int);\nALTER TABLE t ADD b int;',
  ])('adds an ALTER at the end of %j', (text) => {
    const base = schemaOf(text);
    const edited = applyToSqlFile(
      text,
      draftPlan(
        base,
        edit(open('t', base), (entry) => moveColumn(entry, 0, 1)),
      ),
    );
    expect(edited.replaceAll(';', '').startsWith(text.replaceAll(';', ''))).toBe(true);
    expect(schemaOf(edited).tables[0]!.columns.map(({ name }) => name)).toEqual(['b', 'a']);
  });

  test('refuses a file that has changed', () => {
    expect(() => applyToSqlFile('CREATE TABLE other (a int)', draftPlan(sample, open('tags')))).toThrow('has changed');
  });
});

test('typing in one field is one step to undo', () => {
  const history = record(record(record({ past: [], future: [] }, '', 'name'), 'a', 'name'), 'ab', 'comment');
  const back = undo(history, 'ab!')!;
  expect([back.value, undo(back.history, back.value)!.value, redo(back.history, back.value)!.value]).toEqual([
    'ab',
    '',
    'ab!',
  ]);
});
