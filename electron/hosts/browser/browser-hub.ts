import { type WebSocket, WebSocketServer } from 'ws';
import { keyringStore } from '../../connections/secrets/keyring-store';
import { Hub, surviveStrayErrors } from '../hub';
import type { BrowserServer } from './server';

const LARGEST_MESSAGE = 256 * 1024 * 1024;

/** Starts the services, and joins the server's windows to them. */
export function startHub(server: BrowserServer, dataDir: string): Hub {
  const hub = new Hub({ kind: 'browser', dataDir, secrets: keyringStore() });
  const sockets = new WebSocketServer({ noServer: true, clientTracking: false, maxPayload: LARGEST_MESSAGE });
  server.onSocket((request, socket, head) =>
    sockets.handleUpgrade(request, socket, head, (webSocket) => attach(hub, webSocket)),
  );
  surviveStrayErrors();
  return hub;
}

function attach(hub: Hub, webSocket: WebSocket): void {
  const port = hub.attach((message) => webSocket.send(JSON.stringify(message)));
  webSocket.on('message', (data) => {
    try {
      port.receive(JSON.parse(String(data)));
    } catch {
      webSocket.close(1007, 'Not JSON');
    }
  });
  webSocket.on('error', () => webSocket.terminate());
  webSocket.on('close', () => port.close());
}
