import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type AppWindow, expect } from './window';

/** Applies the draft of the tab in front. */
export async function applyChange(app: AppWindow) {
  await app.tab.getByRole('button', { name: 'Apply…' }).click();
  const dialog = app.page.getByRole('dialog');
  await dialog.getByRole('button', { name: 'Apply', exact: true }).click();
  await dialog.getByRole('button', { name: 'Done' }).click();
  await expect(app.tab.getByRole('button', { name: 'Apply…' })).toBeDisabled();
}

/** Saves the draft of the tab in front into an empty folder, and gives the text of what was written. */
export async function saveMigration(app: AppWindow, folder: string, format: string) {
  await app.tab.getByRole('button', { name: 'Save as migration…' }).click();
  const dialog = app.page.getByRole('dialog');
  await dialog.getByLabel('Folder', { exact: true }).fill(folder);
  await dialog.getByRole('combobox', { name: 'Format', exact: true }).click();
  await app.page.getByRole('option', { name: format }).click();
  await dialog.getByRole('button', { name: 'Save', exact: true }).click();
  await expect(dialog).toBeHidden();
  return readdirSync(folder)
    .map((name) => readFileSync(join(folder, name), 'utf8'))
    .join('\n');
}
