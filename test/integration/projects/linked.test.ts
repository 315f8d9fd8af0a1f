import { readFileSync } from 'node:fs';
import { checkApplied, forgetUnsaved, linkedProject } from '@shared/contract/project-links';
import { checkRunRows } from '@shared/contract/projects';
import { keepsEveryValue } from '@shared/projects/narrowings';
import { keysChangedBy } from '@shared/projects/outcome';
import { rebasePlan } from '@shared/projects/standing';
import type { Schema } from '@shared/schema/model';
import { parseColumn } from '@shared/schema/parse';
import { draftPlan, EMPTY_DRAFT } from '@shared/schema-edit/draft';
import { moveMember } from '@shared/schema-edit/refactorings';
import { expect, test } from 'vitest';
import { runCli } from '../../support/cli';
import { linkedProjectOn, query } from '../../support/linked-project';
import { scratchDatabase } from '../../support/mariadb';
import { CI4_MIGRATIONS, ci4Migration, writeFiles } from '../../support/projects';
import { tempDir } from '../../support/temp';

function adding(before: Schema, ...definitions: string[]) {
  const tables = before.tables.map((table) =>
    table.name === 'post' ? { ...table, columns: [...table.columns, ...definitions.map(parseColumn)] } : table,
  );
  return { before, after: { ...before, tables }, renames: [] };
}

function addFile(p: { dir: { path: string } }, name: string, ...statements: string[]) {
  const id = `${CI4_MIGRATIONS}/2025-02-01-000000_${name}.php`;
  writeFiles(p.dir.path, { [id]: ci4Migration(name, statements.map(query).join('\n')) });
  return id;
}

test('a link is learnt from a run, belongs to one database, lasts, and can be changed or removed', async () => {
  await using p = await linkedProjectOn();
  await using other = await scratchDatabase();
  using elsewhere = tempDir();
  const linkOf = (database = p.db.name) => p.host.call(linkedProject, { target: { ...p.target, database } });
  await p.restart();
  expect([(await linkOf())?.dir, await linkOf(other.name)]).toEqual([p.dir.path, null]);
  expect(JSON.parse(readFileSync(`${p.host.dataDir}/project-links.json`, 'utf8')).version).toBe(1);
  await expect(p.link(elsewhere.path)).rejects.toMatchObject({ code: 'not-a-project' });
  writeFiles(elsewhere.path, { '001_a.up.sql': 'DO 1' });
  await p.link(elsewhere.path);
  await p.run();
  expect((await linkOf())?.dir).toBe(elsewhere.path);
  await p.link(null);
  expect(await linkOf()).toBeNull();
});

test('a plan made from the live database is saved once, and applying it runs its file', async () => {
  await using p = await linkedProjectOn();
  const live = (await p.standing()).schema;
  await p.save(adding(live, 'a int NULL'));
  const { paths } = await p.save(adding(live, 'a int NULL', 'b int NULL'));
  expect(readFileSync(paths[0]!, 'utf8')).not.toMatch(/'a'|`a`/);
  expect(keysChangedBy(rebasePlan(adding(live, 'b int NULL'), (await p.standing()).schema)).size).toBe(0);

  const { report, result } = await p.apply(adding(live, 'a int NULL', 'b int NULL'));
  expect([report?.steps.map(({ outcome }) => outcome), result]).toEqual([['done', 'done'], { ran: [] }]);
  expect(await p.db.showCreate('post')).toMatch(/`a` int.*`b` int/s);
  expect(await p.standing()).toMatchObject({ pending: [], unsaved: [] });
});

test('an applied change that was undone by hand is not saved', async () => {
  await using p = await linkedProjectOn();
  await p.apply(adding((await p.standing()).schema, 'a int NULL'));
  await p.db.run('ALTER TABLE post ADD theirs int');
  expect((await p.standing()).unsaved).toHaveLength(1);
  await p.db.run('ALTER TABLE post DROP a');
  expect(await p.standing()).toMatchObject({ unsaved: [], overtaken: true });
});

test.for([{ production: true }, { readOnly: true }])(
  'Save and migrate that is refused on %o leaves no file',
  async (profile) => {
    await using p = await linkedProjectOn('ci4', () => false);
    const [files, table] = [p.files(), await p.db.showCreate('post')];
    p.connect({ ...profile, scratchServer: undefined });
    const saving = p.save(adding((await p.standing()).schema, 'a int NULL'), { migrate: true });
    await expect(saving).rejects.toMatchObject({ code: profile.production ? 'cancelled' : 'read-only' });
    expect([p.files(), await p.db.showCreate('post')]).toEqual([files, table]);
  },
);

test('a file is found applied only when the database has all of it, as it is written', async () => {
  await using p = await linkedProjectOn();
  const id = addFile(p, 'Two', 'ALTER TABLE post ADD a int NULL', 'CREATE TABLE tag (id int PRIMARY KEY)');
  const lacking = async () => (await p.host.call(checkApplied, { dir: p.dir.path, target: p.target, id })).lacking;
  await p.db.run('ALTER TABLE post ADD a bigint NULL, ADD theirs int');
  expect(await lacking()).toEqual(['Change column a: bigint to int (post)', 'Add table tag']);
  await p.db.run('ALTER TABLE post MODIFY a int NULL; CREATE TABLE tag (id int PRIMARY KEY, more int)');
  expect(await lacking()).toEqual([]);
});

test('a dry run names what is lost and passes a widening, and auto-migrate holds back at a loss', async () => {
  await using p = await linkedProjectOn();
  const dryRun = () => runCli(['migrate', 'up', '--dry-run', '--project', p.dir.path, '--db', p.db.url]);
  addFile(p, 'Next', 'ALTER TABLE post MODIFY title varchar(80) NULL, MODIFY id int unsigned NOT NULL');
  const [step] = (await p.run({ action: 'up' }, 'dry-run')).steps;
  expect(step?.warnings).toEqual([]);
  expect(step?.changes?.flatMap(({ details }) => details)).toEqual([
    'id: smallint unsigned to int unsigned, loses AUTO_INCREMENT',
    'title: varchar(40) to varchar(80)',
  ]);
  expect(await dryRun()).toMatchObject({ code: 0, stderr: '' });

  addFile(p, 'Next', 'ALTER TABLE post DROP COLUMN title');
  const dropping = await dryRun();
  expect([dropping.code, dropping.stdout]).toEqual([
    0,
    expect.stringMatching(/^-- up \S+\nALTER TABLE post DROP COLUMN title;\n+$/),
  ]);
  expect(dropping.stderr).toContain('The values of post.title are deleted.');
  expect((await p.run({ action: 'up' }, 'auto')).warnings[0]).toContain('post.title are deleted');
});

test('nothing is rolled back over an applied change that no file holds, until it is saved or left out', async () => {
  await using p = await linkedProjectOn();
  await p.apply(adding((await p.standing()).schema, 'views int'));
  for (const action of ['rollback', 'reset', 'refresh'] as const)
    await expect(p.run({ action })).rejects.toMatchObject({ code: 'unsaved-changes' });
  expect(await p.db.showCreate('post')).toContain('`views`');
  await p.saveApplied();
  await p.run({ action: 'rollback' });
  expect(await p.db.showCreate('post')).not.toContain('`views`');

  await p.apply(adding((await p.standing()).schema, 'likes int'));
  await p.host.call(forgetUnsaved, { target: p.target });
  await p.run({ action: 'reset' });
  expect(await p.db.rows("SHOW TABLES LIKE 'post'")).toEqual([]);
});

test('the rows are asked about a pending narrowing, through renames and although a later file widens again', async () => {
  await using p = await linkedProjectOn();
  await p.db.run("INSERT INTO post (title) VALUES ('short'), ('rather too long')");
  addFile(
    p,
    'Narrow',
    'RENAME TABLE post TO article',
    'ALTER TABLE article CHANGE title headline varchar(5) NULL',
    'ALTER TABLE article MODIFY id tinyint unsigned NOT NULL AUTO_INCREMENT',
    'ALTER TABLE article MODIFY headline varchar(40) NULL',
    'CREATE TABLE fresh (a int)',
    'ALTER TABLE fresh MODIFY a tinyint',
  );
  const { narrowings } = await p.standing();
  const check = () => p.host.call(checkRunRows, { narrowings, target: p.target });
  const findings = await check();
  expect(findings.filter(({ count }) => count > 0)).toMatchObject([{ table: 'post', count: 1, becomes: ['rathe'] }]);
  expect(keepsEveryValue(findings)).toBe(false);
  await p.db.run("DELETE FROM post WHERE title <> 'short'");
  expect(keepsEveryValue(await check())).toBe(true);
});

test.for(['enum', 'set'])('renaming a member of an %s puts no row in the way, up or down', async (kind) => {
  await using p = await linkedProjectOn();
  await p.db.run(`ALTER TABLE post ADD state ${kind}('new','old'), ADD at timestamp NULL ON UPDATE CURRENT_TIMESTAMP`);
  await p.db.run("INSERT INTO post (state) VALUES ('new'), ('old')");
  async function passes(action: 'up' | 'rollback') {
    const { narrowings = [] } = await p.run({ action }, 'dry-run');
    return keepsEveryValue(await p.host.call(checkRunRows, { narrowings, target: p.target }));
  }
  const { schema } = await p.standing();
  const draft = moveMember(schema, EMPTY_DRAFT, { table: 'post', column: 'state' }, { from: 'new', to: 'fresh' });
  await p.save(draftPlan(schema, draft));
  expect(await passes('up')).toBe(true);
  await p.run();
  expect(await passes('rollback')).toBe(true);

  const some = "UPDATE post SET state = 'young' WHERE state = 'fresh' AND id > 1";
  const list = (members: string) => `ALTER TABLE post MODIFY state ${kind}(${members})`;
  addFile(p, 'Partly', list("'fresh','old','young'"), some, list("'young','old'"));
  expect(await passes('up')).toBe(false);
});
