import { readFileSync } from 'node:fs';
import { samplePath } from '@main/core/paths';
import type { Locator } from '@playwright/test';
import type { AppWindow } from './window';

export const sampleSql = () => readFileSync(samplePath('schema.sql'), 'utf8');

/** Reserved words, spaces, markup, other alphabets, a composite key and no key at all. */
export const AWKWARD_SQL = `
CREATE TABLE \`class\` (id int NOT NULL AUTO_INCREMENT PRIMARY KEY, \`list\` varchar(9) NOT NULL) COMMENT 'ends */ ?> <b>x</b> | $y';
CREATE TABLE \`order details\` (\`order\` int NOT NULL, \`line no\` int NOT NULL, class_id int, \`it's "$x"\` text, PRIMARY KEY (\`order\`, \`line no\`));
CREATE TABLE \`cafés\` (id char(3) NOT NULL PRIMARY KEY, \`größe\` enum('a,b','c|d','it''s') NOT NULL, class_id int NOT NULL);
CREATE TABLE \`用户\` (id int NOT NULL PRIMARY KEY, \`名字\` varchar(20), café_id char(3));
CREATE TABLE \`2fa\` (code int, \`<script>\` int, \`back\`\`tick\` int, \`a\\b\` int);
CREATE TABLE news (id int NOT NULL PRIMARY KEY, class int, class_id int, model_id int, \`order\` int, \`line no\` int,
  FOREIGN KEY (\`order\`, \`line no\`) REFERENCES \`order details\` (\`order\`, \`line no\`));
CREATE TABLE models (id int NOT NULL PRIMARY KEY);
CREATE TABLE model (id int NOT NULL PRIMARY KEY);
CREATE TABLE \`constructor\` (id int NOT NULL PRIMARY KEY, \`__proto__\` int, class_id int);
`;

/** The environment of an app that finds no server program, and so has no sandbox. */
export const NO_SERVER = { NODE_OPTIONS: `--import=${new URL('./hide-server.js', import.meta.url)}` };

const extras = Array.from({ length: 34 }, (_, n) => `extra_${n + 1}`);

/** `orders` has 44 columns and 12 indexes. */
export const WIDE_SQL = `
CREATE TABLE customers (id int unsigned PRIMARY KEY);
CREATE TABLE orders (
  id smallint unsigned NOT NULL AUTO_INCREMENT PRIMARY KEY,
  customer_id int unsigned NOT NULL COMMENT 'Who placed it',
  reference char(12) COLLATE ascii_bin NOT NULL COMMENT 'Printed on the invoice',
  status enum('new','paid') NOT NULL DEFAULT 'new',
  note varchar(200),
  total decimal(10,2) NOT NULL DEFAULT 0 COMMENT 'With tax',
  total_cents bigint AS (total * 100) VIRTUAL,
  estimated_delivery_window_start datetime,
  details json,
  updated_at timestamp(3) NOT NULL DEFAULT CURRENT_TIMESTAMP(3) ON UPDATE CURRENT_TIMESTAMP(3),
  ${extras.map((name) => `${name} varchar(40)`).join(', ')},
  UNIQUE KEY by_reference (reference), KEY by_customer (customer_id, status), KEY by_note (note(20)),
  ${extras
    .slice(0, 8)
    .map((name) => `KEY by_${name} (${name})`)
    .join(', ')},
  CONSTRAINT placed_by FOREIGN KEY (customer_id) REFERENCES customers (id))`;

export const column = (app: AppWindow, name: string) =>
  app.tab.getByRole('group', { name: `Column ${name}`, exact: true });

/** Replaces a field's text a key at a time, as a person does, and leaves the cursor in it. */
export async function typeInto(field: Locator, text: string) {
  await field.press('ControlOrMeta+a');
  await field.pressSequentially(text, { delay: 20 });
}
