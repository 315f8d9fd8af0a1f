import { checkedEncoding, followRenaming } from '@shared/refactor';
import type { Rename } from '@shared/schema/model';
import { parseSchema } from '@shared/schema/parse';
import { Draft, draftPlan, EMPTY_DRAFT } from '@shared/schema-edit/draft';
import { withObjectEdit } from '@shared/schema-edit/draft-objects';
import { readMemberMove, readRenames } from '@shared/schema-edit/refactor-options';
import { convert, moveMember, rename, retype } from '@shared/schema-edit/refactorings';
import { expect, test } from 'vitest';

const { schema } = parseSchema(`
  CREATE TABLE post (id INT PRIMARY KEY, day INT, kind ENUM('a','b:c') NOT NULL, CHECK (kind IN ('a') OR day > 0));
  CREATE TABLE tag (id INT, label VARCHAR(900), UNIQUE (label)) CHARSET latin1;
  CREATE VIEW days AS SELECT day FROM post`);
const toNth: Rename = { kind: 'column', table: 'post', from: 'day', to: 'nth' };

function follow(body: string) {
  const renames: Rename[] = [
    { kind: 'table', from: 'post', to: 'entry' },
    { ...toNth, table: 'entry' },
  ];
  const { objects, unfollowed } = followRenaming(schema, [{ kind: 'procedure', name: 'p', parameters: '', body }], {
    renames,
  });
  return { body: objects[0]!.body, unfollowed };
}

// «old|new» marks what changes.
test.for([
  'DO (SELECT EXTRACT(day FROM now() + INTERVAL «day|nth» day) FROM «post|entry»)',
  'DO (SELECT SUM(«day|nth») OVER (PARTITION BY «day|nth» ORDER BY id) FROM «post|entry» USE INDEX (day))',
  'INSERT INTO «post|entry» («day|nth») VALUES (1) ON DUPLICATE KEY UPDATE «day|nth» = VALUES(«day|nth») + «post.day|entry.nth»',
  'INSERT INTO «post|entry» SET «day|nth» = 1 AS new ON DUPLICATE KEY UPDATE «day|nth» = new.«day|nth»',
  'DELETE «post|entry» FROM «post|entry» JOIN tag USING (id) WHERE «day|nth» > 1',
  'BEGIN DECLARE day INT; DECLARE EXIT HANDLER FOR NOT FOUND, 1062 UPDATE «post|entry» SET «day|nth» = day; END',
  'BEGIN DECLARE r ROW TYPE OF «post|entry»; DECLARE d TYPE OF «post.day|entry.nth»; SET d = r.«day|nth»; END',
  'FOR r IN (SELECT «day|nth AS day» FROM «post|entry») DO SET @a = r.day; END FOR',
  'BEGIN CREATE TEMPORARY TABLE t SELECT «day|nth AS day» FROM «post|entry»; SELECT day FROM t; END',
  'WITH RECURSIVE post AS (SELECT 1 AS day UNION SELECT day + 1 FROM post WHERE day < 3) SELECT day FROM post',
  'SELECT day, other.post.day FROM days, other.post',
])('%s', (marked) => {
  const [before, after] = ['$1', '$2'].map((side) => marked.replace(/«(.*?)\|(.*?)»/g, side));
  expect(follow(before!)).toEqual({ body: after, unfollowed: [] });
});

test('what cannot be followed is listed by line', () => {
  const body =
    'BEGIN\nPREPARE s FROM @sql;\nSHOW COLUMNS FROM post;\nDO (SELECT (SELECT day FROM elsewhere) FROM post);\nEND';
  expect(follow(body).unfollowed).toEqual([
    'In the procedure p, line 2: PREPARE runs SQL that is only known at run time.',
    'In the procedure p, line 3: post is in a statement that is not followed.',
    'In the procedure p, line 4: what day means there cannot be settled.',
  ]);
});

test('a view that was written in the draft is stored with it, and follows later renames', () => {
  const first = rename(schema, EMPTY_DRAFT, [toNth]);
  const object = { kind: 'view', name: 'mine', body: 'SELECT nth FROM post' } as const;
  const written = { ...first, objects: withObjectEdit(schema, [], undefined, { object, renames: [toNth] }) };
  const draft = Draft.parse(JSON.parse(JSON.stringify(rename(schema, written, [{ ...toNth, from: 'nth', to: 'n' }]))));
  expect(draftPlan(schema, draft).after.views.map(({ body }) => body)).toEqual([
    'SELECT n AS day FROM post',
    'SELECT n AS nth FROM post',
  ]);
});

test('two columns trade names, and a member is followed into a check', () => {
  const moved = moveMember(schema, EMPTY_DRAFT, { table: 'post', column: 'kind' }, { from: 'a', to: "it's" });
  const { after } = draftPlan(schema, rename(schema, moved, readRenames(schema, ['post.id:day', 'day:id'])));
  expect(after.tables[0]!.checks[0]!.expression).toBe("kind IN ('it''s') OR `id` > 0");
  expect(readMemberMove(schema, 'post.kind:b:c:d', [])[1]).toEqual({ from: 'b:c', to: 'd' });
});

test.for<[string, () => unknown]>([
  ['more than one thing', () => readRenames(schema, ['id:no'])],
  ['names no table or column', () => readRenames(schema, ['post.nope:x'])],
  ['that name is in use', () => rename(schema, EMPTY_DRAFT, readRenames(schema, ['post:days']))],
  ['There is no type wide', () => retype(schema, EMPTY_DRAFT, { table: 'post', column: 'id' }, 'wide')],
  ['need another member', () => moveMember(schema, EMPTY_DRAFT, ...readMemberMove(schema, 'post.kind:a:', []))],
  ['would take 3600 bytes', () => convert(schema, EMPTY_DRAFT, { charset: 'utf8mb4' })],
  ['not a collation of utf8mb4', () => checkedEncoding({ charset: 'utf8mb4', collation: 'latin1_bin' })],
])('a refusal says: %s', ([message, attempt]) => {
  expect(attempt).toThrow(message);
});
