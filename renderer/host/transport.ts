import type { ClientMessage, DesktopBridge, HostMessage } from '@shared/contract/message';

declare global {
  interface Window {
    tablesmith?: DesktopBridge;
  }
}

export const isDesktop: boolean = window.tablesmith !== undefined;

const RETRY_MS = 1500;

interface Listeners {
  onMessage(message: HostMessage): void;
  onStatus(online: boolean): void;
}

/** Connects to the main process, and gives the function that sends to it. */
export function openTransport({ onMessage, onStatus }: Listeners): (message: ClientMessage) => void {
  if (window.tablesmith) {
    window.tablesmith.listen(onMessage);
    return window.tablesmith.send;
  }

  const url = new URL('socket', location.href.replace(/^http/, 'ws'));
  const waiting: string[] = [];
  let socket: WebSocket;
  function connect(): void {
    socket = new WebSocket(url);
    socket.onmessage = ({ data }) => onMessage(JSON.parse(data));
    socket.onopen = () => {
      for (const text of waiting.splice(0)) socket.send(text);
      onStatus(true);
    };
    socket.onclose = () => {
      // Their calls are failed now, so they must never be sent later.
      waiting.length = 0;
      onStatus(false);
      setTimeout(connect, RETRY_MS);
    };
  }
  connect();
  return (message) => {
    if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message));
    else waiting.push(JSON.stringify(message));
  };
}
