import { setTimeout as delay } from 'node:timers/promises';
import { cancelledError, toErrorInfo } from '@shared/base/error';
import { warnUser } from '../core/notices';
import { joinStatements } from './batch-groups';
import { ask, type Exchange, exchange } from './protocol/exchange';
import { type BoundValues, executeArgument, type Prepared } from './protocol/prepared';
import { COMMAND, type Statement, type StreamHandlers, type Wire } from './protocol/wire';

/** A statement that cannot be killed may be about to end by itself, which would save its session. */
const LAST_CHANCE_MS = 500;
const FIRST_REPEAT_MS = 250;
const MULTI_STATEMENTS = { on: Uint8Array.of(0, 0), off: Uint8Array.of(1, 0) };

interface Line {
  wire(): Wire;
  readOnly: boolean;
  killQuery(sql: Statement): Promise<void>;
}

/** The requests of a session's current call: sending them, and stopping them. */
export class InFlight {
  /** A KILL that is on its way. */
  killing: Promise<void> | null = null;
  /** Why the running statement could not be killed. */
  killFailure: string | undefined;
  readonly #line: Line;
  #running: Exchange[] = [];
  #unanswered: Statement[] = [];
  #repeat: NodeJS.Timeout | undefined;

  constructor(line: Line) {
    this.#line = line;
  }

  /** One request. Of several statements, the first that fails stops the rest. */
  async send(encoded: readonly Statement[], handlers: StreamHandlers): Promise<void> {
    if (encoded.length === 1) return this.#query(encoded[0] as Statement, handlers);
    this.#line.wire().gather();
    // Several statements are allowed in a request for this one request only.
    const replies = await Promise.allSettled([
      exchange(this.#line.wire(), COMMAND.setOption, MULTI_STATEMENTS.on).done,
      this.#query(joinStatements(encoded), handlers),
      exchange(this.#line.wire(), COMMAND.setOption, MULTI_STATEMENTS.off).done,
    ]);
    if (replies[1].status === 'rejected') throw replies[1].reason;
  }

  execute(statement: Prepared, values: BoundValues, handlers: StreamHandlers): Promise<void> {
    return this.#query(statement.sql, handlers, executeArgument(statement, values));
  }

  cancel(): Promise<void> {
    if (this.#running.length === 0) return Promise.resolve();
    // Other statements are left to answer for themselves: a write that finishes first has succeeded.
    if (this.#line.wire().streaming) for (const running of this.#running) running.abandon(cancelledError());
    return this.#kill();
  }

  endOfCall(): void {
    clearTimeout(this.#repeat);
    this.#running = [];
    this.#unanswered = [];
    this.killFailure = undefined;
  }

  async #query(sql: Statement, handlers: StreamHandlers, execution?: Buffer): Promise<void> {
    const wire = this.#line.wire();
    // A stored function can clear the server's flag. SHOW is spared so that SHOW WARNINGS keeps its list.
    if (this.#line.readOnly && !/^\s*show\b/i.test(String(sql))) {
      ask(wire, 'SET SESSION TRANSACTION READ ONLY').catch(() => undefined);
    }
    const command = execution ? COMMAND.execute : COMMAND.query;
    const running = exchange(wire, command, execution ?? sql, handlers, () => void this.#kill());
    this.#running.push(running);
    const unanswered = this.#unanswered;
    unanswered.push(sql);
    await running.done.finally(() => unanswered.shift());
  }

  #kill(patience = FIRST_REPEAT_MS): Promise<void> {
    const wire = this.#line.wire();
    const unanswered = this.#unanswered;
    this.killing ??= this.#line
      .killQuery(this.#unanswered.length > 1 ? joinStatements(this.#unanswered) : (this.#unanswered[0] ?? ''))
      .catch((error: unknown) => this.#hangUpInstead(wire, error))
      .then(() => {
        this.killing = null;
        wire.release();
        this.#killAgainAfter(patience, unanswered);
      });
    return this.killing;
  }

  /** MySQL forgets a KILL that arrives as one of a program's statements is ending, and a handler may catch another. */
  #killAgainAfter(patience: number, unanswered: readonly Statement[]): void {
    clearTimeout(this.#repeat);
    if (unanswered.length > 0)
      this.#repeat = setTimeout(() => unanswered.length > 0 && void this.#kill(patience * 2), patience).unref();
  }

  async #hangUpInstead(wire: Wire, error: unknown): Promise<void> {
    wire.release();
    await Promise.race([Promise.allSettled(this.#running.map(({ done }) => done)), delay(LAST_CHANCE_MS)]);
    if (!wire.busy) return;
    this.killFailure = `It could not be cancelled, so its connection was closed, and it may still be running. ${toErrorInfo(error).message}`;
    // Whoever cancels has often stopped listening for the statement's own error.
    warnUser('A statement could not be cancelled, and may still be running on the server.');
    wire.destroy(new Error(this.killFailure));
  }
}
