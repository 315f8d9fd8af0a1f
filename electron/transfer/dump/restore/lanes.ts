import { quoteId } from '@shared/sql/quote';
import { DUMP_OPENING } from '@shared/transfer/dump-format';
import type { Link } from '../../../connections/link';
import type { Session } from '../../../connections/session';

/**
 * A restore's own session and a few more, which fill one table together. The others are opened when there first is
 * work for them, and the restore does without any that the server refuses.
 */
export class Lanes {
  readonly #link: Link;
  readonly #main: Session;
  readonly #signal: AbortSignal;
  readonly #idle: Session[];
  readonly #running = new Set<Promise<void>>();
  readonly #others: Promise<Session | undefined>[] = [];
  readonly #most: number;
  /** Where the restore is, and where each of the others was last sent. */
  #database: string | undefined;
  readonly #places = new Map<Session, string>();
  #closed = false;
  readonly #stop = (): void => void this.close();

  constructor(link: Link, main: Session, most: number, signal: AbortSignal) {
    this.#link = link;
    this.#main = main;
    this.#idle = [main];
    this.#most = most;
    this.#signal = signal;
    signal.addEventListener('abort', this.#stop);
  }

  get busy(): boolean {
    return this.#running.size > 0;
  }

  /** For after other statements, which may have changed the database. Not every server or proxy reports that. */
  async locate(): Promise<void> {
    this.#database = (await this.#main.rows('SELECT DATABASE()'))[0]?.[0] ?? undefined;
  }

  /** Waits for a session to be free, and not for `work`, which must deal with its own failure. */
  async start(work: (session: Promise<Session>) => Promise<void>): Promise<void> {
    if (this.#idle.length === 0) while (this.#others.length < this.#most - 1) this.#others.push(this.#open());
    while (this.#idle.length === 0) await Promise.race(this.#running);
    const session = this.#idle.pop() as Session;
    const running: Promise<void> = work(this.#inPlace(session)).then(() => {
      this.#running.delete(running);
      this.#idle.push(session);
    });
    this.#running.add(running);
  }

  async settled(): Promise<void> {
    await Promise.all(this.#running);
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#signal.removeEventListener('abort', this.#stop);
    await Promise.all(this.#others.map(async (other) => (await other)?.close()));
  }

  async #inPlace(session: Session): Promise<Session> {
    const database = this.#database ?? '';
    if (session !== this.#main && this.#places.get(session) !== database) await session.run(`USE ${quoteId(database)}`);
    this.#places.set(session, database);
    return session;
  }

  async #open(): Promise<Session | undefined> {
    const { server } = this.#main;
    if (this.#closed || server === null) return undefined;
    const session = await this.#link.openSession().catch(() => undefined);
    // Behind a load balancer it may have reached a server that does not have the table yet.
    if (session?.server !== server) return session;
    await session.together([...DUMP_OPENING, 'SET wait_timeout = 86400'], []).then(
      () => this.#idle.push(session),
      () => undefined,
    );
    return session;
  }
}
