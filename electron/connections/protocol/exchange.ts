import { AppError } from '@shared/base/error';
import { serverError, textDecoder } from './driver-tables';
import { collectInto, type Result } from './results';
import { COMMAND, type Request, type StreamHandlers, type Wire } from './wire';

/**
 * The server is shutting down, killed the connection, or found it idle. It closes the socket next.
 * The vendors' numbers clash: to MariaDB, 4031 is a missing trigger.
 */
const FAREWELLS = { mariadb: [1053, 1927], mysql: [1053, 3169, 4031] };

export interface Exchange {
  done: Promise<void>;
  /** Drops the rest of the reply, and makes `done` fail with `error` once the server has finished. */
  abandon(error: unknown): void;
}

/** Sends one command. `done` fails with the server's error, a handler's, or `connection-lost`. */
export function exchange(
  wire: Wire,
  code: number,
  argument: string | Uint8Array,
  handlers: StreamHandlers = {},
  onAbandon?: () => void,
): Exchange {
  let failure: { error: unknown } | undefined;
  let request!: Request;
  const done = new Promise<void>((resolve, reject) => {
    request = {
      handlers,
      abandon(error): void {
        if (failure) return;
        failure = { error };
        request.handlers = {};
        onAbandon?.();
      },
      finish(refusal): void {
        if (refusal && FAREWELLS[wire.vendor].includes(refusal.errno)) {
          request.lose(new Error(refusal.message));
          wire.destroy(new Error(refusal.message));
        } else if (failure) reject(failure.error);
        else if (refusal) reject(serverError(refusal, wire.vendor));
        else resolve();
      },
      lose: (cause) => reject(failure ? failure.error : new AppError('connection-lost', cause.message)),
    };
    wire.send(code, argument, request);
  });
  return { done, abandon: (error) => request.abandon(error) };
}

/** For our own housekeeping statements, which the read-only rule does not govern. */
export async function ask(wire: Wire, sql: string): Promise<(string | null)[][]> {
  const results: Result[] = [];
  await exchange(wire, COMMAND.query, sql, collectInto(results, textDecoder)).done;
  return results[0]?.rows ?? [];
}

const SILENCE_MS = 8000;

/** A connection that died during sleep gives no sign of it, so silence counts as loss. */
export async function withinPatience<T>(wire: Wire, work: Promise<T>, patienceMs: number = SILENCE_MS): Promise<T> {
  let lastChance: NodeJS.Immediate | undefined;
  // If it was this process that stalled, the reply is waiting to be read.
  const timer = setTimeout(() => {
    lastChance = setImmediate(() => wire.destroy(new Error('The server stopped answering.')));
  }, patienceMs);
  try {
    return await work;
  } finally {
    clearTimeout(timer);
    clearImmediate(lastChance);
  }
}

export async function isAlive(wire: Wire): Promise<boolean> {
  await withinPatience(wire, exchange(wire, COMMAND.ping, '').done).catch(() => undefined);
  return !wire.closed;
}
