import { chromium } from '@playwright/test';
import { alternate, reportRatio } from '../support/bench';
import { chromiumOptions, startBrowserHost } from '../support/browser';
import { tempDir } from '../support/temp';

/** From starting the processes until the page has painted what `isReady` waits for. */
async function launch(address: () => Promise<string>, isReady: string) {
  const start = performance.now();
  // As `tablesmith open` does, the browser is started only once there is an address.
  const url = await address();
  const browser = await chromium.launch(chromiumOptions);
  const page = await browser.newPage();
  await page.goto(url, { waitUntil: 'commit' });
  await page.evaluate(`new Promise((done) => {
    const check = () => requestAnimationFrame(${isReady} ? done : check);
    check();
  })`);
  const ms = performance.now() - start;
  await browser.close();
  return ms;
}

async function launchApp() {
  using home = tempDir();
  let host: Awaited<ReturnType<typeof startBrowserHost>> | undefined;
  const address = async () => {
    host = await startBrowserHost(home.path);
    return host.url;
  };
  const ms = await launch(address, "document.body?.textContent.includes('No connections yet')");
  await host?.stop();
  return ms;
}

const blank = () => launch(async () => 'about:blank', 'true');
reportRatio('Launch to a usable window, against the browser on a blank page', await alternate(launchApp, blank, 7), 2);
