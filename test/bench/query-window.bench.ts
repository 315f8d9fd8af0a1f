import { chromium } from '@playwright/test';
import { alternate, median, report, reportRatio, scaled } from '../support/bench';
import { chromiumOptions } from '../support/browser';
import { scratchDatabase } from '../support/mariadb';
import { queryTab } from '../support/query';
import { tempDir } from '../support/temp';
import { longestTask } from '../support/trace';
import { AppWindow, expect as hastyExpect } from '../support/window';

const expect = hastyExpect.configure({ timeout: 30_000 });
const TABLES = scaled(10_000);
const WORDS = ['customer', 'order', 'invoice', 'product', 'stock', 'ledger', 'session', 'audit'];

await using db = await scratchDatabase();
using home = tempDir();
for (let from = 0; from < TABLES; from += 500) {
  const names = Array.from(
    { length: Math.min(500, TABLES - from) },
    (_, step) => `${WORDS[step % 8]}_${WORDS[(step >> 3) % 8]}_${from + step}`,
  );
  await db.run(
    names.map((name) => `CREATE TABLE ${name} (id INT PRIMARY KEY, name VARCHAR(40)) ENGINE = MEMORY`).join(';'),
  );
}

const browser = await chromium.launch(chromiumOptions);
const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
const app = new AppWindow(page, home.path);
const query = queryTab(app);

/**
 * From a key going down to the end of a frame, timed in the page: the frame after the last change inside `selector`
 * or, with `text`, after the first change that shows that text there.
 */
async function keyToPaint(key: string, selector: string, text?: string) {
  const painted = await page.evaluateHandle(
    ([selector, text]) => {
      let [start, end] = [0, 0];
      const afterFrame = () =>
        requestAnimationFrame(() =>
          setTimeout(() => {
            end = performance.now();
          }),
        );
      const onKey = (event: Event) => {
        start = event.timeStamp;
        if (!text) afterFrame();
      };
      const root = document.querySelector(selector)!;
      const observer = new MutationObserver(() => {
        if (text && !root.textContent.includes(text)) return;
        afterFrame();
        if (text) observer.disconnect();
      });
      addEventListener('keydown', onKey, { capture: true });
      observer.observe(root, { subtree: true, childList: true, characterData: true });
      return async () => {
        while (!end || performance.now() - end < 250) await new Promise((resolve) => setTimeout(resolve, 100));
        removeEventListener('keydown', onKey, { capture: true });
        observer.disconnect();
        return end - start;
      };
    },
    [selector, text] as const,
  );
  await page.keyboard.press(key);
  return painted.evaluate((settled) => settled());
}

let runs = 0;
async function firstPaint(limit: string) {
  runs++;
  await query.write(`SELECT CONCAT('run-', ${runs}) AS run, seq, MD5(seq) AS hash, CONCAT('customer', seq, '@example.com') AS email, seq / 100 AS amount,
    '2020-01-01' + INTERVAL seq MINUTE AS sold_at FROM seq_1_to_10000000 ${limit}`);
  await page.waitForTimeout(400);
  return keyToPaint('ControlOrMeta+Enter', '[data-active-tab]', `run-${runs}`);
}

async function reportKeystrokes(name: string, keys: string, selector: string) {
  const times: number[] = [];
  for (const key of keys) times.push(await keyToPaint(key, selector));
  await expect(page.locator(selector)).toContainText('customer_invoice_16');
  await expect(page.locator(selector)).not.toContainText('customer_order');
  report(
    `${name}, slowest keystroke with ${TABLES.toLocaleString('en')} tables`,
    Math.max(...times),
    50,
    'ms',
    `median ${Math.round(median(times))} ms of ${times.length}`,
  );
}

try {
  await app.openOn(db);
  await query.open();
  await firstPaint('LIMIT 200');
  reportRatio(
    'First rows of a ten-million-row SELECT painted, against LIMIT 200',
    await alternate(
      () => firstPaint(''),
      () => firstPaint('LIMIT 200'),
      7,
    ),
    2,
  );

  await firstPaint('');
  await query.cell(3, 2).hover();
  const scrolling = await longestTask(page, async () => {
    for (let turn = 0; turn < 120; turn++) await page.mouse.wheel(0, 600);
  });
  await expect(app.tab.getByText(/^First [3-9],\d{3} rows/)).toBeVisible();
  report(
    'Scrolling a streamed result while more is fetched, longest task',
    scrolling.ms,
    50,
    'ms',
    `${Math.round(scrolling.cpuMs)} ms of CPU`,
  );

  await query.write('SELECT * FROM ');
  await page.keyboard.type('c');
  await expect(page.locator('.suggest-widget .monaco-list-row').first()).toContainText('customer');
  await reportKeystrokes('Completion', 'ustomer_invoice_1', '.suggest-widget .monaco-list-rows');

  const filter = page.getByRole('textbox', { name: 'Filter the explorer' });
  await filter.focus();
  await reportKeystrokes('Explorer filter', 'customer_invoice_1', '[role=tree]');
} finally {
  await browser.close();
  await app.stop();
}
