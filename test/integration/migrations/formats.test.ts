import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { MigrationFormat } from '@shared/codegen/migrations/settings';
import { writeMigration } from '@shared/codegen/migrations/write';
import { phpCommentText, phpString } from '@shared/codegen/php';
import { loadSchema } from '@shared/contract/catalog';
import { rehearseMigrations } from '@shared/contract/migrations';
import { EMPTY_SCHEMA } from '@shared/schema/model';
import { parseSchema } from '@shared/schema/parse';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { scratchDatabase, serverIs, testServerUrl } from '../../support/mariadb';
import { awkwardBefore, awkwardChanges, awkwardRenames } from '../../support/migration-schemas';
import { randomPair } from '../../support/random-schemas';
import { tempDir } from '../../support/temp';

const prefix = 'app_';
const now = new Date();
const host = testApp();
const plans: Record<string, any> = {};
let connectionId: string;

beforeAll(async () => {
  await using db = await scratchDatabase();
  connectionId = host.connect(testServerUrl());
  const read = async () =>
    (await host.call(loadSchema, { source: { kind: 'database', connectionId, database: db.name } })).schema;
  await db.run(awkwardBefore(prefix));
  const before = await read();
  await db.run(awkwardChanges(prefix));
  const after = await read();
  plans.create = { before: EMPTY_SCHEMA, after: before, renames: [] };
  plans.change = { before, after, renames: awkwardRenames(prefix) };
  plans.cycle = { before: EMPTY_SCHEMA, after, renames: [] };
});
afterAll(() => host[Symbol.asyncDispose]());

function written(format: MigrationFormat, which: string) {
  const request = { plan: plans[which], settings: { format, prefix } };
  return { ...request, migrations: writeMigration({ ...request, split: which === 'cycle', now }).migrations };
}

const rehearse = (request: ReturnType<typeof written>) =>
  host.call(rehearseMigrations, { ...request, scratchConnectionId: connectionId });

describe.for(MigrationFormat.options)('%s', (format) => {
  test.for(['create', 'change', 'cycle'])('is read back to the same schema, up and down: %s', async (which) => {
    expect(await rehearse(written(format, which))).toMatchObject({ verdict: 'passed' });
  });

  if (format === 'sql') return;
  test('passes php -l', () => {
    using dir = tempDir();
    for (const which of ['create', 'change']) {
      writeFileSync(dir.join('migration.php'), written(format, which).migrations[0]!.files[0]!.text);
      expect(execFileSync('php', ['-n', '-l', dir.join('migration.php')], { encoding: 'utf8' })).toMatch(
        /^No syntax errors/,
      );
    }
  });
});

test.for([
  ['ci4', "'constraint' => 40", "'constraint' => 41"],
  ['sql', 'varchar(40)', 'varchar(41)'],
] as const)('a wrong down in a %s file fails the rehearsal', async ([format, right, wrong]) => {
  const request = written(format, 'change');
  const file = request.migrations[0]!.files.at(-1)!;
  file.text = file.text.replace(right, wrong);
  expect(await rehearse(request)).toMatchObject({
    verdict: 'failed',
    stage: 'compare-down',
    mismatches: [{ object: { name: 'app_author' }, actual: expect.stringContaining('varchar(41)') }],
  });
});

test('PHP reads any text back from our literals, and nothing escapes a comment', () => {
  const piece = fc.constantFrom('\\', "'", '"', '$a', '{$', '?>', '*/', '\n', '\r', '\0', '\x85', '\\u{41}', '😀', '1');
  const texts = fc.sample(fc.string({ unit: fc.oneof(piece, fc.string({ unit: 'binary', maxLength: 1 })) }), {
    seed: 5,
    numRuns: 500,
  });
  const lines = texts.map(
    (text) => `echo bin2hex(${phpString(text)}), "\\n"; /* ${phpCommentText(text)} */ // ${phpCommentText(text)}`,
  );
  const printed = execFileSync('php', ['-n'], { input: `<?php\n${lines.join('\n')}`, encoding: 'utf8' });
  expect(printed).toBe(texts.map((text) => `${Buffer.from(text).toString('hex')}\n`).join(''));
});

test.for([1, 2, 3, 4, 5, 6, 7, 8, 9])('random pair %i goes up and down as PHP', async (seed) => {
  const { statements, renames } = randomPair(seed, (await serverIs('mysql')) ? 'mysql' : 'mariadb');
  const [before, after] = statements.map((sql) => parseSchema(sql.join(';\n')).schema);
  const request = {
    plan: { before, after, renames },
    settings: { format: (['ci3', 'ci4', 'ee'] as const)[seed % 3] },
  };
  const { migrations } = writeMigration({ ...request, split: seed % 2 === 1, now });
  expect(await rehearse({ ...request, migrations })).toMatchObject({ verdict: 'passed' });
});
