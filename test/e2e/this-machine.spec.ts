import { join } from 'node:path';
import { pretendRunning, programSaying } from '../support/programs';
import { queryTab } from '../support/query';
import { expect, test } from '../support/window';

test('connect to the server that is running, choose a PHP, and be asked before leaving work', async ({
  app,
  db,
  page,
}) => {
  test.skip(db.host !== '127.0.0.1', 'the server is on another machine');
  pretendRunning(app.home, [['/Applications/MAMP/Library/bin/mysqld', `--port=${db.port}`]], [db.port]);
  await app.open();
  const offer = page.getByRole('button', { name: `MAMP on port ${db.port}` });
  await expect(offer).toBeVisible();
  await app.screenshot('local-servers');
  await offer.click();
  await page.getByRole('dialog').getByLabel('Password', { exact: true }).fill(db.password);
  await page.keyboard.press('Enter');
  await expect(app.treeItem('MAMP')).toHaveAttribute('aria-selected', 'true');

  const query = queryTab(app);
  await query.open();
  for (const [sql, sign] of [
    ['DO SLEEP(60)', app.tab.getByRole('button', { name: 'Cancel' })],
    ['BEGIN', page.getByText('Transaction open')],
  ] as const) {
    await query.run(sql);
    await expect(sign).toBeVisible();
    const asked = page.waitForEvent('dialog');
    await page.close({ runBeforeUnload: true });
    expect((await asked).type()).toBe('beforeunload');
    await (await asked).dismiss();
    if (sql !== 'BEGIN') await sign.click();
  }

  await app.command('Choose programs');
  await page.getByRole('button', { name: 'Choose another PHP' }).click();
  await app.pickPath(programSaying(join(app.home, 'perl'), 'This is perl 5'));
  await expect(app.tab.getByRole('alert')).toContainText('is another program');
  await page.getByRole('button', { name: 'Choose another PHP' }).click();
  await app.pickPath(programSaying(join(app.home, 'php7.4'), 'PHP 7.4.33 (cli)'));
  await expect(page.getByRole('radio', { name: 'PHP 7.4' })).toBeChecked();
  await app.screenshot('settings-programs');
  await app.expectAccessible();
});
