import { suggestName } from '@shared/codegen/migrations/suggest-name';
import { checkedEncoding } from '@shared/refactor';
import { parseSchema } from '@shared/schema/parse';
import { ResolvedPlan } from '@shared/schema/plan';
import { warningsOf } from '@shared/schema/risk';
import { draftPlan, EMPTY_DRAFT as none } from '@shared/schema-edit/draft';
import {
  addFilledColumn,
  convert,
  fill,
  moveMember,
  rename,
  retype,
  withOwnStep,
} from '@shared/schema-edit/refactorings';
import { expect, test } from 'vitest';

const { schema } = parseSchema(`
  CREATE TABLE post (id INT PRIMARY KEY, title VARCHAR(9), state ENUM('new','old') NOT NULL) CHARSET latin1;
  CREATE TABLE reply (post_id INT, body VARCHAR(9), CONSTRAINT of_post FOREIGN KEY (post_id) REFERENCES post (id)) CHARSET latin1;
  CREATE VIEW titles AS SELECT title FROM post;
  CREATE TRIGGER tidy BEFORE UPDATE ON post FOR EACH ROW SET NEW.title = TRIM(NEW.title)`);
const post = (column: string) => ({ table: 'post', column });
const renamed = rename(schema, none, [{ kind: 'column', table: 'post', from: 'title', to: 'headline' }]);
const utf8 = checkedEncoding({ charset: 'utf8mb4' });
const step = { table: 'post', when: 'after', up: 'UPDATE post SET title = NULL', down: '' } as const;

test.for([
  ['rename_title_in_post_table', renamed],
  ['rename_post_to_article', rename(schema, none, [{ kind: 'table', from: 'post', to: 'article' }])],
  ['retype_post_key_to_bigint', retype(schema, none, post('id'), 'bigint')],
  ['rename_state_new_to_fresh_in_post_table', moveMember(schema, none, post('state'), { from: 'new', to: 'fresh' })],
  ['convert_to_utf8mb4', convert(schema, none, utf8)],
  ['convert_reply_to_utf8mb4', convert(schema, none, utf8, 'reply')],
  ['fill_in_the_nulls_of_title_in_post_table', fill(schema, none, post('title'), { expression: "''" })],
  ['add_slug_in_post_table', addFilledColumn(schema, none, post('slug'), 'char(9)', { expression: "'a'" })],
  ['clear_titles_in_post_table', withOwnStep(schema, none, { ...step, summary: 'Clear titles' })],
  ['update_post_table', withOwnStep(schema, none, { ...step, summary: '清除' })],
  ['update_post_and_reply_tables', retype(schema, renamed, { table: 'reply', column: 'body' }, 'text')],
] as const)('a refactoring is named %s', ([name, draft]) => {
  expect(suggestName(ResolvedPlan.of(draftPlan(schema, draft)).changes)).toBe(name);
});

test('a view that follows a rename is not said to stop working, and one that is left behind is', () => {
  const followed = draftPlan(schema, renamed);
  const warnings = (views = followed.after.views) => {
    const plan = ResolvedPlan.of({ ...followed, after: { ...followed.after, views } });
    return plan.changes.flatMap((change) => warningsOf(change, plan));
  };
  expect(warnings()).toEqual([]);
  expect(warnings(schema.views)).toEqual(['The view titles seems to use post.title, and would stop working.']);
});
