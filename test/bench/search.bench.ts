import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium, type Page } from '@playwright/test';
import { guessMapping, openSource, runSearch, snapshotStatus } from '@shared/contract/search';
import { testApp } from '../support/app';
import { alternate, median, milliseconds, peakMemoryMiB, report, reportRatio, scaled } from '../support/bench';
import { chromiumOptions, startBrowserHost } from '../support/browser';
import { scratchDatabase } from '../support/mariadb';
import { saveConnection } from '../support/profiles';
import { tempDir } from '../support/temp';
import { AppWindow } from '../support/window';

/** They are inserted a thousand at a time. */
const ROWS = Math.max(1, scaled(100)) * 1000;
const RANKERS = ['BM25', 'Super Search'];
const FRAME_MS = 16.7;
const MEMORY_BUDGET_MIB = 512;
const params = { relevance: 'title=5+summary=2+body=1', relevance_proximity: 'yes', relevance_multiplier: 'tier' };

/** Made-up words in Zipf's proportions, with real ones at known ranks and some that are not ASCII. */
function writer() {
  let seed = 1;
  const random = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  const letters = 'eeeeeetttttaaaaoooiiinnnssshhhrrrddllcuumwfgypbvk';
  const spell = () =>
    Array.from({ length: 3 + Math.floor(random() * 6) }, () => letters[Math.floor(random() * letters.length)]);
  const words = Array.from({ length: 30_000 }, () => spell().join(''));
  Object.assign(words, { 13: 'water', 400: 'lantern', 29000: 'quixotic', 300: 'café', 500: 'it’s' });
  const drawn = Array.from({ length: 1 << 20 }, () => words[Math.floor(words.length ** random()) - 1]);
  return (count: number) => Array.from({ length: count }, () => drawn[Math.floor(random() * drawn.length)]).join(' ');
}

await using db = await scratchDatabase();
await db.run(
  `CREATE TABLE entries (id INT PRIMARY KEY, title VARCHAR(200), summary TEXT, body TEXT, tier INT, status VARCHAR(10), entry_date INT)`,
);
const write = writer();
for (let first = 0; first < ROWS; first += 1000) {
  const row = (id: number) =>
    `(${id}, '${write(5)}', '${write(20)}', '${write(210)}', ${1 + (id % 3)}, 'open', ${1.5e9 + ((id * 7919) % 1e8)})`;
  await db.run(`INSERT INTO entries VALUES ${Array.from({ length: 1000 }, (_, at) => row(first + at + 1)).join()}`);
}

// So that every query finds something at any scale.
await db.run("UPDATE entries SET body = CONCAT(body, ' quixotic water lantern') WHERE id = 1");

async function measureQueries() {
  await using host = testApp();
  const where = { connectionId: host.connect(db.url), database: db.name };
  const source = {
    kind: 'table',
    ...where,
    mapping: (await host.call(guessMapping, { ...where, table: 'entries' })).guess,
  } as const;
  let now = 1.7e9;
  const queries = [
    { name: 'a rare word', words: ['quixotic'], before: 1.5 },
    { name: 'a middling word', words: ['lantern'], before: 1.5 },
    { name: 'a word in most rows', words: ['water'], before: 4 },
    { name: 'two words with proximity', words: ['lantern', 'water'], before: 1.5 },
    { name: 'a phrase', words: ['water lantern'], before: 1.5 },
  ];
  // BM25 has no phrases.
  const bm25Queries = queries.slice(0, -1).map((query) => ({ ...query, name: `BM25, ${query.name}`, bm25: true }));
  const all: ((typeof queries)[number] & { bm25?: boolean })[] = [...queries, ...bm25Queries];
  const totals = new Map<string, number>();
  async function compare({ name, words, bm25 }: (typeof all)[number], method: string, runs: number) {
    const like = words.map(
      (word) => `(${['title', 'summary', 'body'].map((column) => `${column} LIKE '%${word}%'`).join(' OR ')})`,
    );
    let matches = 0;
    const baseline = () =>
      milliseconds(async () => {
        matches = Number(
          await db.value(
            `SELECT COUNT(*) FROM entries WHERE (${like.join(bm25 ? ' OR ' : ' AND ')}) AND status = 'open'`,
          ),
        );
      });
    const search = {
      query: `keywords=${words.map((word) => `"${word}"`).join('+')}`,
      params: bm25 ? { ranker: 'bm25' } : params,
    };
    const ours = () =>
      milliseconds(async () => {
        // Another second each time, so that nothing counted before is used again.
        const page = await host.call(runSearch, { source, search, now: now++, shown: 20 });
        // LIKE finds more than BM25 does, inside words, so the server's count is what the index must agree with.
        if (!totals.has(name)) totals.set(name, page.total);
        const expected = bm25 ? totals.get(name) : matches;
        if (page.method !== method || page.total !== expected || page.total === 0)
          throw new Error(`${page.total} rows by ${page.method}, not ${expected}.`);
      });
    return { ...(await alternate(ours, baseline, runs)), matches: totals.get(name) };
  }

  await host.call(runSearch, { source, search: { query: 'include_entry_ids=1', params } });
  const delay = monitorEventLoopDelay({ resolution: 2 });
  delay.enable();
  for (const query of all) {
    const times = await compare(query, 'server', 3);
    reportRatio(`Search before the snapshot, ${query.name} (${times.matches} matches)`, times, query.before);
  }
  const loading = await milliseconds(async () => {
    await host.call(openSource, { source });
    while ((await host.call(snapshotStatus, { source })).state !== 'ready') await sleep(50);
  });
  const { bytes } = await host.call(snapshotStatus, { source });
  const snapshot = `the snapshot and index took ${(loading / 1000).toFixed(1)} s and about ${Math.round(bytes / 2 ** 20)} MiB`;
  report('Search: longest pause of the main process', delay.max / 1e6, 50, 'ms', snapshot);
  for (const query of all) reportRatio(`Search with the index, ${query.name}`, await compare(query, 'index', 3), 0.1);
}

/**
 * Each move is timed until the list shows the new scores, laid out. It is `corrected` if the leading rows
 * are not the same after the pause.
 */
function moveSlider(page: Page, moves: number, pauseMs: number): Promise<{ ms: number; corrected: boolean }[]> {
  return page.evaluate(`(async () => {
    const slider = document.querySelector('[data-active-tab] input[type=range]');
    const list = document.querySelector('[data-active-tab] ol');
    const leading = () => [...list.children].slice(0, 5).map((row) => row.textContent).join();
    const moves = [];
    for (let step = 0; step < ${moves}; step++) {
      // BM25 levels off, so a move may change only the decimals that are in a score's tooltip.
      const changed = new Promise((resolve, reject) => {
        const watcher = new MutationObserver(() => resolve(watcher.disconnect()));
        watcher.observe(list, { subtree: true, attributeFilter: ['title'], characterData: true, childList: true });
        setTimeout(reject, 20000, new Error('A slider move changed no score.'));
      });
      const start = performance.now();
      Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set.call(slider, 6 + (step % 20) / 2);
      slider.dispatchEvent(new Event('input', { bubbles: true }));
      await changed;
      list.offsetHeight;
      const ms = performance.now() - start;
      const drawn = leading();
      await new Promise((resolve) => setTimeout(resolve, ${pauseMs}));
      moves.push({ ms, corrected: leading() !== drawn });
    }
    return moves;
  })()`);
}

async function timeSlider(page: Page, label: string) {
  await db.run("TRUNCATE mysql.general_log; SET GLOBAL log_output = 'TABLE', general_log = 1");
  const moves = await moveSlider(page, 40, 60);
  // Long enough for the worker to have confirmed each page.
  const rested = await moveSlider(page, 20, 500);
  const scoring = await db.value("SELECT COUNT(*) FROM mysql.general_log WHERE argument LIKE CONCAT('%REG', 'EXP%')");
  await db.run('SET GLOBAL general_log = 0');
  report(`Search: scoring queries sent by 60 slider moves, ${label}`, Number(scoring), 0, 'queries');
  const corrections = rested.filter(({ corrected }) => corrected).length;
  report(`Search: pages of 20 slider moves that the worker corrected, ${label}`, corrections, 0, 'pages');
  return moves.map(({ ms }) => ms);
}

async function inWindow(table: string, ready: RegExp, work: (app: AppWindow, pid: number) => Promise<void>) {
  using home = tempDir();
  await saveConnection(home.path, db.url, { name: 'Local' });
  await using host = await startBrowserHost(home.path);
  await using browser = await chromium.launch(chromiumOptions);
  const app = new AppWindow(await browser.newPage({ viewport: { width: 1280, height: 720 } }), home.path);
  app.page.setDefaultTimeout(120_000);
  await app.page.goto(host.url);
  await app.connect('Local', db.password);
  await app.objectAction(table, 'Search playground');
  await app.tab.getByRole('button', { name: 'Start searching' }).click();
  await app.tab.getByText(ready).waitFor();
  await work(app, host.pid);
}

async function searchFor(app: AppWindow, words: string, ranker: string) {
  await app.tab.getByRole('combobox', { name: 'Query' }).fill('');
  await app.tab.locator('ol mark').first().waitFor({ state: 'detached' });
  // The bar's suggestions lie over the choice.
  await app.tab.getByRole('radiogroup', { name: 'Ranker' }).getByText(ranker).dispatchEvent('click');
  await app.tab.getByRole('combobox', { name: 'Query' }).fill(`keywords=${words}`);
  await app.tab.locator('ol[aria-busy=false] mark', { hasText: words }).first().waitFor();
  return app.tab.getByText(/^[\d,]+ matches$/).innerText();
}

await measureQueries();

await inWindow('entries', /rows, read/, async (app) => {
  for (const ranker of RANKERS) {
    const matches = await searchFor(app, 'water', ranker);
    const times = await timeSlider(app.page, `${ranker} with a snapshot`);
    report(
      `Search: a slider move in the window, ${ranker} (${matches})`,
      median(times),
      FRAME_MS,
      'ms',
      `the slowest of 40 took ${Math.round(Math.max(...times))} ms`,
    );
  }
});

// Shorter texts, so that the table is made quickly. Counting on the server holds no text, whatever its length.
await db.run(`CREATE TABLE million LIKE entries; INSERT INTO million
  SELECT seq * ${ROWS} + id, title, summary, CONCAT(IF(id % 5, 'water ', ''), LEFT(body, 100)), tier, status, entry_date FROM seq_0_to_9 STRAIGHT_JOIN entries`);
for (const ranker of RANKERS) {
  await inWindow('million', ROWS * 10 > 500_000 ? /Counting on the server/ : /rows, read/, async (app, pid) => {
    await searchFor(app, 'lantern', ranker);
    const matches = await searchFor(app, 'water', ranker);
    const times = await timeSlider(app.page, `${ranker} counting on the server`);
    report(
      `Search: peak memory of the app at ${ROWS * 10} rows, ${ranker}`,
      peakMemoryMiB(pid),
      MEMORY_BUDGET_MIB,
      'MiB',
      `${matches}; a slider move took ${Math.round(median(times))} ms`,
    );
  });
}
