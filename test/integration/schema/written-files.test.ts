import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { loadSchema } from '@shared/contract/catalog';
import { listDifferences } from '@shared/schema/checklist';
import { ResolvedPlan } from '@shared/schema/plan';
import { expect, test } from 'vitest';
import { serverIs } from '../../support/mariadb';
import { liveSchema } from '../../support/schemas';
import { tempDir } from '../../support/temp';
import { PARENT, writtenFile } from '../../support/written-files';

const FILES = Number(process.env.TABLESMITH_WRITTEN_FILES ?? 50);
const FIRST_SEED = Number(process.env.TABLESMITH_FIRST_SEED ?? 0);
/** Their names differ, so this many share one database and one comparison. */
const TOGETHER = 50;
const onMySql = await serverIs('mysql');

const batches = Array.from({ length: Math.ceil(FILES / TOGETHER) }, (_, at) => FIRST_SEED + at * TOGETHER);

test.for(batches)(
  'hand-written files from seed %i equal the database that they made, and their twins do not',
  { timeout: 300_000 },
  async (first) => {
    using dir = tempDir();
    await using live = await liveSchema();
    const { db, host, target } = live;
    const files = Array.from({ length: TOGETHER }, (_, at) => writtenFile(first + at, onMySql));
    const script = (version: 'text' | 'twin') => PARENT + files.map((file) => file[version]).join('\n');
    // People's clients differ in their character set, and in whether they strip comments.
    const habits = (first / TOGETHER) % 2 === 0 ? [] : ['--comments', '--default-character-set=utf8'];
    const { stderr } = spawnSync('mariadb', [...db.client.args, ...habits, '--force', db.name], {
      env: db.client.env,
      input: script('text'),
    });
    expect(String(stderr)).toBe('');
    const before = (await live.load()).schema;

    async function differing(version: 'text' | 'twin') {
      const path = dir.join(`${version}.sql`);
      writeFileSync(path, script(version));
      const against = { kind: 'database', ...target } as const;
      const { schema: after, warnings } = await host.call(loadSchema, {
        source: { kind: 'file', path, against, scratchConnectionId: target.connectionId },
      });
      const differences = listDifferences(ResolvedPlan.of({ before, after, renames: [] }));
      const of = (seed: number) =>
        differences.filter(({ object }) => object.name.slice(1) === String(seed)).map(({ summary }) => summary);
      return { warnings, differences, of };
    }

    const own = await differing('text');
    expect
      .soft(files.filter(({ seed }) => own.of(seed).length > 0).map(({ seed, text }) => `${own.of(seed)}\n${text}`))
      .toEqual([]);
    expect.soft(own.differences.length).toBe(0);
    expect.soft(own.warnings).toEqual([]);
    const twins = await differing('twin');
    expect
      .soft(files.filter(({ seed }) => twins.of(seed).length === 0).map(({ text, twin }) => `${text}\nis not\n${twin}`))
      .toEqual([]);
  },
);
