import { join } from 'node:path';
import { DESKTOP_CHANNEL } from '@shared/contract/message';
import { BrowserWindow, Menu, nativeTheme, screen, type WebContents } from 'electron';
import { z } from 'zod';
import { JsonStore } from '../../core/json-store';
import { packageRoot } from '../../core/paths';
import type { Hub, WindowPort } from '../hub';
import { askBeforeClosing } from './closing';

export const APP_SCHEME = 'app';
const APP_URL = `${APP_SCHEME}://tablesmith/`;

const Placement = z
  .object({
    bounds: z.object({ x: z.number(), y: z.number(), width: z.number(), height: z.number() }),
    maximized: z.boolean(),
  })
  .nullable();
type Bounds = NonNullable<z.infer<typeof Placement>>['bounds'];

export function isAppUrl(url: string): boolean {
  return url.startsWith(APP_URL);
}

/** Windows that only lay out a page for printing. */
export const hiddenWindows = new WeakSet<BrowserWindow>();

export function appWindows(): BrowserWindow[] {
  return BrowserWindow.getAllWindows().filter((window) => !hiddenWindows.has(window));
}

export async function openWindow(hub: Hub, dataDir: string): Promise<void> {
  const store = new JsonStore({ path: join(dataDir, 'window.json'), version: 1, schema: Placement, initial: null });
  const placement = await store.read();
  const window = new BrowserWindow({
    ...(placement && isOnScreen(placement.bounds) ? placement.bounds : { width: 1360, height: 860 }),
    minWidth: 900,
    minHeight: 560,
    title: 'Tablesmith',
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#181b21' : '#ffffff',
    webPreferences: {
      preload: join(packageRoot, 'out', 'node', 'preload.cjs'),
      contextIsolation: true,
      // Not `app.enableSandbox()`, which strips the --no-sandbox that an AppImage needs on Ubuntu.
      sandbox: true,
      nodeIntegration: false,
      // It would fetch dictionaries from the network.
      spellcheck: false,
    },
  });
  if (placement?.maximized) window.maximize();
  askBeforeClosing(window, hub);
  window.on('close', () => {
    const last = { bounds: window.getNormalBounds(), maximized: window.isMaximized() };
    const saved = store.update(() => last).catch(() => undefined);
    hub.app.onShutdown(() => saved);
  });

  const contents = window.webContents;
  contents.on('will-navigate', (event) => event.preventDefault());
  contents.on('will-attach-webview', (event) => event.preventDefault());
  contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  contents.on('context-menu', (_event, { isEditable }) => {
    if (!isEditable) return;
    Menu.buildFromTemplate([{ role: 'cut' }, { role: 'copy' }, { role: 'paste' }, { role: 'selectAll' }]).popup({
      window,
    });
  });
  connect(contents, hub);
  await window.loadURL(APP_URL);
}

/** The display that it was last on may be gone. */
function isOnScreen({ x, y, width, height }: Bounds): boolean {
  return screen
    .getAllDisplays()
    .some(
      ({ workArea: area }) =>
        x < area.x + area.width && x + width > area.x && y < area.y + area.height && y + height > area.y,
    );
}

function connect(contents: WebContents, hub: Hub): void {
  let port: WindowPort | undefined;
  function disconnect(): void {
    port?.close();
    port = undefined;
  }
  contents.ipc.on(DESKTOP_CHANNEL, ({ senderFrame }, message: unknown) => {
    // Only the top frame of our own page may reach the services.
    if (!senderFrame || senderFrame.parent !== null || !isAppUrl(senderFrame.url)) return;
    port ??= hub.attach((reply) => {
      if (!contents.isDestroyed()) contents.send(DESKTOP_CHANNEL, reply);
    });
    port.receive(message);
  });
  contents.on('did-navigate', disconnect);
  contents.on('destroyed', disconnect);
  contents.on('render-process-gone', (_event, { reason }) => {
    disconnect();
    // Tabs and drafts are stored, so a fresh page carries on where this one stopped.
    if (['crashed', 'oom', 'killed', 'abnormal-exit'].includes(reason))
      setImmediate(() => contents.isDestroyed() || contents.reload());
  });
}
