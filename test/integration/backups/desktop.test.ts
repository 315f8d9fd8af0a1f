import { join } from 'node:path';
import { backupsIn } from '@main/backups/folder';
import { jobStore } from '@main/backups/job-store';
import { commandFor } from '@main/backups/schedulers/command';
import { unattendedSecrets } from '@main/connections/secrets/unattended-secrets';
import { packageRoot } from '@main/core/paths';
import { expect, test, vi } from 'vitest';
import { electronStandIn } from '../../support/electron-stand-in';
import { scratchDatabase } from '../../support/mariadb';
import { saveConnection } from '../../support/profiles';
import { tempDir } from '../../support/temp';

test("given a scheduler's arguments, the built desktop app backs up and ends without a window", async () => {
  await using db = await scratchDatabase();
  await db.run('CREATE TABLE post (id INT); INSERT INTO post VALUES (1)');
  using home = tempDir();
  const connectionId = await saveConnection(home.path, db.url, { name: 'Local' });
  const job = { id: 'abcdef012345', name: 'Shop', connectionId, databases: [db.name], dir: home.join('out') };
  await jobStore(home.path).update(() => [{ ...job, keep: 1, verify: false, schedule: null, secretsInFile: true }]);
  await unattendedSecrets(home.path).update(() => ({ [connectionId]: { password: db.password } }));

  const { electron, seen } = electronStandIn();
  vi.stubEnv('TABLESMITH_KEYRING', 'off');
  vi.doMock('electron', () => electron);
  process.argv = commandFor(job.id, home.path);
  await import(join(packageRoot, 'out/node/main.js'));
  await vi.waitUntil(() => seen.exitCode !== undefined, { timeout: 30_000 });
  expect([seen.exitCode, seen.windows, await backupsIn(job.dir)]).toMatchObject([0, [], [{ rows: 1 }]]);
});
