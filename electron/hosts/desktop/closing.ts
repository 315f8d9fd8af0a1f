import { app, type BrowserWindow, dialog } from 'electron';
import type { Hub } from '../hub';
import { whileModal } from './modal';

/** `asked`: the user chose Quit. `forced`: the system did, and nobody may be there to answer. */
let quitting: 'no' | 'asked' | 'forced' = 'no';

/**
 * Call after `ready`. The first file lock makes proper-lockfile listen for these signals, in Electron's place, and
 * unless there is another listener it then kills the process, without `will-quit`.
 */
export function watchQuitting(): void {
  app.on('before-quit', () => {
    if (quitting === 'no') quitting = 'asked';
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => {
      if (quitting === 'forced') return app.exit(1);
      quitting = 'forced';
      app.quit();
    });
  }
}

/** The dialog is not the synchronous one, which would stall the very work that it asks about. */
async function mayClose(window: BrowserWindow, atStake: string[]): Promise<boolean> {
  const { response } = await whileModal(() =>
    dialog.showMessageBox(window, {
      type: 'warning',
      message: 'Stop the work and close the window?',
      detail: `${atStake.join('\n')}\n\nClosing stops what is running, perhaps half way, and rolls back what is not committed.`,
      buttons: ['Keep working', 'Stop and close'],
      defaultId: 0,
      cancelId: 0,
      noLink: true,
    }),
  );
  return response === 1;
}

export function askBeforeClosing(window: BrowserWindow, hub: Hub): void {
  let state: 'open' | 'asking' | 'agreed' = 'open';
  window.on('close', async (event) => {
    const atStake = state === 'agreed' || quitting === 'forced' ? [] : hub.workAtStake();
    if (atStake.length === 0) return;
    event.preventDefault();
    // Keeping the window has called the quit off.
    const wasQuitting = quitting === 'asked';
    quitting = 'no';
    if (state === 'asking') return;
    state = 'asking';
    state = (await mayClose(window, atStake)) ? 'agreed' : 'open';
    if (state !== 'agreed' || window.isDestroyed()) return;
    if (wasQuitting) app.quit();
    else window.close();
  });
  // On macOS the app goes on without a window, and nobody could then commit or unlock.
  window.on('closed', () => hub.endSessions('all'));
}
