import { assessRisk } from '@shared/contract/changes';
import { createConnection } from 'mysql2/promise';
import { expect, test, vi } from 'vitest';
import { driverLogin, type ScratchDatabase, scratchDatabase, serverIs } from '../../support/mariadb';
import { liveSchema } from '../../support/schemas';

const onMySql = await serverIs('mysql');
const KEY = 'id INT PRIMARY KEY';
const BY_RANGE = 'PARTITION BY RANGE (id) (PARTITION p0 VALUES LESS THAN (10)';

/** For each kind of change, the table before and after. It is given the key `id` unless it names that itself. */
const KINDS: Record<string, [before: string, after: string]> = {
  add_column: ['(n INT)', '(n INT, m INT)'],
  add_column_between: ['(n INT)', '(m INT, n INT)'],
  add_required_column: ['(n INT)', '(n INT, m INT NOT NULL DEFAULT 7)'],
  add_column_with_expression: ['(n INT)', '(n INT, m INT DEFAULT (n + 1))'],
  add_column_with_clock: ['(n INT)', '(n INT, m DATETIME DEFAULT CURRENT_TIMESTAMP)'],
  add_required_date: ['(n INT)', '(n INT, m DATE NOT NULL)'],
  add_stored_column: ['(n INT)', '(n INT, m INT AS (n + 1) STORED)'],
  add_virtual_column: ['(n INT)', '(n INT, m INT AS (n + 1) VIRTUAL)'],
  add_column_and_key: ['(n INT)', '(n INT, m INT, KEY (m))'],
  add_column_beside_fulltext: ['(s TEXT, FULLTEXT (s))', '(s TEXT, m INT, FULLTEXT (s))'],
  add_column_when_compressed: ['(n INT) ROW_FORMAT=COMPRESSED', '(n INT, m INT) ROW_FORMAT=COMPRESSED'],
  add_column_to_myisam: ['(n INT) ENGINE=MyISAM', '(n INT, m INT) ENGINE=MyISAM'],
  add_serial_column: ['(n INT)', '(n INT, m INT AUTO_INCREMENT UNIQUE)'],
  drop_column: ['(n INT, m INT)', '(n INT)'],
  drop_keyed_column: ['(n INT, m INT, KEY (m))', '(n INT)'],
  move_column: ['(n INT, m INT)', '(m INT, n INT)'],
  rename_column: ['(n INT)', '(renamed INT)'],
  set_default: ['(n INT)', '(n INT DEFAULT 5)'],
  comment_column: ['(n INT)', "(n INT COMMENT 'count')"],
  widen_varchar: ['(s VARCHAR(30))', '(s VARCHAR(60))'],
  widen_varchar_past_255_bytes: ['(s VARCHAR(30))', '(s VARCHAR(100))'],
  widen_longer_varchar_past_255_bytes: ['(s VARCHAR(50))', '(s VARCHAR(100))'],
  narrow_varchar: ['(s VARCHAR(30))', '(s VARCHAR(20))'],
  varchar_to_text: ['(s VARCHAR(30))', '(s TEXT)'],
  widen_integer: ['(n INT)', '(n BIGINT)'],
  make_unsigned: ['(n INT)', '(n INT UNSIGNED)'],
  widen_decimal: ['(n DECIMAL(6,2))', '(n DECIMAL(8,2))'],
  make_required: ['(n INT DEFAULT 1)', '(n INT NOT NULL DEFAULT 1)'],
  make_optional: ['(n INT NOT NULL DEFAULT 1)', '(n INT DEFAULT 1)'],
  append_enum_member: ["(e ENUM('a','b'))", "(e ENUM('a','b','c'))"],
  insert_enum_member: ["(e ENUM('a','b'))", "(e ENUM('a','c','b'))"],
  change_charset: ['(s VARCHAR(9) CHARSET latin1)', '(s VARCHAR(9) CHARSET utf8mb4)'],
  widen_charset: ['(s VARCHAR(9) CHARSET utf8mb3)', '(s VARCHAR(9) CHARSET utf8mb4)'],
  change_keyed_collation: ['(s VARCHAR(9), KEY (s))', '(s VARCHAR(9) COLLATE utf8mb4_bin, KEY (s))'],
  add_key: ['(n INT)', '(n INT, KEY (n))'],
  add_unique_key: ['(n INT)', '(n INT, UNIQUE (n))'],
  add_fulltext_key: ['(s TEXT)', '(s TEXT, FULLTEXT (s))'],
  add_spatial_key: [
    '(p POINT NOT NULL DEFAULT (POINT(1, 1)))',
    '(p POINT NOT NULL DEFAULT (POINT(1, 1)), SPATIAL (p))',
  ],
  drop_key: ['(n INT, KEY (n))', '(n INT)'],
  rename_key: ['(n INT, KEY a (n))', '(n INT, KEY b (n))'],
  add_primary_key: ['(id INT NOT NULL)', `(${KEY})`],
  drop_primary_key: [`(${KEY})`, '(id INT NOT NULL)'],
  make_serial: [`(${KEY})`, `(${KEY} AUTO_INCREMENT)`],
  add_foreign_key: ['(n INT, KEY (n))', '(n INT, KEY (n), CONSTRAINT added FOREIGN KEY (n) REFERENCES parent (id))'],
  drop_foreign_key: ['(n INT, KEY (n), CONSTRAINT gone FOREIGN KEY (n) REFERENCES parent (id))', '(n INT, KEY (n))'],
  add_check: ['(n INT)', '(n INT, CONSTRAINT positive CHECK (n > 0))'],
  drop_check: ['(n INT, CONSTRAINT small CHECK (n < 9))', '(n INT)'],
  comment_table: ['(n INT)', "(n INT) COMMENT 'counts'"],
  change_default_charset: ['(n INT) CHARSET latin1', '(n INT) CHARSET utf8mb4'],
  change_row_format: ['(n INT) ROW_FORMAT=DYNAMIC', '(n INT) ROW_FORMAT=COMPACT'],
  change_engine: ['(n INT) ENGINE=MyISAM', '(n INT) ENGINE=InnoDB'],
  partition_table: ['(n INT)', '(n INT) PARTITION BY HASH (id) PARTITIONS 2'],
  remove_partitioning: [`(n INT) ${BY_RANGE})`, '(n INT)'],
  ...(onMySql && { add_functional_key: ['(s VARCHAR(9))', '(s VARCHAR(9), KEY lowered ((LOWER(s))))'] }),
};

function createTables(kinds: typeof KINDS, side: 0 | 1) {
  const tables = Object.entries(kinds).map(([name, sides]) => {
    const definition = sides[side].startsWith('(id ') ? sides[side] : sides[side].replace('(', `(${KEY}, `);
    return `CREATE TABLE ${name} ${definition}`;
  });
  return [`CREATE TABLE parent (${KEY})`, ...tables].join(';\n');
}

async function connectTo(db: ScratchDatabase) {
  const connection = await createConnection({ ...driverLogin(db.url), database: db.name, multipleStatements: true });
  return Object.assign(connection, { [Symbol.asyncDispose]: () => connection.end() });
}

/** InnoDB gives a new id to each index that it builds from the rows, the table's own included. */
async function indexIds(db: ScratchDatabase, table: string) {
  const catalog = `information_schema.INNODB_${onMySql ? '' : 'SYS_'}`;
  const rows = await db.rows(
    `SELECT INDEX_ID FROM ${catalog}INDEXES JOIN ${catalog}TABLES t USING (TABLE_ID) WHERE t.NAME = ? OR t.NAME LIKE ?`,
    [`${db.name}/${table}`, `${db.name}/${table}#%`],
  );
  return rows.flat();
}

/**
 * Runs a change with a writer queued right behind it. The writer gets in as soon as the change lets anyone write,
 * and can see whether the table is still the old one then. So no clock is needed, and few rows.
 */
async function watchWriter(db: ScratchDatabase, table: string, statements: string[], strict: boolean) {
  await using altering = await connectTo(db);
  await using writer = await connectTo(db);
  const waits = ({ threadId }) =>
    vi.waitUntil(
      () =>
        db.value("SELECT 1 FROM information_schema.PROCESSLIST WHERE ID = ? AND STATE LIKE 'Wait%lock'", [threadId]),
      { timeout: 30_000, interval: 5 },
    );
  const [definition, indexes] = [await db.showCreate(table), await indexIds(db, table)];
  await altering.query(`SET sql_mode = '${strict ? 'STRICT_ALL_TABLES' : ''}'`);
  await writer.query('BEGIN');

  await db.run(`BEGIN; DELETE FROM ${table} WHERE id = 1`);
  const altered = altering.query<any>(statements.join(';'));
  await Promise.race([altered, waits(altering)]);
  const written = writer.query(`DELETE FROM ${table} WHERE id = 2`);
  await waits(writer);
  await db.run('COMMIT');
  await written;
  const [[shown]] = await writer.query<any[]>(`SHOW CREATE TABLE ${table}`);
  await writer.query('COMMIT');
  const copied = [(await altered)[0]].flat().some(({ affectedRows }) => affectedRows > 0);

  const readsRows = copied || (await indexIds(db, table)).some((id) => !indexes.includes(id));
  return { readsRows, writerGotIn: shown['Create Table'] === definition };
}

async function expectTrueBadges(kinds: typeof KINDS, strict = true) {
  await using live = await liveSchema(createTables(kinds, 0));
  const names = Object.keys(kinds);
  await live.db.run(names.map((name) => `INSERT INTO ${name} (id) VALUES (1), (2), (3), (4)`).join(';'));
  const renames = kinds.rename_column ? [{ kind: 'column', table: 'rename_column', from: 'n', to: 'renamed' }] : [];
  const plan = await live.planTo(createTables(kinds, 1), renames as any);
  const { target } = live;
  const { changes } = await live.host.call(assessRisk, {
    plan,
    target,
    strict,
    scratchConnectionId: target.connectionId,
  });
  expect(new Set(changes.map(({ object }) => object.name))).toEqual(new Set(names));

  for (const { object, statements, lock } of changes) {
    const { readsRows, writerGotIn } = await watchWriter(live.db, object.name, statements, strict);
    // A change that reads no rows is over in a moment, and both of the gentle badges are true of it.
    const truthful = !readsRows ? ['instant', 'online'] : writerGotIn ? ['online'] : ['blocks-writes'];
    expect.soft(truthful, `${object.name}: ${lock.reason ?? ''}`).toContain(lock.level);
  }
  return new Set(changes.map(({ lock }) => lock.level));
}

test('each lock badge says what a concurrent writer meets', { timeout: 300_000 }, async () => {
  expect(await expectTrueBadges(KINDS)).toEqual(new Set(['instant', 'online', 'blocks-writes']));
});

test('a foreign key to another database, which the scratch database cannot check, changes no badge', async () => {
  await using other = await scratchDatabase();
  await other.run(`CREATE TABLE far (${KEY})`);
  const key = `CONSTRAINT reaching FOREIGN KEY (n) REFERENCES ${other.name}.far (id)`;
  await expectTrueBadges({
    add_far_key: ['(n INT, KEY (n))', `(n INT, KEY (n), ${key})`],
    add_foreign_key: KINDS.add_foreign_key,
    add_key: KINDS.add_key,
  });
});

test('the badge follows the mode in which the change will run, as CodeIgniter turns strict mode off', async () => {
  const kinds = { make_required: KINDS.make_required };
  expect([await expectTrueBadges(kinds, true), await expectTrueBadges(kinds, false)]).toEqual([
    new Set(['online']),
    new Set([onMySql ? 'blocks-writes' : 'online']),
  ]);
});
