import { readFileSync } from 'node:fs';
import { samplePath } from '@main/core/paths';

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
