import { plural, singular } from '@shared/relations/inflect';
import { describeCardinality, describeEnds, pivotsOf, relationshipsOf } from '@shared/relations/relationships';
import { parseSchema } from '@shared/schema/parse';
import { expect, test } from 'vitest';
import { sampleSql } from '../../support/designer';

/** `users()` is a table with an id; `posts(user_id)` has an int column as well. */
function sketch(text: string) {
  const tables = [...text.matchAll(/(\w+)\((.*?)\)/g)].map(([, name, columns]) => {
    const more = columns!
      .split(',')
      .filter(Boolean)
      .map((column) => `, ${column}${column.includes(' ') ? '' : ' int'}`);
    return `CREATE TABLE ${name} (id int PRIMARY KEY${more.join('')});`;
  });
  return parseSchema(tables.join('\n')).schema;
}

test('the sample has declared and inferred relationships, and one pivot', () => {
  const { schema } = parseSchema(sampleSql());
  const all = relationshipsOf(schema);
  const inferred = all.filter((each) => each.inferred);
  expect(all).toHaveLength(11);
  expect(inferred.map(describeEnds)).toEqual([
    'comments.user_id → users.id',
    'posts_tags.post_id → posts.id',
    'posts_tags.tag_id → tags.id',
  ]);
  expect(inferred.map(describeCardinality)).toEqual(['many to zero or one', 'many to one', 'many to one']);
  expect(pivotsOf(schema, all).map(({ table }) => table)).toEqual(['posts_tags']);
  expect(relationshipsOf(schema, [inferred[0]!.id])).toHaveLength(10);
});

test.for([
  ['user() post(user_id)', 'post.user_id → user.id'],
  ['user() users() posts(user_id)', 'posts.user_id → users.id'],
  ['people() categories() posts(person_id,categoryId)', 'posts.person_id → people.id;posts.categoryId → categories.id'],
  ['tags() blog_tags() blog_posts(tag_id)', 'blog_posts.tag_id → blog_tags.id'],
  ['addresses() orders(billing_address_id)', 'orders.billing_address_id → addresses.id'],
  ['kategori() berita(id_kategori)', 'berita.id_kategori → kategori.id'],
  ['pages(parent_id)', 'pages.parent_id → pages.id'],
  ['product_categories() products(category_id)', 'products.category_id → product_categories.id'],
  ['users() posts(user_id text,session_id)', ''],
  ['customers(stripe_customer_id int NOT NULL)', ''],
])('%s implies "%s"', ([tables, expected]) => {
  expect(relationshipsOf(sketch(tables!)).map(describeEnds).join(';')).toBe(expected);
});

test.for<[string, string[]]>([
  ['posts() tags() posts_tags(post_id,tag_id,weight)', ['posts_tags']],
  ['articles() tags() article_tag(article_id,tag_id,weight)', ['article_tag']],
  ['parent() child() parent_has_child(parent_id,child_id,since)', ['parent_has_child']],
  ['users() teams() memberships(user_id,team_id,created_at)', ['memberships']],
  ['users() posts() comments(user_id,post_id,body)', []],
])('the pivots of %s are %j', ([tables, expected]) => {
  const schema = sketch(tables);
  expect(pivotsOf(schema, relationshipsOf(schema)).map(({ table }) => table)).toEqual(expected);
});

test.for(
  'person:people category:categories status:statuses address:addresses news:news child:children menu:menus cache:caches movie:movies quiz:quizzes'.split(
    ' ',
  ),
)('inflects %s both ways', (pair) => {
  const [one, many] = pair.split(':') as [string, string];
  expect([singular([many]), singular([one]), plural([one]), plural([many])].flat()).toEqual([one, one, many, many]);
});
