import { once } from 'node:events';
import { projectStatus, runMigrations, runOwnRunner, saveProjectConnection } from '@shared/contract/projects';
import { expect, test, vi } from 'vitest';
import { runCli, spawnCli } from '../../support/cli';
import { ci4Files, projectOf, query } from '../../support/migration-project';
import { CI4_MIGRATIONS, ci4DatabaseConfig, createsTable, writeFiles } from '../../support/projects';
import { startSshd } from '../../support/sshd';

const sleeping = (db: { value: (sql: string) => Promise<unknown> }) =>
  vi.waitFor(
    async () =>
      expect(
        await db.value(
          "SELECT COUNT(*) FROM information_schema.PROCESSLIST WHERE DB = DATABASE() AND STATE LIKE 'User %'",
        ),
      ).toBe('1'),
    { timeout: 60_000 },
  );

test('a dry run writes nothing, not even through a function, and says where it is unsure', async () => {
  await using p = await projectOf(
    ci4Files(
      [createsTable('a')[0]],
      [`if (! $this->db->fieldExists('n', 'a')) ${query('ALTER TABLE a ADD n INT')} ${query('SELECT bump()')}`],
    ),
  );
  await p.db.run(
    'CREATE TABLE hits (n INT); CREATE FUNCTION bump() RETURNS INT DETERMINISTIC BEGIN INSERT INTO hits VALUES (1); RETURN 1; END',
  );
  const { steps } = await p.run({ action: 'up' }, 'dry-run');
  expect(steps[1]).toMatchObject({
    statements: ['ALTER TABLE a ADD n INT', 'SELECT bump()'],
    uncertain: [expect.stringMatching(/^Line 6: .*depends on earlier steps/)],
  });
  expect([await p.db.tables(), await p.db.rows('SELECT * FROM hits')]).toEqual([['hits'], []]);
  expect((await p.run()).steps.map(({ outcome }) => outcome)).toEqual(['done', 'done']);
});

test('the command line runs up to a file that needs PHP, sends none of it, and carries on once it is recorded', async () => {
  await using p = await projectOf({
    ...ci4Files(createsTable('a'), [`${createsTable('b')[0]}\nmodel('X');`], createsTable('c')),
    spark: '',
  });
  const stopped = await p.cli('up');
  expect(stopped.code).toBe(2);
  expect(stopped.stderr).toMatch(/M2.php, line 7: It uses the model X.*php spark migrate/s);
  expect(await p.db.tables()).toEqual(['a', 'migrations']);
  await expect(p.run({ action: 'refresh' })).rejects.toThrow('Nothing was run');
  await p.run({ action: 'record', file: 'M2' });
  expect(await p.cli('up')).toMatchObject({ code: 0, stdout: `up ${CI4_MIGRATIONS}/2025-01-03-000000_M3.php\n` });
  const { entries } = JSON.parse((await p.cli('status', '--json')).stdout);
  expect(entries.map(({ state, batch }: any) => [state, batch])).toEqual([
    ['applied', 1],
    ['applied', 2],
    ['applied', 3],
  ]);
  expect((await p.cli('rollback', '--batch', '-1', '--dry-run')).stdout).toContain('DROP TABLE `c`;');
});

test('a failure says what took effect, and cannot be hidden by simpleQuery or an open transaction', async () => {
  await using p = await projectOf(
    ci4Files([
      `${query('CREATE TABLE a (n INT)')}\ntry { $this->db->simpleQuery('DROP TABLE absent'); } catch (\\Throwable $e) {}`,
    ]),
  );
  const { code, stderr } = await p.cli('up');
  expect(code).toBe(2);
  expect(stderr).toMatch(/line 7: Unknown table.*DROP TABLE absent.*took effect:\n {2}CREATE TABLE a/s);
  expect((await p.status()).unfinished).toMatchObject({
    ran: ['CREATE TABLE a (n INT)'],
    statement: 'DROP TABLE absent',
  });

  writeFiles(p.dir.path, ci4Files([`$this->db->transStart(); ${query('INSERT INTO a VALUES (1)')}`]));
  expect((await p.run()).steps[0]?.failure?.error.code).toBe('open-transaction');
  expect([await p.db.rows('SELECT * FROM a'), await p.db.rows('SELECT * FROM migrations')]).toEqual([[], []]);

  writeFiles(
    p.dir.path,
    ci4Files([`try { ${query('DROP TABLE absent')} } catch (\\Exception $e) { echo $e->getCode(); }`]),
  );
  expect((await p.run()).steps[0]).toMatchObject({
    outcome: 'done',
    output: '1051',
    warnings: [expect.stringContaining('caught')],
  });
  expect((await p.status()).unfinished).toBeUndefined();
});

test('data cut with strict mode off is warned about before and after, and --strict refuses it', async () => {
  await using p = await projectOf(
    ci4Files(["$this->forge->modifyColumn('a', ['s' => ['type' => 'VARCHAR', 'constraint' => 2]]);"]),
  );
  await p.db.run("CREATE TABLE a (s VARCHAR(9)); INSERT INTO a VALUES ('abcdef')");
  expect((await p.run({ action: 'up' }, 'dry-run')).steps[0]?.warnings[0]).toContain('would be cut');
  expect((await p.cli('up', '--strict')).code).toBe(2);
  expect(await p.db.value('SELECT s FROM a')).toBe('abcdef');
  expect((await p.run()).steps[0]?.warnings[0]).toContain(
    "Data was cut or changed because strict mode is off: Data truncated for column 's'",
  );
});

test('bytes that a binary column takes whole are not reported as cut, but those that a text column loses are', async () => {
  const insert = (column: string) => `$this->db->table('a')->insert(['${column}' => hex2bin('6199')]);`;
  await using p = await projectOf(
    ci4Files([query('CREATE TABLE a (b BINARY(2), s VARCHAR(9) CHARSET utf8mb4)') + insert('b')], [insert('s')]),
  );

  const { steps } = await p.run({ action: 'up' });

  expect(steps.map(({ warnings }) => warnings)).toEqual([[], [expect.stringContaining('Incorrect string value')]]);
});

test('a second run is kept out, and cancelling stops the statement and frees both locks', async () => {
  const lock = '<?php namespace Config; class Migrations { public $lock = true; }';
  await using p = await projectOf({
    ...ci4Files([query('DO SLEEP(100)') + query('CREATE TABLE a (n INT)')]),
    'app/Config/Migrations.php': lock,
  });
  const cancel = new AbortController();
  const first = p.run({ action: 'up' }, 'run', { signal: cancel.signal });
  await sleeping(p.db);
  await expect(p.run()).rejects.toThrow('Another run of migrations is under way');
  expect((await p.status()).unfinished).toBeUndefined();
  cancel.abort();
  expect((await first).steps[0]?.failure?.error.code).toBe('cancelled');
  expect(await p.db.tables()).toEqual(['migrations', 'migrations_lock']);
  expect(await p.status()).toMatchObject({ locked: false, entries: [{ state: 'pending' }] });
});

test('after the app is killed, or the connection is, the next status says what had run', async () => {
  await using p = await projectOf(ci4Files([query('CREATE TABLE IF NOT EXISTS a (n INT)') + query('DO SLEEP(100)')]));
  const killSleeper = async () =>
    p.db.run(
      `KILL ${await p.db.value("SELECT ID FROM information_schema.PROCESSLIST WHERE DB = DATABASE() AND STATE LIKE 'User %'")}`,
    );
  const child = spawnCli(['migrate', 'up', '--project', p.dir.path, '--db', p.db.url], { home: p.host.dataDir });
  await sleeping(p.db);
  child.kill('SIGKILL');
  await once(child, 'close');
  await killSleeper().catch(() => 'the server noticed first');
  const ran = ['CREATE TABLE IF NOT EXISTS a (n INT)'];
  await vi.waitFor(
    async () =>
      expect((await p.status()).unfinished).toEqual({
        id: expect.any(String),
        direction: 'up',
        ran,
        statement: 'DO SLEEP(100)',
      }),
    { timeout: 30_000 },
  );

  const running = p.run();
  await sleeping(p.db);
  await killSleeper();
  expect((await running).steps[0]).toMatchObject({
    outcome: 'failed',
    statements: ran,
    failure: { statement: 'DO SLEEP(100)' },
  });
  expect(await p.db.rows('SELECT * FROM migrations')).toEqual([]);
});

test('the wait for a metadata lock is bounded, and the holder is named', async () => {
  await using p = await projectOf(
    ci4Files([
      `echo $this->db->query('SELECT @@lock_wait_timeout AS n')->getRow('n');
    ${query('SET lock_wait_timeout = 2')} ${query('ALTER TABLE a ADD m INT')}`,
    ]),
  );
  await p.db.run('CREATE TABLE a (n INT); BEGIN; INSERT INTO a VALUES (1)');
  const [step] = (await p.run()).steps;
  expect(step?.output).toBe('60');
  expect(step?.failure?.error.message).toContain(`connection ${p.db.connection.threadId} `);
});

test('migrates through an SSH tunnel', async () => {
  await using sshd = await startSshd();
  await using p = await projectOf(ci4Files(createsTable('a')));
  expect((await p.cli('up', ...sshd.cliArgs)).code).toBe(0);
  expect([sshd.connectionCount(), await p.db.tables()]).toEqual([1, ['a', 'migrations']]);
});

test('production asks for the name and is never migrated by itself; read-only only previews', async () => {
  await using p = await projectOf(ci4Files(createsTable('a')), { profile: { production: true }, answer: () => false });
  await expect(p.run()).rejects.toMatchObject({ code: 'cancelled' });
  expect(p.host.questions).toMatchObject([{ typeToConfirm: p.db.name }]);
  expect((await p.run({ action: 'up' }, 'auto')).warnings[0]).toContain('marked as production');
  expect((await p.cli('up', '--read-only')).stderr).toContain('read-only');
  expect(await p.cli('up', '--read-only', '--dry-run')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('CREATE TABLE `a`'),
  });
  expect(await p.db.tables()).toEqual([]);
});

test('auto-migrate leaves a skeleton alone, and a run is refused if the plan changed after its preview', async () => {
  await using p = await projectOf(ci4Files(['']));
  expect((await p.run({ action: 'up' }, 'auto')).warnings[0]).toContain('does nothing yet');
  await expect(
    p.host.call(runMigrations, { ...p.where, command: { action: 'up' }, mode: 'run', expected: [] }),
  ).rejects.toThrow('changed after the preview');
  writeFiles(p.dir.path, ci4Files(createsTable('a')));
  await p.run({ action: 'up' }, 'auto');
  expect(await p.db.tables()).toContain('a');
});

test('a data migration reads config, files and rows, and keeps every byte', async () => {
  await using p = await projectOf({
    'app/Config/Database.php': ci4DatabaseConfig("'DBPrefix' => 'x_'"),
    'app/Config/Constants.php': "<?php defined('FLOOR') || define('FLOOR', 1);",
    'app/Config/Shop.php':
      "<?php namespace Config; class Shop extends \\CodeIgniter\\Config\\BaseConfig { public $tables = ['copy' => 'unset']; }",
    '.env': 'shop.tables.copy = copies',
    'app/names.json': '{"2": "Zoë 😀 o\'neil \\\\"}',
    ...ci4Files([
      `$names = json_decode(file_get_contents(APPPATH . 'names.json'), true);
      $rows = $this->db->table('items i')->select('i.id, i.data, kinds.label')->join('kinds', 'kinds.id = i.kind', 'left')
        ->where('i.id >', FLOOR)->groupStart()->like('kinds.label', 'oo')->orWhere('i.kind', null)->groupEnd()->orderBy('i.id', 'DESC')->get()->getResult();
      foreach ($rows as $row) $this->db->table(config('Shop')->tables['copy'])->insert(['id' => $row->id, 'data' => $row->data, 'name' => $names[$row->id] ?? $row->label]);
      $this->db->table('items')->set('kind', 'kind + 1', false)->whereIn('id', [1, 2])->update();
      $this->db->table('kinds')->updateBatch([['id' => 1, 'label' => 'gone']], 'id');
      echo $this->db->table('items')->where('kind', 2)->countAllResults();`,
    ]),
  });
  await p.db.run(`CREATE TABLE x_kinds (id INT, label TEXT); CREATE TABLE x_items (id BIGINT, kind INT, data BLOB); CREATE TABLE x_copies (id BIGINT, data BLOB, name TEXT);
    INSERT INTO x_kinds VALUES (1, 'book'); INSERT INTO x_items VALUES (1, 1, ''), (2, 1, X'FF00275C80'), (9007199254740993, NULL, NULL)`);
  expect((await p.run()).steps[0]).toMatchObject({ outcome: 'done', output: '2' });
  expect(await p.db.rows('SELECT id, HEX(data), name FROM x_copies')).toEqual([
    ['9007199254740993', null, null],
    ['2', 'FF00275C80', "Zoë 😀 o'neil \\"],
  ]);
  expect(await p.db.value('SELECT label FROM x_kinds')).toBe('gone');
});

test('a large file, which is parsed in a worker, runs like a small one and keeps its line numbers', async () => {
  const rows = Array.from({ length: 1500 }, (_, n) => `['n' => ${n}, 's' => "é\\t{$word}", 'b' => false],`).join('\n');
  await using p = await projectOf(
    ci4Files([`$word = 'x'; $this->db->table('a')->insertBatch([${rows}]);`, "model('X');"]),
  );
  await p.db.run('CREATE TABLE a (n INT, s TEXT, b BOOL)');
  expect((await p.cli('up')).code).toBe(0);
  expect(await p.db.rows('SELECT COUNT(*), s, b FROM a GROUP BY s, b')).toEqual([['1500', 'é\tx', 0]]);
  expect((await p.status()).entries[0]?.problem).toMatchObject({ line: 1508, needsPhp: true });
});

test("the project's own database is offered, used by default, and named before its own runner starts", async () => {
  await using p = await projectOf(ci4Files(createsTable('a')));
  const { host, port, user, password, name } = p.db;
  writeFiles(p.dir.path, {
    'app/Config/Database.php': ci4DatabaseConfig(
      `'hostname' => '${host}', 'port' => ${port}, 'username' => '${user}', 'password' => '${password}', 'database' => '${name}'`,
    ),
  });
  const { code, stderr } = await runCli(['migrate', 'up'], { cwd: p.dir.path });
  expect([code, stderr]).toEqual([0, `Using ${name} at ${user}@${host}:${port}, from the project's config.\n`]);

  const target = await p.host.call(saveProjectConnection, { dir: p.dir.path });
  expect(await p.host.call(saveProjectConnection, { dir: p.dir.path })).toEqual(target);
  expect((await p.host.call(projectStatus, { dir: p.dir.path, target })).entries[0]?.state).toBe('applied');
  const own = await p.host.call(runOwnRunner, {
    dir: p.dir.path,
    target: { ...target, database: 'other' },
    command: 'ls app; exit 3',
  });
  expect(own).toEqual({ exitCode: 3, output: 'Config\nDatabase\n' });
  expect(p.host.questions).toMatchObject([
    { message: expect.stringMatching(new RegExp(`database ${name} at .*not what is chosen here: other`, 's')) },
  ]);
});
