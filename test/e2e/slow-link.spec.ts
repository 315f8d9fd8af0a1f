import { queryTab } from '../support/query';
import { startSlowLink } from '../support/slow-link';
import { expect, test } from '../support/window';

test('the window has the rows of a table after three round trips', async ({ app, db }) => {
  await db.run(`CREATE TABLE maker (id INT PRIMARY KEY);
    CREATE TABLE item (id INT PRIMARY KEY, maker_id INT, seen TIMESTAMP NULL, FOREIGN KEY (maker_id) REFERENCES maker (id));
    INSERT INTO item (id) VALUES (7)`);
  await using far = await startSlowLink(db.url);
  await app.openOn({ ...db, url: far.through(db.url) });
  await expect(app.treeItem('item')).toBeVisible();

  const trips = await far.count(async () => {
    await app.treeItem('item').dblclick();
    await expect(queryTab(app).cell(0, 0)).toHaveText('7');
    await far.quiet();
  });

  // The fourth is the connection's reset, which nobody waits for.
  expect(trips).toBe(3 + 1);
});
