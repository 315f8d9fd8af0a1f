import { readFileSync } from 'node:fs';
import { parseColumn, parseSchema } from '@shared/schema/parse';
import { printColumn } from '@shared/schema/print';
import { droppedColumns, movedColumns, restoreColumn } from '@shared/schema-edit/column-states';
import { dropColumn, moveColumn } from '@shared/schema-edit/columns';
import { defaultText, withDefaultText } from '@shared/schema-edit/default-text';
import {
  currentTable,
  Draft,
  draftPlan,
  EMPTY_DRAFT,
  isEdited,
  openTable,
  sameData,
  type TableDraft,
  updateTable,
} from '@shared/schema-edit/draft';
import { partsText, readParts, suggestParts } from '@shared/schema-edit/index-text';
import { typeColumnName } from '@shared/schema-edit/names';
import { addPartition, editPartition, editPartitioning, setPartitionMethod } from '@shared/schema-edit/partitions';
import { problemsOf } from '@shared/schema-edit/problems';
import { rebaseDraft } from '@shared/schema-edit/rebase';
import { commitType, suggestTypes, typeText, typeTextFault, withTypeText } from '@shared/schema-edit/type-text';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';

const columnOf = (definition: string) => parseColumn(`c ${definition}`);
const edit = (draft: Draft, change: (entry: TableDraft) => TableDraft) => updateTable(draft, draft.currentId!, change);
const awkwardText = fc.string({ unit: fc.constantFrom(...'a1\'"`\\\n(), é😀-') });

function opened(sql: string) {
  const base = parseSchema(sql).schema;
  const messages = (draft: Draft) =>
    problemsOf(base, draftPlan(base, draft).after, currentTable(draft)!).map(({ message }) => message);
  return { base, draft: openTable(base, EMPTY_DRAFT, 't'), messages };
}

describe('the type box', () => {
  test.for([
    ['smallint unsigned NOT NULL AUTO_INCREMENT', 'int', 'int unsigned NOT NULL AUTO_INCREMENT'],
    ['smallint unsigned', 'INTEGER signed', 'int'],
    ['int(10) unsigned', 'int', 'int'],
    ['int(5) zerofill', 'int(5) unsigned', 'int(5) unsigned'],
    ['int unsigned', 'boolean', 'tinyint(1)'],
    ['int', 'decimal(12, 4) unsigned', 'decimal(12,4) unsigned'],
    ["varchar(9) COLLATE latin1_bin COMMENT 'x'", ' VARCHAR(100) ', "varchar(100) COLLATE latin1_bin COMMENT 'x'"],
    ['char(9)', 'varchar', 'varchar(9)'],
    ['varchar(9)', 'varchar', 'varchar(9)'],
    ["enum('a','b')", 'set', "set('a','b')"],
    ['varchar(9) CHARSET ascii', `enum('a)', "it's")`, "enum('a)','it''s') CHARSET ascii"],
    ['timestamp(3) ON UPDATE CURRENT_TIMESTAMP(3)', 'datetime', 'datetime(3) ON UPDATE CURRENT_TIMESTAMP(3)'],
    ['datetime DEFAULT CURRENT_TIMESTAMP', 'datetime(6)', 'datetime(6) DEFAULT CURRENT_TIMESTAMP(6)'],
    ['longtext COLLATE utf8mb4_bin CHECK (json_valid(`c`))', 'text', 'text COLLATE utf8mb4_bin'],
  ])('%s, typed over with %s', ([before, text, after]) => {
    expect(printColumn(withTypeText(columnOf(before!), text!)!)).toBe(printColumn(columnOf(after!)));
  });

  test.for([
    ['', 'Write a type'],
    ['in', 'There is no type in.'],
    ['varchar(', 'Write the size'],
    ['enum(a,b)', 'in quotes'],
    ['int not null', 'without not null'],
    ['int, DROP COLUMN id', 'without , DROP'],
    ['text unsigned', 'Only a number'],
    ['date(3)', 'takes no size'],
    ['serial', 'Auto-increment'],
  ])('refuses "%s"', ([text, message]) => {
    expect(typeTextFault(text!)).toContain(message);
  });

  test('text that is no type is a problem, and leaves the column alone', () => {
    const { draft, messages } = opened('CREATE TABLE t (id int PRIMARY KEY)');
    const mistyped = edit(draft, (entry) => commitType(entry, 0, 'bigin'));
    expect(messages(mistyped)).toEqual(['There is no type bigin.']);
    expect(isEdited(currentTable(mistyped)!)).toBe(false);
    expect(messages(edit(mistyped, (entry) => commitType(entry, 0, 'int')))).toEqual([]);
  });

  test('any committed detour, then the first type again, is no edit', () => {
    const { draft } = opened(`CREATE TABLE t (id int(10) unsigned AUTO_INCREMENT PRIMARY KEY,
      seen datetime(3) DEFAULT CURRENT_TIMESTAMP(3) ON UPDATE CURRENT_TIMESTAMP(3), code char(3) COLLATE ascii_bin,
      doc longtext COLLATE utf8mb4_bin CHECK (json_valid(\`doc\`)))`);
    const start = currentTable(draft)!;
    const detours = fc.array(fc.constantFrom(...suggestTypes('', 'mariadb')), { maxLength: 3 });
    fc.assert(
      fc.property(fc.nat(3), detours, (at, types) => {
        const texts = [...types, typeText(start.table.columns[at]!)];
        const end = texts.reduce((entry, text) => commitType(entry, at, text), start);
        expect(printColumn(end.table.columns[at]!)).toBe(printColumn(start.table.columns[at]!));
      }),
      { seed: 16, numRuns: 300 },
    );
  });

  test('members and defaults of any text read back as they are shown', () => {
    fc.assert(
      fc.property(awkwardText, (value) => {
        const listed = { ...columnOf('int'), type: { name: 'enum', values: [value] } };
        expect(withTypeText(columnOf('int'), typeText(listed))?.type.values).toEqual([value]);
        const shown = defaultText({ ...columnOf('text'), default: { kind: 'literal', value } });
        expect(withDefaultText(columnOf('text'), shown).default).toEqual({ kind: 'literal', value });
      }),
      { seed: 16 },
    );
  });

  test('suggestions begin as typed, and suit the server', () => {
    expect(suggestTypes('in', 'mariadb').slice(0, 3)).toEqual(['int', 'inet4', 'inet6']);
    expect(suggestTypes('in', 'mysql')).not.toContain('inet4');
    expect(suggestTypes('bigint u', 'mysql')).toEqual(['bigint unsigned']);
  });
});

test.for([
  ['varchar(9) NOT NULL', 'new', "varchar(9) NOT NULL DEFAULT 'new'"],
  ['varchar(9) NOT NULL', "'NULL'", "varchar(9) NOT NULL DEFAULT 'NULL'"],
  ['varchar(9) NOT NULL', '007', "varchar(9) NOT NULL DEFAULT '007'"],
  ['int NOT NULL', 'null', 'int DEFAULT NULL'],
  ['int NOT NULL DEFAULT 1', '', 'int NOT NULL'],
  ['tinyint(1)', 'true', 'tinyint(1) DEFAULT 1'],
  ['datetime(3)', 'now()', 'datetime(3) DEFAULT CURRENT_TIMESTAMP(3)'],
  ['int', '(a + 1)', 'int DEFAULT (a + 1)'],
])('the default of %s, typed as "%s"', ([before, text, after]) => {
  expect(printColumn(withDefaultText(columnOf(before!), text!))).toBe(printColumn(columnOf(after!)));
});

test("an index's columns read back as they are shown", () => {
  const table = parseSchema('CREATE TABLE t (id int, name text, `desc` int)').schema.tables[0]!;
  const part = fc.record({
    column: awkwardText.filter(Boolean),
    length: fc.option(fc.integer({ min: 1, max: 99 }), { nil: undefined }),
    descending: fc.boolean(),
  });
  fc.assert(
    fc.property(fc.array(part, { minLength: 1 }), (parts) => sameData(readParts(table, partsText(parts)), parts)),
    { seed: 16 },
  );
  expect(readParts(table, 'NAME (8) desc, desc, (left(name, 2)),')).toEqual([
    { column: 'name', length: 8, descending: true },
    { column: 'desc' },
    { expression: 'left(name, 2)' },
  ]);
  expect(suggestParts(table, 'id, n')).toEqual(['id, name']);
});

describe('moved and dropped columns', () => {
  const { base, draft } = opened(`CREATE TABLE p (id int PRIMARY KEY);
    CREATE TABLE t (a int NOT NULL, b int, c int, d int, PRIMARY KEY (a), KEY bc (b, c), UNIQUE KEY u (d, b), KEY kc (c),
      CONSTRAINT fk FOREIGN KEY (b) REFERENCES p (id))`);

  test('only the column that was moved is marked', () => {
    expect([...movedColumns(moveColumn(currentTable(draft)!, 0, 3))]).toEqual([3]);
    expect([...movedColumns(moveColumn(currentTable(draft)!, 3, 1))]).toEqual([1]);
    expect([...movedColumns(dropColumn(currentTable(draft)!, 1))]).toEqual([]);
  });

  test('columns dropped and brought back in any order leave the table as it was', () => {
    const order = fc.shuffledSubarray(['a', 'b', 'c', 'd'], { minLength: 4 });
    fc.assert(
      fc.property(fc.array(fc.nat(3), { maxLength: 4 }), order, (drops, names) => {
        const fewer = drops.reduce(
          (now, at) => edit(now, (entry) => dropColumn(entry, at % entry.tracks.length)),
          draft,
        );
        expect(droppedColumns(currentTable(fewer)!)).toHaveLength(drops.length);
        const whole = names.reduce((now, name) => restoreColumn(base, now, name), fewer);
        expect(isEdited(currentTable(whole)!)).toBe(false);
      }),
      { seed: 16 },
    );
  });

  test('a key comes back under the names that its other columns have taken', () => {
    const renamed = typeColumnName(
      edit(draft, (entry) => dropColumn(entry, 1)),
      draft.currentId!,
      1,
      'sea',
    );
    expect(partsText(currentTable(restoreColumn(base, renamed, 'b'))!.table.indexes[1]!.parts)).toBe('b, sea');
  });
});

describe('partitions', () => {
  const sql = (more = '') => `CREATE TABLE t (id int, yr int, PRIMARY KEY (yr)${more}) PARTITION BY RANGE (yr)
    (PARTITION p0 VALUES LESS THAN (2020), PARTITION rest VALUES LESS THAN MAXVALUE)`;
  const { draft, messages } = opened(sql());
  const added = (limit: number) =>
    edit(draft, (entry) => editPartition(addPartition(entry), 1, { bound: `VALUES LESS THAN (${limit})` }));

  test('what the server would refuse is said first', () => {
    expect(messages(added(2030))).toEqual([]);
    expect(messages(added(2010)).join()).toContain('above 2020');
    expect(messages(edit(draft, addPartition)).join()).toContain('Write the values');
    expect(messages(edit(draft, (entry) => editPartitioning(entry, { expression: 'id' }))).join()).toContain(
      'Add id to PRIMARY',
    );
  });

  test.for(['', 'HASH', 'LIST', 'RANGE COLUMNS'])('going to "%s" and back is no edit', (method) => {
    expect(isEdited(setPartitionMethod(setPartitionMethod(currentTable(draft)!, method), 'RANGE'))).toBe(false);
  });

  test('an edit of them outlives a change that somebody else makes to the table', () => {
    const { table } = currentTable(rebaseDraft(opened(sql(', theirs int')).base, added(2030)).draft)!;
    expect(table.partitioning?.partitions.map(({ name }) => name)).toEqual(['p0', 'p1', 'rest']);
    expect(table.columns).toHaveLength(3);
  });
});

test('a half-typed draft that version 0.1.0 stored opens whole', () => {
  const stored = JSON.parse(readFileSync(new URL('./draft-0.1.0.json', import.meta.url), 'utf8'));
  const { base, messages } = opened('CREATE TABLE t (id int PRIMARY KEY, a varchar(9), b int)');
  const { draft } = rebaseDraft(base, Draft.parse(stored));
  expect(draft).toEqual(stored);
  expect(messages(draft)).toEqual(['The name id is in use.', 'varchar needs its length.']);
  expect(droppedColumns(currentTable(draft)!).map(({ column }) => column.name)).toEqual(['b']);
});
