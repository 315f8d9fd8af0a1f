import { alternate, report, reportRatio } from '../support/bench';
import { blog, farBlog } from '../support/far-work';
import { testServerUrl } from '../support/mariadb';
import { startSlowLink } from '../support/slow-link';
import { timedMigrations } from '../support/timed-migrations';

async function migrating() {
  await using far = await startSlowLink(testServerUrl());
  using runs = await timedMigrations(13, testServerUrl(), far.through);
  for (const [how, ours] of [
    ['in the running app', runs.inApp],
    ['by tablesmith migrate up', runs.commandLine],
  ] as const) {
    const name = `13 migrations ${how}, 80 ms away, against the same SQL piped to mariadb`;
    reportRatio(name, await alternate(ours, runs.client), 1.2);
  }
}

async function counting() {
  await using far = await farBlog();
  report('Opening a table', await far.open('post'), 3, 'round trips');
  for (const [change, goal] of [
    ['a wider column', blog('title VARCHAR(200) NOT NULL')],
    ['a unique index that the first rows do not fit', blog('title VARCHAR(100) NOT NULL, UNIQUE KEY (title)')],
  ] as const) {
    report(`Rehearsing ${change} on the database's own server`, await far.rehearse(goal), 25, 'round trips');
  }
}

await migrating();
await counting();
