import { randomUUID } from 'node:crypto';
import { app, BrowserWindow, session } from 'electron';
import { APP_SCHEME, hiddenWindows } from './window';

/** Without `persist:` it is held in memory, so the rows reach no disk but as the PDF. */
const PARTITION = 'print';
const HEADERS = {
  'Content-Type': 'text/html; charset=utf-8',
  'Content-Security-Policy': "default-src 'none'; style-src 'unsafe-inline'",
};
const LETTER_COUNTRIES = ['US', 'CA', 'MX', 'PH'];

/** Served by address, because a data: URL holds only 2 MB. */
const pages = new Map<string, string>();

function servePages(): void {
  const { protocol } = session.fromPartition(PARTITION);
  if (protocol.isProtocolHandled(APP_SCHEME)) return;
  protocol.handle(
    APP_SCHEME,
    ({ url }) => new Response(pages.get(url), { status: pages.has(url) ? 200 : 404, headers: HEADERS }),
  );
}

export async function printToPdf(html: string): Promise<Uint8Array> {
  servePages();
  const url = `${APP_SCHEME}://print/${randomUUID()}`;
  const window = new BrowserWindow({
    show: false,
    webPreferences: { partition: PARTITION, sandbox: true, spellcheck: false },
  });
  hiddenWindows.add(window);
  pages.set(url, html);
  try {
    await window.loadURL(url);
    return await window.webContents.printToPDF({
      pageSize: LETTER_COUNTRIES.includes(app.getLocaleCountryCode()) ? 'Letter' : 'A4',
      preferCSSPageSize: true,
      printBackground: true,
    });
  } finally {
    pages.delete(url);
    window.destroy();
  }
}
