import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '../support/window';

test('a procedure is stepped through, an endless loop is stopped, and a crash leaves nothing', async ({
  app,
  db,
  page,
}) => {
  await db.run(`CREATE TABLE stock (id INT PRIMARY KEY, qty INT NOT NULL);
INSERT INTO stock VALUES (1, 5);
CREATE TRIGGER no_debt BEFORE UPDATE ON stock FOR EACH ROW BEGIN
  IF NEW.qty < 0 THEN
    SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'No stock';
  END IF;
END;
CREATE PROCEDURE drain(IN amount INT, OUT rounds INT) BEGIN
  DECLARE EXIT HANDLER FOR SQLEXCEPTION SELECT qty FROM stock;
  SET rounds = 0;
  -- Until the trigger objects.
  LOOP
    UPDATE stock SET qty = qty - amount WHERE id = 1;
    SET rounds = rounds + 1;
  END LOOP;
END`);
  await app.openOn(db, { scratchServer: 'own', id: 'own' });
  await page.getByRole('textbox', { name: 'Filter the explorer' }).fill('drain');
  await app.objectAction('drain', 'Debug…');
  const button = (name: string) => app.tab.getByRole('button', { name, exact: true });
  const current = app.tab.locator('[aria-current="step"]');
  const variables = app.tab.getByRole('table', { name: 'Variables' });
  await button('Breakpoint on line 7').click();
  await app.tab.getByRole('textbox', { name: 'amount' }).fill('2');
  await app.screenshot('debugger-call');
  await button('Start').click();
  await expect(current).toContainText('UPDATE stock');
  await app.tab.getByLabel('Continue until').fill('rounds = 1');
  await page.keyboard.press('Enter');
  await page.keyboard.press('F8');
  await expect(variables).toContainText('rounds1');
  await page.keyboard.press('F6');
  await expect(app.tab.getByRole('navigation', { name: 'Call stack' })).toHaveText('no_debt, line 2drain, line 7');
  await expect(variables).toContainText('OLD.qty3NEW.qty1');
  await button('Step out').click();
  await expect(current).toContainText('SET rounds = rounds + 1');
  await button('Continue').click();
  await page.keyboard.press('F10');
  await expect(app.tab.getByRole('alert')).toContainText('This handler caught: No stock (1644)');
  await app.screenshot('debugger');
  await app.expectAccessible();
  await button('Step back').click();
  await expect(current).toContainText('SIGNAL');
  await expect(app.tab.getByRole('table', { name: 'Returned' })).toContainText('rounds2');
  expect(await db.value('SELECT qty FROM stock')).toBe(5);

  let scratch = '';
  async function isLooping() {
    scratch = JSON.parse(readFileSync(join(app.home, 'scratch-databases.json'), 'utf8')).data[0]?.name ?? '';
    const sql = "SELECT 1 FROM information_schema.PROCESSLIST WHERE DB = ? AND INFO LIKE 'UPDATE stock%'";
    return (await db.rows(sql, [scratch])).length > 0;
  }
  async function startEndless(limit: string) {
    await app.tab.getByRole('tab', { name: 'Call' }).click();
    await app.tab.getByRole('textbox', { name: 'amount' }).fill('0');
    await app.tab.getByLabel('Stop after').selectOption(limit);
    await button('Start again').click();
    await expect.poll(isLooping, { intervals: [10] }).toBe(true);
  }
  await startEndless('30 seconds');
  await button('Stop').click();
  await expect(app.tab).toContainText('It was stopped by the user on line');

  await startEndless('2 seconds');
  await app.crashAndReopen();
  await expect.poll(() => db.value('SELECT IS_USED_LOCK(?)', [scratch]), { intervals: [100] }).toBeNull();
  // The restored tab asks for the password.
  await page
    .getByRole('dialog')
    .getByLabel(/password/i)
    .first()
    .fill(db.password);
  await page.keyboard.press('Enter');
  await expect(button('Breakpoint on line 7')).toHaveAttribute('aria-pressed', 'true');
  await expect.poll(() => db.rows('SHOW DATABASES LIKE ?', [scratch])).toEqual([]);
});
