import type { Page } from '@playwright/test';

/** The window's longest main-thread task during `work`, from Chromium's own trace. */
export async function longestTask(page: Page, work: () => Promise<unknown>) {
  const browser = page.context().browser()!;
  await browser.startTracing(page, { categories: ['disabled-by-default-devtools.timeline'] });
  await work();
  const events: any[] = JSON.parse((await browser.stopTracing()).toString()).traceEvents;
  const mains = new Set(
    events.filter(({ args }) => args?.name === 'CrRendererMain').map(({ pid, tid }) => `${pid}:${tid}`),
  );
  const tasks = events.filter(({ name, dur, pid, tid }) => name === 'RunTask' && dur && mains.has(`${pid}:${tid}`));
  if (tasks.length === 0) throw new Error('The trace holds no tasks.');
  const longest = (field: string) => Math.max(...tasks.map((task) => task[field] ?? 0)) / 1000;
  return { ms: longest('dur'), cpuMs: longest('tdur') };
}
