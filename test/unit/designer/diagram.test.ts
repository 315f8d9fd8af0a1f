import { writeHtml } from '@shared/codegen/dictionary/html';
import { writeMarkdown } from '@shared/codegen/dictionary/markdown';
import { outlineOf } from '@shared/codegen/dictionary/outline';
import { fittingZoom } from '@shared/diagram/compact';
import { overlaps, routesOf } from '@shared/diagram/geometry';
import { layOut } from '@shared/diagram/layout';
import { writeMermaid } from '@shared/diagram/mermaid';
import { drawDiagram } from '@shared/diagram/svg';
import { relationshipsOf } from '@shared/relations/relationships';
import { parseSchema } from '@shared/schema/parse';
import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { expect, test } from 'vitest';
import { AWKWARD_SQL, sampleSql } from '../../support/designer';

function load(sql: string) {
  const { schema } = parseSchema(sql);
  const relationships = relationshipsOf(schema);
  return {
    schema,
    relationships,
    boxes: layOut(schema.tables, relationships),
    outline: outlineOf('shop', schema, relationships),
  };
}

test('any web of tables is laid out whole, with no two overlapping', () => {
  const webs = fc.array(fc.uniqueArray(fc.nat(69), { maxLength: 3 }), { minLength: 1, maxLength: 70, size: 'max' });
  fc.assert(
    fc.property(webs, (web) => {
      const { boxes } = load(
        web
          .map((parents, n) => `CREATE TABLE t${n} (id int${parents.map((to) => `, t${to}_id int`).join('')});`)
          .join(''),
      );
      expect(boxes).toHaveLength(web.length);
      expect(boxes.filter((box, at) => boxes.slice(at + 1).some((other) => overlaps(box, other)))).toEqual([]);
    }),
    { seed: 9, numRuns: 5 },
  );
});

test('remembered tables stay, and a new one goes clear of them', () => {
  const { schema, relationships, boxes } = load(sampleSql());
  const again = layOut(schema.tables, relationships, new Map(boxes.slice(1).map((box) => [box.table.name, box])));
  expect(again).toEqual(expect.arrayContaining(boxes.slice(1)));
  expect(boxes.slice(1).some((box) => overlaps(box, again.at(-1)!))).toBe(false);
});

test('a line goes round a table that stands between its ends', () => {
  const { boxes, relationships } = load(
    'CREATE TABLE users (id int); CREATE TABLE wall (id int); CREATE TABLE posts (user_id int)',
  );
  const row = ['users', 'wall', 'posts'].map((name, at) => ({
    ...boxes.find(({ table }) => table.name === name)!,
    x: at * 400,
    y: 0,
  }));
  const { bounds } = routesOf(row, relationships)[0]!;
  expect(bounds.y + bounds.height).toBeGreaterThan(row[1]!.height + 10);
});

test('the SVG is well-formed, and every name in it is text', () => {
  const { schema, boxes, relationships } = load(AWKWARD_SQL);
  const texts: string[] = [];
  const parser = new SaxesParser();
  parser.on('text', (text) => texts.push(text));
  parser.write(drawDiagram(boxes, relationships).svg).close();
  expect(texts).toEqual(
    expect.arrayContaining(schema.tables.flatMap((table) => [table, ...table.columns]).map(({ name }) => name)),
  );
});

test('Mermaid shows cardinality, dashes what is inferred, and keeps odd names inside quotes', () => {
  const sample = load(sampleSql());
  const text = writeMermaid(sample.schema.tables, sample.relationships);
  expect(text).toContain('"users" ||--o{ "posts" : "user_id"');
  expect(text).toContain('"users" |o..o{ "comments" : "user_id"');
  const { schema, relationships } = load(AWKWARD_SQL);
  const shape =
    /^(erDiagram| {2}"[^"]+" (\{|\S{6} "[^"]+" : "[^"]+")| {4}\w+ [A-Za-z_]\w*( [PFU]K(, .K)*)?( "[^"]+")?| {2}\}|)$/;
  expect(
    writeMermaid(schema.tables, relationships)
      .split('\n')
      .filter((line) => !shape.test(line)),
  ).toEqual([]);
});

test('the dictionary has comments, keys and relationships', () => {
  const markdown = writeMarkdown(load(sampleSql()).outline, 'erDiagram\n');
  expect(markdown).toContain('| summary | varchar(255) | yes | NULL |  | Shown in lists |');
  expect(markdown).toContain('| posts_text | fulltext | title, body |  |');
  expect(markdown).toContain('| [users](#table-1) | comments.user_id → users.id | many to zero or one | inferred');
  expect(markdown).toContain('Links posts and tags, many to many.');
});

test('markup in names and comments stays text in the dictionary', () => {
  const { outline, boxes, relationships } = load(AWKWARD_SQL);
  const html = writeHtml(outline, drawDiagram(boxes, relationships).svg);
  expect(html).toContain('&#60;script&#62;');
  expect(html).not.toMatch(/<script|<b>|src=|href="[^#]/);
  expect(writeMarkdown(outline, '')).toContain('| ends \\*/ ?\\> \\<b\\>x\\</b\\> \\| \\$y |');
});

test('sixteen tables in long chains are laid out to be read on a small screen, the same way each time', () => {
  const tableOf = (n: number) =>
    `CREATE TABLE t${n} (id int, t${Math.max(0, n - 1 - (n % 3))}_id int${Array.from({ length: n % 8 }, (_, c) => `, attribute_${c} varchar(40)`).join('')});`;
  const sql = Array.from({ length: 16 }, (_, n) => tableOf(n)).join('');
  const { boxes } = load(sql);
  expect(fittingZoom(boxes)).toBeGreaterThan(0.8);
  expect(boxes.filter((box, at) => boxes.slice(at + 1).some((other) => overlaps(box, other)))).toEqual([]);
  expect(load(sql).boxes).toEqual(boxes);
});
