import { readFileSync } from 'node:fs';
import { samplePath } from '@main/core/paths';
import { checkHistory, runMigrations } from '@shared/contract/projects';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { scratchDatabase } from '../../support/mariadb';
import { serverText } from '../../support/schemas';

test("the sample project's migrations build the sample schema exactly, with no warning, and undo it", async () => {
  await using host = testApp();
  await using expected = await scratchDatabase();
  await using db = await scratchDatabase();
  await expected.run(readFileSync(samplePath('schema.sql'), 'utf8'));
  const [dir, connectionId] = [samplePath('project'), host.connect(db.url)];

  const report = await host.call(runMigrations, {
    dir,
    target: { connectionId, database: db.name },
    command: { action: 'up' },
    mode: 'run',
  });
  await db.run('DROP TABLE migrations');

  expect([...report.warnings, ...report.steps.flatMap(({ warnings }) => warnings)]).toEqual([]);
  // MySQL keeps the semicolon after a trigger that was sent among other statements.
  expect(await serverText(db)).toEqual((await serverText(expected)).replace(/;$/gm, ''));
  expect(await host.call(checkHistory, { dir, scratchConnectionId: connectionId })).toEqual({ files: 8, findings: [] });
});
