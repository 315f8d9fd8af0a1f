import { alternate, reportRatio, scaled } from '../support/bench';
import { startMariaDb } from '../support/mariadb';
import { timedMigrations } from '../support/timed-migrations';

const COUNT = scaled(200);

// The shared server is on a memory disk, where a schema change costs far less than on any server that keeps its data.
await using server = await startMariaDb({ onDisk: true });
using runs = await timedMigrations(COUNT, server.url);

for (const [how, ours] of [
  ['in the running app', runs.inApp],
  ['by tablesmith migrate up', runs.commandLine],
] as const) {
  const name = `${COUNT} migrations ${how}, server on disk, against the same SQL piped to mariadb`;
  reportRatio(name, await alternate(ours, runs.client), 1.5);
}
