import childProcess from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isatty } from 'node:tty';
import { toErrorInfo } from '@shared/base/error';
import { filesOpened, menuCommand } from '@shared/contract/app';
import { app, dialog, Menu, powerMonitor, protocol, safeStorage, session } from 'electron';
import { desktopStore } from '../../connections/secrets/desktop-store';
import { encryptedStore } from '../../connections/secrets/encrypted-store';
import { keyringStore } from '../../connections/secrets/keyring-store';
import { pathIsKnown, takePathFrom } from '../../core/login-path';
import { defaultDataDir, outsideArchive } from '../../core/paths';
import { Hub, surviveStrayErrors } from '../hub';
import { readWindowFile } from '../window-files';
import { watchQuitting } from './closing';
import { menuTemplate } from './menu';
import { isModalShown } from './modal';
import { choosePath } from './path-dialog';
import { APP_SCHEME, appWindows, isAppUrl, openWindow } from './window';

const CLIPBOARD_PERMISSIONS = ['clipboard-read', 'clipboard-sanitized-write'];

/** Everything here runs before `ready`, as Electron requires; awaiting `ready` at the top level would never return. */
export function startDesktop(): void {
  const dataDir = defaultDataDir();
  const chromiumDir = join(dataDir, 'desktop');
  mkdirSync(chromiumDir, { recursive: true, mode: 0o700 });
  app.setPath('userData', chromiumDir);
  app.setPath('sessionData', chromiumDir);
  if (!app.requestSingleInstanceLock()) {
    app.quit();
    return;
  }
  protocol.registerSchemesAsPrivileged([
    { scheme: APP_SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true, codeCache: true } },
  ]);
  surviveStrayErrors();
  if (process.platform === 'win32') spawnFromOutsideArchive();
  else if (!isatty(0)) takePathFrom(process.env.SHELL || '/bin/sh');

  const menuCommands: string[] = [];
  const openedFiles = sqlFilesIn(process.argv, process.cwd());
  const secrets = desktopStore(keyringStore(), encryptedStore(dataDir, safeStorage, process.platform));
  const hub = new Hub({
    kind: 'desktop',
    dataDir,
    secrets,
    choosePath,
    printToPdf: async (html) => (await import('./print-pdf')).printToPdf(html),
    onResume: (listener) => void app.whenReady().then(() => powerMonitor.on('resume', listener)),
    takeOpenedFiles: () => openedFiles.splice(0),
    takeMenuCommands: () => menuCommands.splice(0),
  });

  let showing: Promise<void> = app.whenReady().then(() => prepare(runMenuCommand));
  function show(files: string[] = []): void {
    openedFiles.push(...files);
    hub.app.emit(filesOpened, null);
    // One after another, so that two requests at launch do not make two windows.
    showing = showing.then(() => showWindow(hub, dataDir)).catch(failToStart);
  }
  function runMenuCommand(id: string): void {
    if (isModalShown()) return;
    if (appWindows().length > 0) hub.app.emit(menuCommand, id);
    // Cmd+W once too often must not close a tab that nobody can see.
    else if (id === 'tab.close') return;
    else menuCommands.push(id);
    show();
  }
  show();
  // Only once the window is there, since a shell's start-up files can be slow.
  void showing.then(pathIsKnown);
  // Before `ready`, safeStorage says that it can decrypt nothing.
  void showing.then(() => secrets.migrate());
  app.on('activate', () => show());
  app.on('second-instance', (_event, argv, workingDirectory) => show(sqlFilesIn(argv, workingDirectory)));
  app.on('open-file', (event, path) => {
    event.preventDefault();
    show([path]);
  });
  app.on('window-all-closed', () => {
    if (process.platform !== 'darwin') app.quit();
  });
  // After the windows have closed, so that their last drafts have arrived.
  app.once('will-quit', (event) => {
    event.preventDefault();
    void hub.shutdown().finally(() => app.exit(0));
  });
}

/** ssh2 reaches Pageant by spawning a helper that lies beside its code, and `spawn` cannot see into the archive. */
function spawnFromOutsideArchive(): void {
  const { spawn } = childProcess;
  childProcess.spawn = ((program: string, ...rest: []) => spawn(outsideArchive(program), ...rest)) as typeof spawn;
}

function prepare(runMenuCommand: (id: string) => void): void {
  watchQuitting();
  protocol.handle(APP_SCHEME, async ({ url }) => {
    const file = isAppUrl(url) ? await readWindowFile(new URL(url).pathname) : undefined;
    return file ? new Response(file.body, { headers: file.headers }) : new Response(null, { status: 404 });
  });
  const { defaultSession } = session;
  defaultSession.setPermissionRequestHandler((_contents, permission, grant) =>
    grant(CLIPBOARD_PERMISSIONS.includes(permission)),
  );
  defaultSession.setPermissionCheckHandler((_contents, permission) => CLIPBOARD_PERMISSIONS.includes(permission));
  Menu.setApplicationMenu(Menu.buildFromTemplate(menuTemplate(runMenuCommand)));
}

async function showWindow(hub: Hub, dataDir: string): Promise<void> {
  const [window] = appWindows();
  if (!window) return openWindow(hub, dataDir);
  if (window.isMinimized()) window.restore();
  window.focus();
}

function failToStart(error: unknown): void {
  const { message, hint = '' } = toErrorInfo(error);
  dialog.showErrorBox('Tablesmith could not open its window', `${message}\n${hint}`);
  app.quit();
}

function sqlFilesIn(argv: string[], workingDirectory: string): string[] {
  return argv.filter((arg) => /\.sql$/i.test(arg) && !arg.startsWith('-')).map((arg) => resolve(workingDirectory, arg));
}
