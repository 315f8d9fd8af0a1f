// Screens that have no picture in the manual, and are staged only to be reviewed.
import type { AppWindow } from '../support/window';

const onSample = (action: string) => (app: AppWindow) => app.objectAction('sample', action);
const byCommand = (title: string) => (app: AppWindow) => app.command(title);

const serverPage = (name: string) => async (app: AppWindow) => {
  await app.command('Server dashboard');
  await app.tab.getByRole('tab', { name }).click();
};

export const OTHER_SCREENS: Record<string, (app: AppWindow) => Promise<void>> = {
  settings: byCommand('Settings'),
  keys: byCommand('Change keys'),
  snippets: byCommand('Edit snippets'),
  programs: byCommand('Choose programs'),
  restore: onSample('Restore a dump'),
  copy: onSample('Copy to another database'),
  'compare-rows': onSample('Compare rows'),
  finder: onSample('Find a value'),
  export: (app) => app.objectAction('posts', 'Export rows'),
  routine: (app) => app.objectAction('low_stock', 'Run…'),
  users: serverPage('Users'),
  processes: serverPage('Processes'),
  variables: serverPage('Variables'),
  storage: serverPage('Storage'),
  statements: serverPage('Statements'),
  replication: serverPage('Replication'),
};
