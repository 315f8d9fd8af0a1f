import { writeFileSync } from 'node:fs';
import {
  changeLibrary,
  explainRow,
  guessMapping,
  listChoices,
  openSource,
  readLibrary,
  refreshSource,
  runSearch,
  type SearchSource,
  snapshotStatus,
  suggestTuning,
} from '@shared/contract/search';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { runCli } from '../../support/cli';
import { type ScratchDatabase, scratchDatabase } from '../../support/mariadb';
import { cases, casesPath, dataset, now } from '../../support/search-cases';
import { loadExpressionEngine, loadPlainTables } from '../../support/search-tables';
import { tempDir } from '../../support/temp';

type Host = ReturnType<typeof testApp>;

async function guessed(host: Host, db: ScratchDatabase, table: string, changes = {}): Promise<SearchSource> {
  const where = { connectionId: host.connect(db.url), database: db.name };
  return {
    kind: 'table',
    ...where,
    mapping: { ...(await host.call(guessMapping, { ...where, table })).guess, ...changes },
  };
}

async function ids(host: Host, source: SearchSource, query: string) {
  return (await host.call(runSearch, { source, search: { query, params: {} } })).rows.map(({ id }) => id);
}

async function snapshot(host: Host, source: SearchSource, state = 'ready') {
  await host.call(openSource, { source });
  await expect.poll(async () => (await host.call(snapshotStatus, { source })).state, { timeout: 60_000 }).toBe(state);
}

test('a refresh reads again only the chunks that changed, in the table or in its lists', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  await db.run(`CREATE TABLE posts (id INT PRIMARY KEY, title TEXT); CREATE TABLE post_tags (post_id INT, name TEXT);
    INSERT INTO posts VALUES ${Array.from({ length: 3500 }, (_, at) => `(${at + 1}, 'plain')`).join()}`);
  const source = await guessed(host, db, 'posts');
  await snapshot(host, source);
  const rowsRead = async () => (await host.call(refreshSource, { source })).rowsRead;
  expect(await rowsRead()).toBe(0);

  await db.run("UPDATE posts SET title = 'kite' WHERE id = 1500");
  expect(await ids(host, source, 'kite')).toEqual([]);
  expect(await rowsRead()).toBe(1000);
  await db.run(
    "INSERT INTO post_tags VALUES (7, 'kite'); DELETE FROM posts WHERE id = 8; INSERT INTO posts VALUES (9000, 'kite')",
  );
  expect(await rowsRead()).toBe(999 + 501);
  expect(await ids(host, source, 'kite')).toEqual(['9000', '1500', '7']);

  await db.run('ALTER TABLE posts CHANGE title headline TEXT');
  await expect(rowsRead()).rejects.toMatchObject({ message: 'posts has no column title.' });
});

test('words that are in most rows rank on the server as in the snapshot', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  const bodies = [
    "'no such word'",
    'NULL',
    "'wa\u0301ter'",
    ...Array(6).fill("CONCAT('Waters ', REPEAT('rope ', id % 1999))"),
  ];
  await db.run(`CREATE TABLE post (id INT PRIMARY KEY, title VARCHAR(40), body TEXT) CHARSET utf8mb4;
    INSERT INTO post (id, title) VALUES ${Array.from({ length: 3000 }, (_, at) => `(${at + 1}, '${at % 7 ? 'plain' : 'lantern'}')`).join()};
    UPDATE post SET body = ELT(1 + id % ${bodies.length}, ${bodies.join()})`);
  const source = await guessed(host, db, 'post');
  const search = { query: 'keywords=lantern+water&limit=3000', params: { ranker: 'bm25' } };
  const run = async () => {
    const { rows, method, total } = await host.call(runSearch, { source, search });
    return { method, total, scores: rows.map(({ id, score }) => [id, score]) };
  };
  const counted = await run();
  const wanted = await db.value("SELECT COUNT(*) FROM post WHERE title = 'lantern' OR id % 9 > 1");
  expect(counted).toMatchObject({ method: 'server', total: Number(wanted) });
  await snapshot(host, source);
  expect(await run()).toEqual({ ...counted, method: 'index' });
});

test('a table too large for the budget stays on the server', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  await db.run(`CREATE TABLE seeds (id INT PRIMARY KEY); INSERT INTO seeds VALUES ${Array.from({ length: 40_000 }, (_, at) => `(${at})`).join()};
    CREATE VIEW large AS SELECT id, REPEAT('x', 12000) AS title FROM seeds`);
  const source = await guessed(host, db, 'large');
  await snapshot(host, source, 'server');
  expect(await host.call(snapshotStatus, { source })).toMatchObject({
    reason: 'A snapshot would take more than 768 MiB.',
  });
  expect(await ids(host, source, 'entry_id-to=1')).toEqual(['1', '0']);
});

test('a new search cancels the one before, on the server too, and a change of weights asks nothing', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  await db.run(`CREATE TABLE posts (id INT PRIMARY KEY, title TEXT, body TEXT);
    INSERT INTO posts VALUES (1, 'kite', 'line'), (2, 'line', 'kite kite')`);
  const source = await guessed(host, db, 'posts');
  const run = (query: string, relevance: string) =>
    host.call(runSearch, {
      source,
      search: { query, params: { relevance } },
      now,
      channel: 'tab',
      baseline: { relevance: 'title+body' },
    });
  await run('kite', 'title+body');

  await db.run('LOCK TABLES posts WRITE');
  const waiting = () =>
    db.value(
      "SELECT COUNT(*) FROM information_schema.PROCESSLIST WHERE DB = DATABASE() AND ID <> CONNECTION_ID() AND INFO LIKE '%REGEXP%'",
    );
  const blocked = run('line', 'title+body').catch((error) => error);
  await expect.poll(waiting, { timeout: 30_000 }).toBe('1');
  // The table is still locked, so this could not be answered if it read anything.
  const page = await run('kite', 'title=9+body');
  expect(page.rows).toMatchObject([
    { id: '1', score: 9, baselineRank: 2 },
    { id: '2', score: 2, baselineRank: 1 },
  ]);
  expect(await blocked).toMatchObject({ code: 'cancelled' });
  await expect.poll(waiting, { timeout: 30_000 }).toBe('0');
});

test('odd names, types and keys are searched alike on the server and in the snapshot', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  await db.run(`CREATE TABLE \`it's a \`\`table\` (shop BINARY(2), n BIGINT, \`Na\`\`me\` TEXT CHARSET cp1251, \`Unit price\` FLOAT, flag BIT, meta JSON,
      status ENUM('live', 'draft'), photo BLOB, day DATE, PRIMARY KEY (shop, n));
    SET sql_mode = '';
    INSERT INTO \`it's a \`\`table\` VALUES (0xFF00, 9007199254740993, 'ЁЖ', 0.1, 1, '{"a": "Café"}', 'live', 0xFF, '0000-00-00'),
      (0xFF00, 9007199254740992, NULL, 1e20, 0, NULL, 'draft', NULL, '2024-02-29');
    CREATE VIEW by_number AS SELECT n AS id, status FROM \`it's a \`\`table\`; CREATE VIEW repeated AS SELECT shop FROM \`it's a \`\`table\``);
  const [table, view] = [await guessed(host, db, "it's a `table"), await guessed(host, db, 'by_number')];
  const [first, second] = ['FF00/9007199254740993', 'FF00/9007199254740992'];
  const expected = {
    еж: [first],
    cafe: [first],
    'unit_price-exact=0.1': [first],
    'unit_price-from=5': [second],
    'flag-exact=1': [first],
    'day-empty=y': [first],
    'day-to=202402': [second],
    'status=draft': [second],
    'orderby=status': [second, first],
  };
  for (const stage of ['server', 'snapshot']) {
    for (const [query, found] of Object.entries(expected))
      expect(await ids(host, table, query), `${stage} ${query}`).toEqual(found);
    expect(await ids(host, view, '')).toEqual(['9007199254740993', '9007199254740992']);
    const { schema } = await host.call(openSource, { source: table });
    const { slot } = schema.fields.find(({ name }) => name === 'status') as any;
    expect((await host.call(listChoices, { source: table, slot })).sort()).toEqual(['draft', 'live']);
    await Promise.all([snapshot(host, table), snapshot(host, view)]);
  }
  await expect(ids(host, await guessed(host, db, 'repeated'), '')).rejects.toThrow(
    'shop does not tell the rows of repeated apart',
  );
});

test('ExpressionEngine fields of one name on two sites are one field, and a channel has only its own fields', async () => {
  await using db = await scratchDatabase();
  await using host = testApp();
  await loadExpressionEngine(db, dataset, 'split');
  await db.run(`DELETE FROM exp_channels_channel_field_groups WHERE channel_id = 3;
    INSERT INTO exp_channel_fields VALUES (20, 2, 'body', 'textarea', 'any', 'y', 'n'), (21, 2, 'parts', 'grid', 'any', 'y', 'n');
    INSERT INTO exp_channels_channel_fields VALUES (3, 20), (3, 21);
    CREATE TABLE exp_channel_data_field_20 (entry_id INT, field_id_20 TEXT CHARSET latin1); INSERT INTO exp_channel_data_field_20 VALUES (9, 'A warm nest');
    INSERT INTO exp_grid_columns VALUES (30, 21, 'name', 'text', 0, 'y', '{}');
    CREATE TABLE exp_channel_grid_field_21 (entry_id INT, row_order INT, col_id_30 TEXT); INSERT INTO exp_channel_grid_field_21 VALUES (9, 0, 'twig button')`);
  const source = {
    kind: 'engine',
    connectionId: host.connect(db.url),
    database: db.name,
    prefix: 'exp_',
    timeZone: 'UTC',
  } as const;
  for (const stage of ['server', 'snapshot']) {
    const found = [
      await ids(host, source, 'body=warm'),
      await ids(host, source, 'parts:name=button'),
      await ids(host, source, 'body=towel'),
    ];
    expect(found, stage).toEqual([['10', '9'], ['10', '9'], []]);
    await snapshot(host, source);
  }
});

test('“Why not?” names the term or filter that left a row out, or its place', async () => {
  await using host = testApp();
  const ask = (query: string, row: string) =>
    host.call(explainRow, { source: { kind: 'file', path: casesPath }, search: { query, params: {} }, now, row });
  const [sale] = await ask('keywords=lantern+brass+-half&price-to=10', 'old lantern');
  expect(sale!.verdicts.filter(({ passed }) => !passed)).toMatchObject([
    {
      terms: [
        { text: 'lantern', found: true },
        { text: 'brass', found: false },
        { text: 'half', negated: true, found: true },
      ],
    },
    { label: 'status=open (the default)', holds: 'closed' },
    { label: 'price-to=10', holds: '20.00' },
  ]);
  expect(await ask('keywords=rope&limit=2', '7')).toMatchObject([{ id: '7', rank: 5, onPage: false }]);
  expect(await ask('', 'no such row')).toEqual([]);
});

test('ratings and saved searches outlive the app, and too few ratings are explained', async () => {
  await using first = testApp();
  const source = { kind: 'file', path: casesPath } as const;
  const search = { query: 'keywords=rope', params: { relevance: 'title' } };
  await first.call(changeLibrary, { source, change: { kind: 'save', name: 'Rope', search } });
  for (const [id, rating] of [
    ['6', 1],
    ['7', 2],
    ['6', 3],
    ['7', null],
  ] as const) {
    await first.call(changeLibrary, { source, change: { kind: 'rate', query: search.query, id, rating } });
  }
  await using second = testApp({ dataDir: first.dataDir });
  const { saved, rated } = await second.call(readLibrary, { source });
  expect({ saved, rated }).toEqual({
    saved: [{ name: 'Rope', search }],
    rated: [{ query: search.query, ratings: [['6', 3]] }],
  });
  await expect(second.call(suggestTuning, { source, queries: rated, now, params: search.params })).rejects.toThrow(
    'takes 3 rated queries, and there is 1',
  );
});

test('a spreadsheet’s CSV is read by its headings, and a mended file is read without a restart', async () => {
  await using host = testApp();
  using dir = tempDir();
  const source = { kind: 'file', path: dir.join('shop.csv') } as const;
  const save = (secondId: number) =>
    writeFileSync(
      source.path,
      `\ufeffID;Name;Price;Tags;Status;Date\r\n1;Café;1.250,50;a|b c;open;31.01.2024\r\n${secondId};Kite;9,5;;open;01.02.2024\r\n3;Old;1;a;closed;\r\n`,
      'utf16le',
    );
  save(1);
  await expect(ids(host, source, '')).rejects.toThrow('Rows 1 and 2 have the same ID, 1.');
  save(2);
  for (const query of ['name=cafe', 'price-from=1250.5', 'tags="b+c"', 'date-to=202401'])
    expect(await ids(host, source, query), query).toEqual(['1']);
  expect(await ids(host, source, '')).toEqual(['2', '1']);
});

test('a stray word or a currency sign does not turn a column of numbers into text', async () => {
  await using host = testApp();
  using dir = tempDir();
  const source = { kind: 'file', path: dir.join('shop.csv') } as const;
  writeFileSync(source.path, 'id;name;price;weight\n1;A;100,50 €;2 kg\n2;B;9,50 €;10 kg\n3;C;n/a;\n');
  expect(await ids(host, source, 'price-from=10')).toEqual(['1']);
  expect((await host.call(openSource, { source })).notes).toEqual([
    'price is read as numbers. What is not one, such as “n/a” on line 4, passes no range.',
    'weight is read, sorted and compared as text, because of values such as “2 kg” on line 2.',
  ]);
});

test('the command line prints a case’s expectation from a file, a table and ExpressionEngine', async () => {
  await using db = await scratchDatabase();
  await loadPlainTables(db, dataset);
  await loadExpressionEngine(db, dataset, 'wide');
  const { query, params, expect: expected } = cases.find(({ id }) => id === 'proximity-default');
  const flags = [...Object.entries(params).flatMap((pair) => ['--param', pair.join('=')]), '--now', dataset.now];
  for (const source of [[casesPath], [db.url], [db.url, '--table', 'entries']]) {
    const { stdout, code } = await runCli(['search', ...source, query, ...flags, '--json']);
    expect({ code, ...JSON.parse(stdout) }).toMatchObject({ code: 0, ...expected });
  }
  const text = await runCli(['search', casesPath, `${query}&colour=red`, ...flags]);
  expect(text.stdout).toMatch(/^1\. +64\.8 +#6 +Red Rope +\(title 2×5 \+ body 4×2\) × proximity 3\.6\n/);
  expect(text).toMatchObject({ code: 0, stderr: expect.stringContaining('Warning (unknown_key)') });
  expect(await runCli(['search', db.url, '--table', 'missing', 'kite'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('no table or view named missing'),
  });
});
