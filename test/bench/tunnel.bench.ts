import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '@main/core/free-port';
import { testApp } from '../support/app';
import { alternate, milliseconds, reportRatio, scaled } from '../support/bench';
import { scratchDatabase } from '../support/mariadb';
import { startSshd } from '../support/sshd';

// The packaged app leaves out ssh2's native addon, so measure without it.
const require = createRequire(import.meta.url);
const addon = join(dirname(require.resolve('ssh2')), 'protocol/crypto/build/Release/sshcrypto.node');
require.cache[addon] = { exports: undefined, loaded: true };

const ROWS = scaled(1_000_000);

await using db = await scratchDatabase();
await db.run(`CREATE TABLE wide (id INT PRIMARY KEY, name VARCHAR(40), price DECIMAL(10, 2), seen DATETIME, note VARCHAR(200))
  SELECT seq AS id, MD5(seq) AS name, seq / 7 AS price, '2024-01-01' + INTERVAL seq SECOND AS seen, SHA2(seq, 256) AS note
  FROM seq_1_to_${ROWS}`);
await using sshd = await startSshd();
await using host = testApp();

const localPort = await freePort();
const forward = ['-N', '-L', `127.0.0.1:${localPort}:${db.host}:${db.port}`, '-p', String(sshd.port), sshd.host];
const options = [
  '-F',
  sshd.configFile,
  '-i',
  sshd.keyFile,
  '-o',
  'IdentityAgent=none',
  '-o',
  `UserKnownHostsFile="${sshd.knownHostsFile}"`,
];
const ssh = spawn('ssh', [...options, ...forward], { stdio: 'inherit' });

async function reader(profile: object, triesLeft = 50): Promise<() => Promise<number>> {
  const { connections } = host.app;
  const id = connections.addTransient({
    host: db.host,
    port: db.port,
    user: db.user,
    password: db.password,
    ...profile,
  });
  const link = await connections.link(id).catch((error) => (triesLeft > 0 ? sleep(200) : Promise.reject(error)));
  if (!link) return reader(profile, triesLeft - 1);
  const session = await link.openSession({ database: db.name });
  return () =>
    milliseconds(async () => {
      let rows = 0;
      await session.stream('SELECT * FROM wide', { onRow: () => void rows++ });
      if (rows !== ROWS) throw new Error(`Read ${rows} rows of ${ROWS}.`);
    });
}

try {
  const times = await alternate(await reader({ ssh: sshd.settings }), await reader({ port: localPort }), 7);
  reportRatio(`${ROWS} rows through our tunnel, against ssh -L`, times, 1.1);
} finally {
  ssh.kill();
  await once(ssh, 'exit');
}
