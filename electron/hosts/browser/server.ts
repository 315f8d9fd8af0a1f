import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { AppError } from '@shared/base/error';
import { hasErrorCode } from '../../core/files';
import { readWindowFile } from '../window-files';

export type SocketListener = (request: IncomingMessage, socket: Duplex, head: Buffer) => void;

export interface BrowserServer {
  /** Holds the token, which is the only key to the app. */
  url: string;
  /** Windows that connect before this is called wait for it. */
  onSocket(listener: SocketListener): void;
  close(): void;
}

/** Any port, because `ssh -L` may forward another one. A rebound DNS name never matches. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/;

/** Serves the window on loopback. The token is the first part of every path, so nothing is served without it. */
export async function serveWindow(port: number): Promise<BrowserServer> {
  const prefix = `/${randomBytes(24).toString('base64url')}`;
  const sockets = new Set<Duplex>();
  let onSocket: BrowserServer['onSocket'] = () => undefined;
  const listening = new Promise<SocketListener>((resolve) => {
    onSocket = resolve;
  });

  const server = createServer(async (request, response) => {
    const path = admittedPath(request, prefix);
    if (path === undefined) {
      response
        .writeHead(403, { 'Content-Type': 'text/plain' })
        .end('Open the address that Tablesmith printed when it started.\n');
      return;
    }
    if (path === '') {
      response.writeHead(302, { Location: `${prefix}/` }).end();
      return;
    }
    const file = request.method === 'GET' ? await readWindowFile(path) : undefined;
    if (file) response.writeHead(200, file.headers).end(file.body);
    else response.writeHead(404).end();
  });

  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    if (admittedPath(request, prefix) === '/socket' && request.headers.origin) {
      sockets.add(socket.on('close', () => sockets.delete(socket)));
      void listening.then((listener) => listener(request, socket, head));
    } else socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
  });

  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: unknown) => {
    if (!hasErrorCode(error, 'EADDRINUSE', 'EACCES')) throw error;
    throw new AppError('port-unavailable', `Port ${port} is in use or not allowed.`, {
      hint: 'Give another with --port, or leave it out to get a free one.',
    });
  });

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${prefix}/`,
    onSocket,
    close: () => {
      for (const socket of sockets) socket.destroy();
      server.close();
      server.closeAllConnections();
    },
  };
}

/** The path after the token, when the host, the origin and the token are all right. */
function admittedPath(
  { headers: { host = '', origin }, url = '' }: IncomingMessage,
  prefix: string,
): string | undefined {
  if (!LOOPBACK_HOST.test(host) || (origin !== undefined && origin !== `http://${host}`)) return undefined;
  const given = Buffer.from(url.slice(0, prefix.length));
  if (given.length !== prefix.length || !timingSafeEqual(given, Buffer.from(prefix))) return undefined;
  return url.slice(prefix.length).split('?')[0];
}
