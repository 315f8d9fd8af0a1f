import { setTimeout as delay } from 'node:timers/promises';
import type { Dialled } from './dialler';
import { isAlive, withinPatience } from './protocol/exchange';
import { STATUS } from './protocol/replies';
import { resetSession } from './session-setup';

const MOST_IDLE = 3;
const GOODBYE_PATIENCE_MS = 1000;

/** Sends what readies a connection for its next user. */
export type Prepare = (connection: Dialled) => Promise<void>;

/** The connections of a link that wait for their next user. */
export class IdleConnections {
  readonly #discard: (connection: Dialled) => void;
  readonly #resets = new Map<Dialled, Promise<void>>();
  #idle: Dialled[] = [];

  constructor(discard: (connection: Dialled) => void) {
    this.#discard = discard;
  }

  find(wanted: (connection: Dialled) => boolean): Dialled | undefined {
    return this.#idle.findLast(wanted);
  }

  /** A connection cannot leave its database for none. */
  suited(mayHaveDatabase: boolean): Dialled | undefined {
    const hasDatabase = ({ wire }: Dialled): boolean => wire.state.database !== null;
    return (mayHaveDatabase ? this.find(hasDatabase) : undefined) ?? this.find((idle) => !hasDatabase(idle));
  }

  /** Gives the connection if it is still alive and clean. Finding that out and `prepare` share a round trip. */
  async take(connection: Dialled | undefined, prepare?: Prepare): Promise<Dialled | undefined> {
    if (!connection) return undefined;
    this.forget(connection);
    const [, , prepared] = await Promise.allSettled([
      this.#resets.get(connection),
      isAlive(connection.wire),
      prepare?.(connection),
    ]);
    if (connection.wire.closed) return undefined;
    if (prepared.status === 'fulfilled') return connection;
    this.park(connection);
    throw prepared.reason;
  }

  park(connection: Dialled): void {
    if (connection.wire.closed) return;
    this.#idle.push(connection);
    const oldest = this.#idle.length > MOST_IDLE ? this.#idle.shift() : undefined;
    if (oldest) void Promise.resolve(this.#resets.get(oldest)).then(() => this.#discard(oldest));
  }

  /** Takes back a used connection. Its reset is waited for by its next user, and here only if it rolls back. */
  async recycle(connection: Dialled, readOnly: boolean): Promise<void> {
    const { wire } = connection;
    if (wire.busy) return this.#discard(connection);
    const rollsBack = wire.state.status & STATUS.inTransaction;
    const reset = withinPatience(wire, resetSession(wire, readOnly))
      .catch(() => this.#discard(connection))
      .finally(() => this.#resets.delete(connection));
    this.#resets.set(connection, reset);
    if (rollsBack) await reset;
    this.park(connection);
  }

  forget(connection: Dialled): void {
    this.#idle = this.#idle.filter((idle) => idle !== connection);
  }

  /** A connection that is closed in the middle of its reset is logged by the server as aborted. */
  async settled(): Promise<void> {
    if (this.#resets.size === 0) return;
    await Promise.race([Promise.all(this.#resets.values()), delay(GOODBYE_PATIENCE_MS, undefined, { ref: false })]);
  }
}
