import { queryTab } from '../support/query';
import { expect, test } from '../support/window';

const EXTRA = Array.from({ length: 40 }, (_, at) => at);

test('a long, wide table is scrolled, walked, sized and edited', async ({ app, db, page }) => {
  await db.run(`CREATE TABLE wide (id INT PRIMARY KEY, name VARCHAR(20), size ENUM('s', 'm', 'l'), twice INT AS (id * 2),
      ${EXTRA.map((at) => `extra_${at} INT DEFAULT ${at}`).join()});
    INSERT INTO wide (id, name) VALUES ${Array.from({ length: 400 }, (_, at) => `(${at + 1}, 'row ${at + 1}')`).join()}`);
  await app.openOn(db);
  await app.treeItem('wide').dblclick();
  const grid = queryTab(app);
  const { cell, expectActive } = grid;
  const heading = (name: string) => app.tab.getByRole('columnheader', { name, exact: true });
  const widthOf = async (name: string) => (await heading(name).boundingBox())!.width;
  async function press(...keys: string[]) {
    for (const key of keys) await page.keyboard.press(key);
  }

  await test.step('the keys reach every corner, past a frozen column', async () => {
    await grid.menu(0, 0, 'Columns', 'Freeze up to this column');
    await cell(0, 1).click();
    await press('ControlOrMeta+End');
    await expectActive(399, 43);
    await expect(cell(399, 43)).toBeInViewport({ ratio: 0.9 });
    await expect(cell(399, 0)).toBeInViewport({ ratio: 0.9 });
    await expect(cell(399, 0)).toHaveText('400');
    await expect(cell(398, 42)).toHaveText('38');
    expect(await app.tab.getByRole('gridcell').count()).toBeLessThan(700);
    await app.screenshot('grid-corner');
    await press('Home', 'ArrowRight', 'Shift+ArrowUp');
    await expect(app.tab.locator('[role=gridcell][aria-selected=true]')).toHaveCount(2);
    await cell(398, 1).click({ trial: true, position: { x: 2, y: 5 } });
  });

  await test.step('typing goes on in its own cell while that is scrolled away', async () => {
    await grid.type('ab');
    await cell(395, 2).hover();
    await page.mouse.wheel(0, -20_000);
    await expect(cell(0, 1)).toHaveText('row 1');
    await grid.type('c');
    await press('Tab', 'm');
    await expect(cell(398, 2)).toBeInViewport({ ratio: 0.9 });
    await app.screenshot('grid-choices');
    await app.expectAccessible();
    // The computed column is passed over.
    await press('Tab', '7', 'Enter');
    await expectActive(398, 4);
    await press('ArrowDown', '8', 'Escape', 'Home', 'ArrowRight', 'F2', '!', 'Enter');
    // Opening a NULL and leaving it changes nothing.
    await press('ArrowRight', 'Enter', 'Enter');
    await grid.save();
    await expect
      .poll(async () =>
        (await db.rows('SELECT id, name, size, extra_0 FROM wide WHERE id > 397 ORDER BY id')).join(' '),
      )
      .toBe('398,row 398,,0 399,abc,m,7 400,row 400!,,0');
    await expect(page.getByRole('dialog')).toBeHidden();
  });

  await test.step('typing stays with its row when a refresh moves that, and pasted lines stay lines', async () => {
    await cell(396, 1).click();
    await grid.type('mo');
    await db.run('DELETE FROM wide WHERE id = 1');
    await press('F5');
    await expect(cell(395, 1).locator('input')).toBeFocused();
    await grid.type('ved');
    await cell(395, 1)
      .locator('input')
      .evaluate((field) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData('text/plain', ' a\nb');
        field.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
      });
    await db.run("INSERT INTO wide (id, name) VALUES (1, 'row 1')");
    await grid.save();
    await expect(page.getByRole('dialog')).toBeHidden();
    expect(await db.value('SELECT name FROM wide WHERE id = 397')).toBe('moved a\nb');
    await expect(cell(399, 0)).toHaveText('400');
    await expect(app.tab.getByRole('grid', { name: 'Rows' })).toBeFocused();
  });

  await test.step('a selection that is dragged past the edge scrolls', async () => {
    await cell(396, 1).hover();
    await page.mouse.down();
    await page.mouse.move((await cell(396, 1).boundingBox())!.x + 9, -600);
    await expect(cell(0, 1)).toHaveAttribute('aria-selected', 'true');
    await page.mouse.up();
    await press('ControlOrMeta+ArrowDown');
  });

  await test.step('headings sort and size by keyboard and by pointer', async () => {
    await cell(399, 1).click();
    await press('ControlOrMeta+ArrowUp', 'ArrowUp', 'Enter', 'Enter');
    await expect(heading('name')).toHaveAttribute('aria-sort', 'descending');
    await expect(cell(0, 1)).toHaveText('row 99');
    const fitted = await widthOf('name');
    await press('Alt+ArrowRight');
    await expect.poll(() => widthOf('name')).toBe(fitted + 12);
    const { x, y, width } = (await heading('name').boundingBox())!;
    await page.mouse.move(x + width - 3, y + 10);
    await page.mouse.down();
    await page.mouse.move(x + width + 97, y + 60, { steps: 3 });
    await page.mouse.up();
    await expect.poll(() => widthOf('name')).toBe(fitted + 112);
    await heading('name').dblclick({ position: { x: fitted + 109, y: 10 } });
    await expect.poll(() => widthOf('name')).toBe(fitted);
    await heading('size').click({ modifiers: ['Shift'] });
    await expect(heading('size')).toHaveAttribute('aria-sort', 'ascending');
    await expect(heading('name')).toHaveAttribute('aria-sort', 'descending');
    await app.screenshot('grid-sorted');
  });
});
