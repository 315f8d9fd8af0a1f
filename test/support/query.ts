import { expect, type Page } from '@playwright/test';
import type { AppWindow } from './window';

/** A query tab or a table tab, as a user works it. */
export function queryTab(app: AppWindow) {
  const page: Page = app.page;
  const cell = (row: number, column: number | 'row') =>
    app.tab.locator(`[aria-rowindex="${row + 2}"] > [aria-colindex="${column === 'row' ? 1 : column + 2}"]`);
  const editor = () => app.tab.locator('.monaco-editor').first();

  async function write(sql: string) {
    await editor().click();
    await page.keyboard.press('ControlOrMeta+A');
    await page.keyboard.press('Delete');
    await page.keyboard.insertText(sql);
    await page.keyboard.press('Escape');
  }

  /** A result shows a moment before its run ends, and until then the tab refuses another. */
  const idle = () => app.tab.getByRole('button', { name: 'Run', exact: true }).waitFor();

  return {
    cell,
    editor,
    write,
    async expectActive(row: number, column: number | 'row') {
      await expect(cell(row, column)).toHaveId(/./);
      const grid = app.tab.getByRole('grid', { name: 'Rows' });
      await expect(grid).toHaveAttribute('aria-activedescendant', (await cell(row, column).getAttribute('id'))!);
      await expect(grid).toBeFocused();
    },
    /** Key by key, with a pause before each new line that is long enough for suggestions to open. */
    async type(text: string) {
      for (const key of text) {
        if (key === '\n') await page.waitForTimeout(200);
        await page.keyboard.type(key, { delay: 10 });
      }
    },
    async pressWhenIdle(keys: string) {
      await idle();
      await page.keyboard.press(keys);
    },
    async open() {
      await page.keyboard.press('Alt+Q');
      await editor().waitFor();
      await page.getByText(/^Time zone/).waitFor();
    },
    /** Replaces the editor's text and runs all of it. */
    async run(sql: string) {
      await write(sql);
      await idle();
      await app.tab.getByRole('button', { name: 'Run the whole script' }).click();
    },
    async edit(row: number, column: number, text: string) {
      await cell(row, column).dblclick();
      await cell(row, column).locator('input').fill(text);
      await page.keyboard.press('Enter');
    },
    /** Types over a cell key by key, pausing before Enter. */
    async typeInto(row: number, column: number, text: string) {
      await cell(row, column).click();
      await page.keyboard.type(text, { delay: 20 });
      await page.waitForTimeout(100);
      await page.keyboard.press('Enter');
    },
    async menu(row: number, column: number, ...path: string[]) {
      await cell(row, column).click({ button: 'right' });
      for (const name of path) await page.getByRole('menuitem', { name, exact: true }).click();
    },
    async save() {
      await app.tab.getByRole('button', { name: 'Review and save' }).click();
      await page.getByRole('dialog').getByRole('button', { name: 'Save', exact: true }).click();
    },
  };
}
