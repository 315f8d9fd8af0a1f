import { writeFileSync } from 'node:fs';
import { chromium, type Page } from '@playwright/test';
import { report } from '../support/bench';
import { chromiumOptions } from '../support/browser';
import { tempDir } from '../support/temp';
import { longestTask } from '../support/trace';
import { AppWindow } from '../support/window';

const TABLES = 500;

/** Twelve columns a table: every third points at one hub, and each at two tables before it, one of them by convention. */
function schemaSql() {
  return Array.from({ length: TABLES }, (_, n) => {
    const [near, far] = [Math.max(0, n - 1 - (n % 4)), ((n * 7919) % 499) % Math.max(n, 1)];
    const plain = Array.from({ length: 8 }, (_, column) => `field_${column} varchar(80)`);
    return `CREATE TABLE part${n}x (id int PRIMARY KEY, near_id int, part${far}x_id int, ${n % 3 ? 'spare' : 'owner_part0x_id'} int,
      ${plain.join(', ')}, FOREIGN KEY (near_id) REFERENCES part${near}x (id));`;
  }).join('\n');
}

async function longestTaskPanning(page: Page) {
  await page.waitForTimeout(500);
  const scene = page.locator('[role=application] svg > g');
  const before = await scene.getAttribute('transform');
  const longest = await longestTask(page, async () => {
    for (const [dx, dy] of [
      [-300, 0],
      [-300, 0],
      [0, -250],
      [0, -250],
      [300, 200],
      [300, 200],
    ] as const) {
      await page.mouse.move(660, 400);
      await page.mouse.down({ button: 'middle' });
      await page.mouse.move(660 + dx, 400 + dy, { steps: 15 });
      await page.mouse.up({ button: 'middle' });
    }
  });
  if ((await scene.getAttribute('transform')) === before) throw new Error('The diagram did not pan.');
  return { ...longest, drawn: await page.locator('[data-table]').count() };
}

using home = tempDir();
writeFileSync(home.join('large.sql'), schemaSql());
const browser = await chromium.launch(chromiumOptions);
const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
const app = new AppWindow(page, home.path);
try {
  await app.open();
  await app.command('Diagram of a .sql file');
  await app.pickPath(home.join('large.sql'));
  await page
    .locator('[data-table]')
    .nth(TABLES - 1)
    .waitFor();

  const measure = async (view: string) => {
    await app.screenshot(`diagram-${view.replaceAll(' ', '-')}`);
    const { ms, cpuMs, drawn } = await longestTaskPanning(page);
    report(
      `Longest task panning ${TABLES} tables, ${view}`,
      ms,
      50,
      'ms',
      `${cpuMs.toFixed(0)} ms of CPU; ${drawn} tables drawn at the end`,
    );
  };
  await measure('all in view');
  await page.getByRole('button', { name: 'Fit to the window' }).click();
  // The first zoom that draws columns is the one with the most on screen.
  while (await page.locator('[data-far]').count()) await page.getByRole('button', { name: 'Zoom in' }).click();
  await measure('with their columns');
} finally {
  await app.stop();
  await browser.close();
}
