import { type ErrorInfo, toErrorInfo } from '@shared/base/error';
import type { ConnectionState } from '@shared/contract/connections';
import { warnUser } from '../core/notices';

export interface RecoveryOptions {
  name(): string;
  /** Makes a new connection, and calls `succeeded` when it has one. */
  attempt(): Promise<void>;
  onChange(): void;
}

const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 30_000;

/** Failures that time may mend. Repeating a refused login could lock the account. */
const PASSING = new Set([
  'connection-lost',
  'connection-refused',
  'no-greeting',
  'set-up-failed',
  'socket-unavailable',
  'ssh-failed',
  'tunnel-failed',
  'unknown-host',
  'unreachable',
  'ER_CON_COUNT_ERROR',
  'ER_SERVER_SHUTDOWN',
]);

/** After a drop, finds out whether the server is still there, and keeps trying with back-off while it is not. */
export class Recovery {
  state: ConnectionState = 'connected';
  error: ErrorInfo | null = null;
  readonly #options: RecoveryOptions;
  #timer: NodeJS.Timeout | undefined;
  #stopped = false;

  constructor(options: RecoveryOptions) {
    this.#options = options;
  }

  start(): void {
    if (!this.#timer && this.state !== 'failed') this.#schedule(FIRST_DELAY_MS);
  }

  succeeded(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.state !== 'connected') this.#enter('connected', null);
  }

  stop(): void {
    this.#stopped = true;
    clearTimeout(this.#timer);
  }

  #schedule(delay: number): void {
    if (this.#stopped) return;
    const timer = setTimeout(() => {
      this.#options.attempt().catch((error: unknown) => {
        if (this.#timer === timer && !this.#stopped) this.#failed(toErrorInfo(error), delay);
      });
    }, delay).unref();
    this.#timer = timer;
  }

  #failed(error: ErrorInfo, delay: number): void {
    const passing = PASSING.has(error.code);
    if (this.state === 'connected' || !passing) {
      const next = passing ? 'Tablesmith is trying to reconnect.' : 'Connect again when that is resolved.';
      warnUser(`The connection to ${this.#options.name()} was lost. ${error.message} ${next}`);
    }
    this.#timer = undefined;
    this.#enter(passing ? 'reconnecting' : 'failed', error);
    if (passing) this.#schedule(Math.min(delay * 2, LONGEST_DELAY_MS));
  }

  #enter(state: ConnectionState, error: ErrorInfo | null): void {
    this.state = state;
    this.error = error;
    this.#options.onChange();
  }
}
