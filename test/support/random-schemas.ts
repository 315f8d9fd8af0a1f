import type { Rename } from '@shared/schema/model';

// Random pairs of schemas, written as SQL by a person would be and with none of the product's code.
// Every column holds, in row n, a value that fits each type of its family, so no change has a reason to fail.

const NAMES = [
  'id',
  'title',
  'order',
  'a b',
  'na`me',
  "o'neil",
  'q"uote',
  'größe',
  '名前',
  '2fa',
  'x-y',
  'a.b',
  'select',
  'semi;colon',
  'back\\slash',
  '/*c*/',
  '?',
  'KEY',
  'p(x)',
];
const TEXTS = ['', 'x', "it's", 'a\\b', 'line\nbreak', '"q"', 'NULL', 'é', '-- c', '%_', ';', 'CURRENT_TIMESTAMP', '0'];

export const id = (name: string) => `\`${name.replaceAll('`', '``')}\``;
const text = (value: string) => `'${value.replaceAll('\\', '\\\\').replaceAll("'", "''")}'`;

const ENCODINGS = [
  '',
  '',
  ' COLLATE utf8mb4_bin',
  ' CHARACTER SET latin1',
  ' CHARACTER SET utf8 COLLATE utf8_unicode_ci',
];
const FAMILIES = {
  int: {
    types: ['INT', 'INTEGER UNSIGNED', 'BIGINT', 'smallint(3)', 'TINYINT', 'mediumint(6) zerofill', 'BOOL'],
    defaults: ['0', "'7'", 'TRUE', '(1 + 2)'],
    value: (n) => `${n}`,
  },
  decimal: {
    types: ['DECIMAL', 'numeric(8,2)', 'DECIMAL(30,12) UNSIGNED', 'FLOAT', 'DOUBLE PRECISION', 'float(7,3)'],
    defaults: ['0', "'2'", '3.0', '1e1'],
    value: (n) => `${n}`,
  },
  string: {
    types: ['VARCHAR(20)', 'varchar(40)', 'CHAR(20)', 'VARCHAR(191)'],
    defaults: TEXTS.map(text),
    value: (n) => text(`${n}é'\\`),
    encoded: true,
  },
  text: {
    types: ['TEXT', 'TINYTEXT', 'MEDIUMTEXT', 'varchar(300)'],
    defaults: TEXTS.map(text),
    value: (n) => text(`${n}\nline`),
    encoded: true,
  },
  member: {
    types: ["ENUM('1a','2a','3a')", "enum('3a','it''s','1a','a,b\\\\','2a')", "SET('1a','2a','3a','x')"],
    defaults: ["'1a'", "'3a'"],
    value: (n) => `'${n}a'`,
    encoded: true,
  },
  moment: {
    types: ['DATETIME', 'datetime(3)', 'TIMESTAMP', 'TIMESTAMP(6)'],
    defaults: ['CURRENT_TIMESTAMP', "'2020-1-2 3:04:05'", 'NOW() ON UPDATE NOW()'],
    value: (n) => `'2021-02-0${n} 10:00:00'`,
  },
  bytes: {
    types: ['VARBINARY(8)', 'varbinary(30)'],
    defaults: ["x'ff00'", "'ab'", '0x41', "''"],
    value: (n) => `x'0${n}ff'`,
  },
  bits: { types: ['BIT(4)', 'bit(9)'], defaults: ["b'101'", '3'], value: (n) => `${n}` },
  json: { types: ['JSON', 'LONGTEXT'], defaults: ["'{}'", `'["a"]'`], value: (n) => `'{"n": ${n}}'` },
};
const ROWS = [1, 2, 3];

export function randomSource(seed: number) {
  let state = seed;
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const chance = (odds: number) => next() < odds;
  const pick = (items) => items[Math.floor(next() * items.length)];
  const shuffled = (items) =>
    items
      .map((item) => [next(), item])
      .sort((a, b) => a[0] - b[0])
      .map(([, item]) => item);
  /** One value for each side; the second is made afresh at these odds. */
  const both = (make, odds = 0.25) => {
    const first = make(0);
    return [first, chance(odds) ? make(1) : first];
  };
  const times = (most: number, make) => Array.from({ length: Math.floor(next() * (most + 1)) }, (_, at) => make(at));
  const presence = () =>
    pick([
      [true, true],
      [true, true],
      [true, true],
      [true, true],
      [true, false],
      [false, true],
    ]);
  return { chance, pick, shuffled, both, times, presence };
}

/** Gives each item a name on each side: mostly its own, at times a fresh one or another's. */
function name(items, { shuffled, chance }, pool = NAMES) {
  const names = shuffled(pool);
  for (const item of items) item.names = Array(2).fill(names.pop());
  for (const item of items.filter(({ on }) => on[0] && on[1])) if (chance(0.15)) item.names[1] = names.pop();
  const [a, b] = shuffled(items);
  if (b && a.on[0] && a.on[1] && b.on[0] && chance(0.15)) [a.names[1], b.names[1]] = [b.names[1], a.names[1]];
}

function randomColumn(random) {
  const { pick, both, chance, presence } = random;
  const family = pick(['int', 'int', 'string', ...Object.keys(FAMILIES)]);
  const { types, defaults, encoded } = FAMILIES[family];
  return {
    family,
    on: presence(),
    type: both(() => pick(types) + (encoded ? pick(ENCODINGS) : '')),
    required: both(() => chance(0.4), 0.15),
    default: both(() => (chance(0.5) ? pick(defaults) : undefined)),
    comment: both(() => (chance(0.2) ? pick(TEXTS) : undefined), 0.15),
    invisible: both(() => chance(0.05), 0.1),
    checked: both(() => chance(0.1), 0.1),
  };
}

function randomTable(random) {
  const { pick, both, chance, times, presence, shuffled } = random;
  const key = {
    ...randomColumn(random),
    family: 'int',
    on: [true, true],
    isKey: true,
    default: [],
    invisible: [],
    checked: [],
    required: [true, true],
  };
  const columns = [key, ...times(6, () => randomColumn(random))];
  const stable = columns.filter(({ on, family }) => on[0] && on[1] && family !== 'json' && family !== 'text');
  if (chance(0.25))
    columns.push({
      family: 'generated',
      on: presence(),
      stored: both(() => chance(0.5)),
      addend: both(() => pick([1, 2])),
    });
  name(columns, random);
  const indexable = columns.filter(({ family }) => family !== 'json');
  const indexes = times(3, () => ({
    on: presence(),
    ignored: both(() => chance(0.15)),
    shape: both(() => {
      const unique = chance(0.3);
      const parts = shuffled(unique ? stable : indexable).slice(0, pick([1, 1, 2]));
      return {
        unique,
        parts,
        descending: chance(0.15),
        prefixed: chance(0.3),
        comment: chance(0.15) && pick(TEXTS),
      };
    }),
  }));
  name(
    indexes,
    random,
    NAMES.map((base) => `i ${base}`),
  );
  return {
    on: presence(),
    key,
    columns,
    order: both((side) => (side ? shuffled(columns) : columns), 0.2),
    indexes,
    primary: both(() => pick([[key], [key], [key, ...shuffled(stable.slice(1)).slice(0, 1)], undefined]), 0.2),
    counts: both(() => chance(0.4), 0.15),
    check: both(() => chance(0.2) && pick([100, 200])),
    options: both(
      () =>
        `ENGINE=InnoDB ${pick(['CHARSET=utf8mb4', 'DEFAULT CHARSET latin1', 'COLLATE=utf8mb4_unicode_ci'])} ${pick(['', '', 'ROW_FORMAT=DYNAMIC', 'STATS_PERSISTENT=1', 'MAX_ROWS=50', `COMMENT ${text(pick(TEXTS))}`])}`,
    ),
    partitions: chance(0.15) ? both(() => pick(['', 'HASH', 'RANGE', 'LONGER']), 0.7) : ['', ''],
    keys: [],
  };
}

function addForeignKeys(tables, random) {
  const { pick, both, chance, presence } = random;
  const plain = tables.filter(({ partitions }) => !partitions[0] && !partitions[1]);
  for (const [at, table] of plain.entries()) {
    for (const [position, column] of table.columns.entries()) {
      const parent = pick(plain);
      const hasRows = table.on[0] && table.on[1];
      const fits = !hasRows || (parent.on[0] && parent.on[1] && column.on[0] && column.on[1]);
      if (column.family !== 'int' || column.isKey || !fits || !chance(0.7)) continue;
      Object.assign(column, { type: parent.key.type, checked: [] });
      parent.referenced = true;
      const names = both(() => pick([undefined, `fk ${at} ${position}`, `fk'${at}'${position}`]), 0.15);
      table.keys.push({
        on: presence(),
        column,
        parent,
        names,
        action: both(() => pick(['', 'ON DELETE CASCADE', 'ON UPDATE RESTRICT ON DELETE CASCADE'])),
      });
    }
  }
}

function columnSql(column, table, side) {
  const own = id(column.names[side]);
  const counts =
    table.counts[side] &&
    table.primary[side] &&
    !table.columns.some(({ family }) => family === 'generated') &&
    !table.check[side];
  if (column.family === 'generated') {
    return `${own} BIGINT AS (${id(table.key.names[side])} + ${column.addend[side]}) ${column.stored[side] ? 'STORED' : 'VIRTUAL'}`;
  }
  const value =
    column.default[side] ??
    (column.required[side] && !column.isKey && !(column.on[0] && column.on[1])
      ? FAMILIES[column.family].defaults[0]
      : undefined);
  return [
    `${own} ${column.type[side]} ${column.required[side] ? 'NOT NULL' : 'NULL'}`,
    value !== undefined && `DEFAULT ${value}`,
    column.isKey && counts && 'AUTO_INCREMENT',
    column.invisible[side] && value !== undefined && 'INVISIBLE',
    column.comment[side] !== undefined && `COMMENT ${text(column.comment[side])}`,
    column.checked[side] && column.family === 'int' && `CHECK (${own} >= 0 AND (${own} != 99))`,
  ]
    .filter(Boolean)
    .join(' ');
}

function indexSql({ names, shape, ignored }, table, side) {
  const { unique, parts, descending, prefixed, comment } = shape[side];
  const present = parts.filter(({ on }) => on[side]);
  const partSql = (column) =>
    `${id(column.names[side])}${column.family === 'text' || (prefixed && column.family === 'string') ? '(5)' : ''}${descending ? ' DESC' : ''}`;
  const kind = unique && !table.partitions[side] ? 'UNIQUE' : 'INDEX';
  return (
    present.length > 0 &&
    `${kind} ${id(names[side])} (${present.map(partSql).join(', ')})${comment ? ` COMMENT ${text(comment)}` : ''}${ignored[side] && !unique ? ' IGNORED' : ''}`
  );
}

function tableSql(table, side) {
  const key = id(table.key.names[side]);
  const lines = [
    ...table.order[side].filter(({ on }) => on[side]).map((column) => columnSql(column, table, side)),
    table.primary[side]
      ? `PRIMARY KEY (${table.primary[side].map(({ names }) => id(names[side]))})`
      : table.referenced && `UNIQUE KEY target (${key})`,
    ...table.indexes.filter(({ on }) => on[side]).map((index) => indexSql(index, table, side)),
    table.check[side] && `CONSTRAINT ${id('in range')} CHECK (${key} < ${table.check[side]})`,
    ...table.keys
      .filter(({ on, column, parent }) => on[side] && column.on[side] && parent.on[side])
      .map(
        ({ names, column, parent, action }) =>
          `${names[side] ? `CONSTRAINT ${id(names[side])} ` : ''}FOREIGN KEY (${id(column.names[side])}) REFERENCES ${id(parent.names[side])} (${id(parent.key.names[side])}) ${action[side]}`,
      ),
  ];
  const ranges = 'PARTITION p0 VALUES LESS THAN (2), PARTITION p1 VALUES LESS THAN (50)';
  const partitions = {
    HASH: `PARTITION BY HASH (${key}) PARTITIONS 2`,
    RANGE: `PARTITION BY RANGE (${key}) (${ranges})`,
    LONGER: `PARTITION BY RANGE (${key}) (${ranges}, PARTITION ${id('the rest')} VALUES LESS THAN MAXVALUE)`,
  };
  return `CREATE TABLE ${id(table.names[side])} (\n${lines.filter(Boolean).join(',\n')}\n) ${table.options[side]} ${partitions[table.partitions[side]] ?? ''}`;
}

function randomObjects(tables, random) {
  const { pick, both, presence, times, shuffled, chance } = random;
  const choice = () => ({ on: presence(), table: pick(tables), number: both(() => pick([1, 2])) });
  const triggers = times(3, (at) => ({
    ...choice(),
    table: tables[0],
    name: `tr ${at}`,
    timing: both(() => pick(['BEFORE', 'AFTER'])),
  }));
  const order = both(() => shuffled(triggers), 0.3);
  const [inner, outer, routine, event] = [0, 1, 2, 3].map(() => (chance(0.3) ? choice() : { on: [] }));
  return (side) => {
    const hasInner = inner.on[side] && inner.table.on[side];
    return [
      routine.on[side] &&
        `CREATE FUNCTION ${id('f n')}(x INT) RETURNS INT DETERMINISTIC BEGIN DECLARE y INT DEFAULT ${routine.number[side]}; RETURN x + y; END`,
      hasInner &&
        `CREATE VIEW ${id('z inner')} AS SELECT ${id(inner.table.key.names[side])} + ${inner.number[side]} AS n FROM ${id(inner.table.names[side])}`,
      hasInner &&
        outer.on[side] &&
        `CREATE VIEW ${id('a outer')} AS SELECT ${routine.on[side] ? `${id('f n')}(n)` : 'n * 2'} AS m FROM ${id('z inner')} WHERE n > ${outer.number[side]}`,
      event.on[side] &&
        `CREATE EVENT ${id('e;v')} ON SCHEDULE EVERY ${event.number[side]} DAY STARTS '2037-01-01 00:00:00' DISABLE DO SET @e = 1`,
      ...order[side]
        .filter(({ on, table }) => on[side] && table.on[side])
        .map(
          ({ name, timing, table, number }) =>
            `CREATE TRIGGER ${id(name)} ${timing[side]} UPDATE ON ${id(table.names[side])} FOR EACH ROW BEGIN SET @t = NEW.${id(table.key.names[side])} + ${number[side]}; END`,
        ),
    ].filter(Boolean);
  };
}

export function randomPair(seed: number) {
  const random = randomSource(seed);
  const tables = [randomTable(random), ...random.times(3, () => randomTable(random))];
  for (const { key } of tables) key.type = random.both(() => random.pick(FAMILIES.int.types));
  name(tables, random);
  addForeignKeys(tables, random);
  const objectsSql = randomObjects(tables, random);
  const kept = tables.filter(({ on }) => on[0] && on[1]);
  const renamed = ({ on, names }) => on[0] && on[1] && names[0] !== names[1];
  const stored = (table) => table.columns.filter(({ on, family }) => on[0] && family !== 'generated');

  return {
    statements: [0, 1].map((side) => [
      ...tables.filter(({ on }) => on[side]).map((table) => tableSql(table, side)),
      ...objectsSql(side),
    ]),
    renames: kept.flatMap((table): Rename[] => [
      ...(renamed(table) ? [{ kind: 'table', from: table.names[0], to: table.names[1] }] : []),
      ...table.columns
        .filter(renamed)
        .map(({ names }) => ({ kind: 'column', table: table.names[1], from: names[0], to: names[1] })),
    ]),
    inserts: tables
      .filter(({ on }) => on[0])
      .map(
        (table) =>
          `INSERT INTO ${id(table.names[0])} (${stored(table).map(({ names }) => id(names[0]))}) VALUES ${ROWS.map((n) => `(${stored(table).map(({ family }) => FAMILIES[family].value(n))})`)}`,
      ),
    /** For each table that stays, a query for how many rows still hold every value that they were given. */
    survivors: (side: number) =>
      kept.map((table) => {
        const columns = stored(table).filter(({ on }) => on[1]);
        const rows = ROWS.map(
          (n) =>
            `(${columns.map(({ names, family }) => `${id(names[side])} = ${FAMILIES[family].value(n)}`).join(' AND ')})`,
        );
        return `SELECT COUNT(*) = ${ROWS.length} FROM ${id(table.names[side])} WHERE ${rows.join(' OR ')}`;
      }),
  };
}
