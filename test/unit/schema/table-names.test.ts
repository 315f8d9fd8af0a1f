import { parseRenames } from '@shared/codegen/migrations/renames';
import { renameTables, withoutOwnName } from '@shared/schema/model';
import { parseSchema, readScript } from '@shared/schema/parse';
import { changesToSql, diffSchemas, ResolvedPlan } from '@shared/schema/plan';
import { EMPTY_DRAFT, openTable } from '@shared/schema-edit/draft';
import { typeTableName } from '@shared/schema-edit/names';
import { parseFlavor } from '@shared/sql/flavor';
import { nameRuleOf, storedTableName } from '@shared/sql/table-names';
import { expect, test } from 'vitest';

const on = (setting: number, sql: string) => ({ ...parseSchema(sql).schema, ...nameRuleOf(setting) });
const sqlOf = (...sides: Parameters<typeof diffSchemas>) => changesToSql(diffSchemas(...sides), {}).join('\n');
const SHOP = `CREATE TABLE Customer (id int PRIMARY KEY);
  CREATE TABLE OrderLine (id int PRIMARY KEY, c int, d int, FOREIGN KEY (c) REFERENCES Customer (id), FOREIGN KEY (d) REFERENCES Stock.Item (id));
  CREATE SEQUENCE Ticket;
  CREATE VIEW BigOrders AS SELECT id FROM OrderLine;
  CREATE TRIGGER stamp BEFORE INSERT ON OrderLine FOR EACH ROW SET NEW.c = 1;`;

test.for([1, 2])('with %i, no spelling of any mention is a difference, on either side', (setting) => {
  let seed = setting;
  const coin = () => {
    seed = (seed * 48271) % 2147483647;
    return seed % 2;
  };
  const scrambled = () =>
    SHOP.replace(/Customer|OrderLine|BigOrders|Stock|Item|Ticket/g, (name) =>
      [...name].map((letter) => (coin() ? letter.toUpperCase() : letter.toLowerCase())).join(''),
    );
  for (let round = 0; round < 50; round++) {
    const [live, file] = [on(setting, setting === 1 ? SHOP.toLowerCase() : scrambled()), on(0, scrambled())];
    expect(sqlOf(live, file)).toBe('');
    expect(sqlOf(file, live)).toBe('');
  }
});

test('with 0, names that differ in case are two tables', () => {
  expect(sqlOf(on(0, 'CREATE TABLE a (x int)'), on(0, 'CREATE TABLE A (x int)'))).toMatch(/DROP TABLE `a`.*`A`/s);
});

test('a change is written in the spelling that also runs where case matters', () => {
  const [narrow, wide] = ['CREATE TABLE Item (a int)', 'CREATE TABLE Item (a int, b int)'];
  expect(sqlOf(on(1, narrow.toLowerCase()), on(0, wide))).toMatch(/^ALTER TABLE `Item`/);
  expect(sqlOf(on(0, narrow), on(1, wide.toLowerCase()))).toMatch(/^ALTER TABLE `Item`/);
  const view = 'create table item (a int); create view v as select `item`.`a` from `item`';
  expect(sqlOf(on(0, narrow), on(1, view))).toContain('select `Item`.`a` from `Item`');
});

test('two tables that such a server cannot tell apart are refused', () => {
  const both = on(0, 'CREATE TABLE a (x int); CREATE TABLE A (y int)');
  expect(() => sqlOf(on(1, 'CREATE TABLE a (x int)'), both)).toThrow('a and A are one name');
});

test('a rename may be typed in any case, and one of case alone is none', () => {
  const [before, after] = [on(1, 'CREATE TABLE client (a int)'), on(0, 'CREATE TABLE Customer (b int)')];
  const renames = parseRenames(['Client:customer', 'CLIENT.a:b'], before, after);
  const { changes } = ResolvedPlan.of({ before, after, renames });
  expect(changesToSql(changes, {}).join('\n')).toMatch(/^RENAME TABLE `Client` TO `Customer`\n.*`a`.*`b`/s);
  expect(sqlOf(before, on(0, 'CREATE TABLE Client (a int)'), [{ kind: 'table', from: 'client', to: 'Client' }])).toBe(
    '',
  );
});

test('with 2, MySQL renames a key in lower case, and a check only if it is spelled as its table is', () => {
  const table =
    'CREATE TABLE Aa (i int, CONSTRAINT aa_ibfk_1 FOREIGN KEY (i) REFERENCES p (i), CONSTRAINT aa_chk_1 CHECK (i))';
  expect(renameTables({ ...on(2, table), vendor: 'mysql' }, new Map([['Aa', 'Az']])).tables).toMatchObject([
    { foreignKeys: [{ name: 'az_ibfk_1' }], checks: [{ name: 'aa_chk_1' }] },
  ]);
});

test("the database's own name is dropped in any case", () => {
  const view = 'CREATE VIEW v AS SELECT 1 FROM shop.t';
  expect(withoutOwnName(on(2, view), 'Shop').views[0]?.body).toBe('SELECT 1 FROM t');
  expect(withoutOwnName(on(0, view), 'Shop').views[0]?.body).toBe('SELECT 1 FROM shop.t');
});

test('a script may go on to spell its table in another case', () => {
  const { tables } = on(0, 'CREATE TABLE A (x int); CREATE TABLE B (x int); ALTER TABLE a ADD y int; DROP TABLE b');
  expect(tables.map(({ name, columns }) => [name, columns.length])).toEqual([['A', 2]]);
});

test('the designer finds a table in any case, and holds back a name that is taken', () => {
  const base = on(1, 'CREATE TABLE a (x int); CREATE TABLE b (x int)');
  const draft = openTable(base, EMPTY_DRAFT, 'A');
  expect(typeTableName(base, draft, draft.currentId!, 'B').tables).toMatchObject([
    { table: { name: 'a' }, typedName: 'B' },
  ]);
});

test('letters are lowered one by one', () => {
  expect(storedTableName(nameRuleOf(1), 'ΟΔΟΣ_İÄ')).toBe('οδοσ_iä');
});

test.for([
  ['DROP TABLE IF EXISTS item', ['Item', 'Items'], ['Items']],
  ['DROP VIEW IF EXISTS items', ['Item', 'Items'], ['Item']],
  ['CREATE TABLE IF NOT EXISTS item (b int)', ['Item', 'item', 'Items'], ['Item', 'Items']],
  ['CREATE OR REPLACE TABLE item (b int)', ['Item', 'item', 'Items'], ['item', 'Items']],
  ['CREATE OR REPLACE VIEW items AS SELECT 2', ['Item', 'Items', 'items'], ['Item', 'items']],
] as const)('%s finds a name as the server beside the file would', ([statement, exact, ignoring]) => {
  const namesOn = (setting: number) => {
    const flavor = { ...parseFlavor('10.11.19-MariaDB'), ...nameRuleOf(setting) };
    const { schema } = readScript(`CREATE TABLE Item (a int); CREATE VIEW Items AS SELECT 1; ${statement}`, { flavor });
    return [...schema.tables, ...schema.views].map(({ name }) => name);
  };
  expect([0, 1, 2].map(namesOn)).toEqual([exact, ignoring, ignoring]);
});
