import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { samplePath } from '@main/core/paths';
import { MODEL_STYLES, type ModelStyle, writeModels } from '@shared/codegen/models/write';
import { saveNotes } from '@shared/contract/diagram';
import { saveModels } from '@shared/contract/models';
import { relationshipsOf } from '@shared/relations/relationships';
import { parseSchema } from '@shared/schema/parse';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { runCli } from '../../support/cli';
import { AWKWARD_SQL, sampleSql } from '../../support/designer';
import { scratchDatabase } from '../../support/mariadb';
import { tempDir } from '../../support/temp';

const run = promisify(execFile);
const ILLUMINATE = '/usr/share/php/Illuminate/Database/autoload.php';

function modelsOf(sql: string, style: ModelStyle, prefix?: string) {
  const { schema } = parseSchema(sql);
  const { files, warnings } = writeModels(schema, relationshipsOf(schema), { style, prefix });
  return { files, warnings, text: (path: string) => files.find((file) => file.path === path)?.content };
}

test.for(MODEL_STYLES)('every %s file passes php -l, whatever the names', async (style) => {
  using dir = tempDir();
  const { files, warnings } = modelsOf(sampleSql() + AWKWARD_SQL, style);
  expect(new Set(files.map(({ path }) => path.toLowerCase())).size).toBe(files.length);
  for (const { path, content } of files) {
    mkdirSync(dirname(dir.join(path)), { recursive: true });
    writeFileSync(dir.join(path), content);
    await run('php', ['-n', '-l', dir.join(path)]);
  }
  expect(files.length).toBeGreaterThan(15);
  expect(warnings.join()).toContain('2fa has no primary key');
  expect(warnings.join().includes('the name "order details"')).toBe(style !== 'eloquent');
});

test('CodeIgniter 4 gets fields, rules, timestamps, soft deletes and casts from the columns', () => {
  const { text } = modelsOf(sampleSql(), 'ci4');
  const model = text('Models/UserModel.php');
  expect(model).toContain("$allowedFields = ['username', 'email', 'role'];");
  expect(model).toContain("'required|max_length[190]|valid_email|is_unique[users.email,id,{id}]'");
  expect(model).toContain("'permit_empty|in_list[admin,editor,customer]'");
  expect(model).toMatch(/\$useTimestamps = true;.*\$useSoftDeletes = true;/s);
  expect(text('Entities/Comment.php')).toContain("'approved' => 'int-bool'");
  expect(text('Models/CategoryModel.php')).not.toMatch(/useTimestamps|shouldUpdate/);
  expect(text('Models/PostsTagModel.php')).toContain('shouldUpdate');
});

test('Elegant and FUEL get their own idioms, and a prefix is left to the framework', () => {
  expect(modelsOf(sampleSql(), 'elegant').text('Post.php')).toContain(
    "belongsToMany('Tag', 'posts_tags', 'post_id', 'tag_id')",
  );
  const fuel = modelsOf(sampleSql(), 'fuel').text('Order_items_model.php');
  for (const part of [
    "$required = array('order_id', 'product_id', 'unit_price');",
    "$unique_fields = array(array('order_id', 'product_id'));",
    "$foreign_keys = array('order_id' => 'orders_model', 'product_id' => 'products_model');",
    "$config['modules']['order_items'] = array();",
    'class Order_item_model extends Base_module_record',
  ])
    expect(fuel).toContain(part);
  expect(modelsOf('CREATE TABLE ci_people (id int PRIMARY KEY)', 'ci3', 'ci_').text('Person_model.php')).toContain(
    "$table = 'people';",
  );
});

test.skipIf(!existsSync(ILLUMINATE))('Eloquent models load related rows from the server', async () => {
  await using db = await scratchDatabase();
  using dir = tempDir();
  await db.run(`${sampleSql()}${AWKWARD_SQL}
    CREATE TABLE profiles (user_id int unsigned PRIMARY KEY, bio text);
    INSERT INTO users (id, username, email, deleted_at) VALUES (1, 'ada', 'a@example.com', NULL), (2, 'gone', 'g@example.com', NOW());
    INSERT INTO profiles VALUES (1, 'flies kites');
    INSERT INTO categories VALUES (1, NULL, 'Kites', 'kites'), (2, 1, 'Deltas', 'deltas');
    INSERT INTO posts (id, user_id, category_id, title, slug, body) VALUES (5, 1, 2, 'First', 'first', '');
    INSERT INTO tags VALUES (7, 'wind'), (8, 'string'); INSERT INTO posts_tags VALUES (5, 8);
    INSERT INTO class VALUES (3, 'x'); INSERT INTO news (id, class_id) VALUES (4, 3)`);
  const written = await runCli(['models', db.url, '--style', 'eloquent', '--out', dir.join('Models')]);
  expect(written.code, written.stderr).toBe(0);
  writeFileSync(
    dir.join('try.php'),
    `<?php namespace App\\Models;
    require '${ILLUMINATE}';
    foreach (glob(__DIR__ . '/Models/*.php') as $file) require $file;
    $capsule = new \\Illuminate\\Database\\Capsule\\Manager;
    $capsule->addConnection(['driver' => 'mysql'] + json_decode(getenv('LOGIN'), true));
    $capsule->bootEloquent();
    $post = Post::with('user', 'tags')->find(5);
    $post->comments()->create(['body' => 'Nice', 'approved' => true]);
    echo json_encode([$post->user->username, $post->tags->pluck('name'), $post->category->parent->name,
      Category::find(1)->children->pluck('slug'), Tag::find(8)->posts->pluck('id'), $post->user->profile->bio,
      $post->comments[0]->approved, User::count(), News::find(4)->relatedClass->list]);`,
  );
  const login = { host: db.host, port: db.port, database: db.name, username: db.user, password: db.password };
  const { stdout } = await run('php', [dir.join('try.php')], { env: { ...process.env, LOGIN: JSON.stringify(login) } });
  expect(JSON.parse(stdout)).toEqual(['ada', ['string'], 'Kites', ['deltas'], [5], 'flies kites', true, 1, 'x']);
});

test('the command shows the difference, and replaces a file only with consent', async () => {
  using dir = tempDir();
  const args = ['models', samplePath('schema.sql'), '--style', 'ci3', '--out', dir.path];
  writeFileSync(dir.join('Tag_model.php'), '<?php // my own work\n');
  const refused = await runCli(args);
  expect(refused.code).toBe(2);
  expect(refused.stderr).toContain('-<?php // my own work');
  expect(existsSync(dir.join('Post_model.php'))).toBe(false);

  const agreed = await runCli([...args, '--yes']);
  expect(agreed.stderr).toContain('-<?php // my own work');
  expect(readFileSync(dir.join('Tag_model.php'), 'utf8')).toContain('class Tag_model extends CI_Model');
  expect(await runCli(args)).toMatchObject({ code: 0, stdout: '' });
});

test('a relationship dismissed in the diagram is left out of the models', async () => {
  await using host = testApp();
  using dir = tempDir();
  const path = samplePath('schema.sql');
  const guess = relationshipsOf(parseSchema(sampleSql()).schema).find(({ inferred }) => inferred)!;
  await host.call(saveNotes, { source: { kind: 'file', path }, changes: { dismissed: [guess.id] } });
  await runCli(['models', path, '--style', 'eloquent', '--out', dir.path, '--table', 'comments'], {
    home: host.dataDir,
  });
  expect(readFileSync(dir.join('Comment.php'), 'utf8').match(/function \w+/g)).toEqual(['function post']);
});

test('nothing is written when a file changed after its difference was shown', async () => {
  await using host = testApp();
  using dir = tempDir();
  writeFileSync(dir.join('B.php'), 'edited since');
  const files = [
    { path: 'A.php', content: 'new', replaces: null },
    { path: 'B.php', content: 'new', replaces: 'as it was shown' },
  ];
  await expect(host.call(saveModels, { dir: dir.path, files })).rejects.toMatchObject({ code: 'file-changed' });
  expect([existsSync(dir.join('A.php')), readFileSync(dir.join('B.php'), 'utf8')]).toEqual([false, 'edited since']);
});
