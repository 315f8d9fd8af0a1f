import { randomColumn } from './tables';
import { id, MYSQL_FAMILIES } from './vocabulary';

// What MySQL has and MariaDB lacks or spells otherwise, added to tables that suit both.

const COLLATIONS = ['utf8mb4_0900_ai_ci', 'utf8mb4_0900_as_cs', 'utf8mb4_0900_bin'];
const CHECK_NAMES = ['in range', 'größe', "o'k", 'Bound'];

function addColumn(table, family, random, fields = {}) {
  const { both, chance, pick } = random;
  const { types, defaults } = MYSQL_FAMILIES[family] ?? { types: [], defaults: [] };
  const own = `${family} ${table.columns.length}`;
  const column = {
    ...randomColumn(random),
    family,
    names: [own, chance(0.15) ? `${own}'s` : own],
    type: both(() => pick(types)),
    default: both(() => (chance(0.4) ? pick(defaults) : undefined)),
    ...fields,
  };
  // The start's order is the list of columns itself.
  for (const list of new Set([table.columns, ...table.order])) list.push(column);
  return column;
}

/** A key that is there on a side when it and all its columns are. `parts` gets their quoted names. */
function addKey(table, random, kind, columns, parts) {
  const { both, chance, presence } = random;
  const own = `${kind.toLowerCase()} ${table.extras.length}`;
  const [on, renamed, invisible] = [presence(), chance(0.1), both(() => chance(0.15))];
  table.extras.push((side) => {
    if (!on[side] || !columns.every((column) => column.on[side])) return false;
    const sql = parts(side, ...columns.map(({ names }) => id(names[side])));
    return sql && `${kind} ${id(side && renamed ? `${own} b` : own)} ${sql}${invisible[side] ? ' INVISIBLE' : ''}`;
  });
}

function addCollations(table, { both, chance, pick }) {
  const collate = () => `COLLATE ${pick(COLLATIONS)}`;
  if (chance(0.3))
    table.options = both(collate).map((sql, side) =>
      table.options[side].replace(/(DEFAULT )?(CHARSET|COLLATE)[ =]\w+/, sql),
    );
  for (const column of table.columns.filter(({ family }) => family === 'string' || family === 'text')) {
    if (chance(0.2)) column.type = both(collate).map((sql, side) => `${column.type[side].split(' ')[0]} ${sql}`);
  }
}

function addExpressions(table, random) {
  const { both, chance, pick } = random;
  const { key } = table;
  for (const column of table.columns.filter(({ family }) => family === 'string')) {
    if (chance(0.15)) column.default = both(() => pick(["(concat('a', 'é'))", "(upper('x'))", "('y')"]), 0.5);
    const call = both(() => pick(['lower', 'upper']));
    if (chance(0.2)) addKey(table, random, 'INDEX', [column], (side, own) => `((${call[side]}(${own})))`);
  }
  if (!chance(0.3)) return;
  // No expression may name an AUTO_INCREMENT column.
  table.keyInExpressions = true;
  const addend = both(() => pick([1, 2]));
  const shape = both(() =>
    pick([(sum) => `(${sum})`, (sum) => `(${sum} DESC)`, (sum, own) => `(${own} DESC, ${sum})`]),
  );
  if (chance(0.6)) addKey(table, random, 'INDEX', [key], (side, own) => shape[side](`(${own} + ${addend[side]})`, own));
  if (chance(0.5)) {
    const sums = [0, 1].map((side) => `(${id(key.names[side])} * ${addend[side]})`);
    addColumn(table, 'int', random, { type: both(() => pick(['INT', 'BIGINT'])), default: sums, checked: [] });
  }
}

function addDocument(table, random) {
  const element = random.both(() => random.pick(['UNSIGNED', 'SIGNED', 'DECIMAL(5,1)']));
  const column = addColumn(table, 'document', random);
  addKey(table, random, 'INDEX', [column], (side, own) => `((CAST(${own}->'$.n' AS ${element[side]} ARRAY)))`);
}

function addShape(table, random) {
  const { both, chance, pick } = random;
  const [family, srid] = pick([
    ['place', 0],
    ['earth', 4326],
  ]);
  const type = both(() => pick(MYSQL_FAMILIES[family].types) + (chance(0.6) ? ` SRID ${srid}` : ''), 0.7);
  const column = addColumn(table, family, random, { type, required: both(() => chance(0.8), 0.15) });
  addKey(table, random, 'SPATIAL', [column], (side, own) => column.required[side] && `(${own})`);
}

function addFullText(table, random) {
  const { both, chance, pick } = random;
  // The columns of one key must share a collation.
  const type = both(() => pick(['TEXT', 'VARCHAR(40)', 'VARCHAR(50)']) + pick(['', '', ' COLLATE utf8mb4_bin']));
  const [a, b] = [0, 1].map(() => addColumn(table, 'text', random, { type }));
  for (const columns of [[a], [b], [a, b]].filter(() => chance(0.7))) {
    const parser = both(() => (chance(0.3) ? ' WITH PARSER ngram' : ''));
    addKey(table, random, 'FULLTEXT', columns, (side, ...names) => `(${names})${parser[side]}`);
  }
}

/** A check's name is unique in the database, and may pass to another table. */
function addChecks(tables, { both, chance, shuffled }) {
  const names = both(() => shuffled(CHECK_NAMES), 0.5);
  for (const [at, table] of tables.entries()) {
    if (chance(0.25)) table.check = [100, 100];
    const [named, enforced] = [both(() => chance(0.7), 0.15), both(() => chance(0.7))];
    table.extras.push(
      (side) =>
        table.check[side] &&
        `${named[side] ? `CONSTRAINT ${id(names[side][at])} ` : ''}CHECK (${id(table.key.names[side])} < ${table.check[side]})${enforced[side] ? '' : ' NOT ENFORCED'}`,
    );
  }
}

export function addMySqlFeatures(tables, random) {
  const { chance } = random;
  for (const table of tables) {
    addCollations(table, random);
    addExpressions(table, random);
    if (chance(0.15)) addDocument(table, random);
    if (chance(0.2)) addColumn(table, 'day', random);
    if (table.partitions.some(Boolean)) continue;
    if (chance(0.12)) addShape(table, random);
    if (chance(0.07)) addFullText(table, random);
  }
  addChecks(tables, random);
}
