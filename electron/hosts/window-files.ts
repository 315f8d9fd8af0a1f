import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { rendererDir } from '../core/paths';

// Mantine, Monaco and the grid write style elements as they run; scripts come from the bundle alone.
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self' data:",
  "connect-src 'self'",
  "worker-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
  '.ttf': 'font/ttf',
};

export interface WindowFile {
  body: Uint8Array<ArrayBuffer>;
  headers: Record<string, string>;
}

/** A file of the built window, by its path in a URL. Only the page and its flat assets folder can be named. */
export async function readWindowFile(urlPath: string): Promise<WindowFile | undefined> {
  const name = urlPath === '/' ? '/index.html' : urlPath;
  const type = CONTENT_TYPES[extname(name)];
  if (!type || !/^\/(index\.html|assets\/[\w-][\w.-]*)$/.test(name)) return undefined;
  const body = await readFile(join(rendererDir, name)).catch(() => undefined);
  if (!body) return undefined;
  const headers = {
    'Content-Type': type,
    'Content-Security-Policy': CONTENT_SECURITY_POLICY,
    'X-Content-Type-Options': 'nosniff',
    'Referrer-Policy': 'no-referrer',
    'Cross-Origin-Resource-Policy': 'same-origin',
    'Cache-Control': name === '/index.html' ? 'no-store' : 'private, max-age=86400, immutable',
  };
  return { body, headers };
}
