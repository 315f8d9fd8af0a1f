import { setTimeout as delay } from 'node:timers/promises';
import { AppError, cancelledError, isCancelled, LOST_DURING_STATEMENT, toErrorInfo } from '@shared/base/error';
import type { Flavor } from '@shared/sql/flavor';
import { groupForBatch, isSurelySingle } from './batch-groups';
import { markBitForms } from './bit-forms';
import { type DeferOptions, type Deferred, DeferredStatements, type Expectation, isPlainRead } from './deferred';
import type { Dialled } from './dialler';
import { InFlight } from './in-flight';
import { isBehindProxy } from './kill-query';
import { outgoing } from './outgoing';
import { textDecoder } from './protocol/driver-tables';
import { ask, exchange, isAlive } from './protocol/exchange';
import type { BoundValues, Prepared } from './protocol/prepared';
import { type Column, type Outcome, STATUS } from './protocol/replies';
import { byteDecoder, collectInto, type DecoderFor, type Result } from './protocol/results';
import { COMMAND, type Statement, type StreamHandlers } from './protocol/wire';
import { isRefusal } from './refusals';
import { selectDatabase } from './session-setup';
import { SessionState } from './session-state';

export type { Column, Outcome } from './protocol/replies';
export type { Result } from './protocol/results';
export type { Statement, StreamHandlers } from './protocol/wire';

/** One of our own statements, which goes in front of another in its request. If it fails, that one is not run. */
export interface Lead {
  sql: string;
  onDone(outcome: Outcome): void;
}

/** What a session needs from its link. */
export interface SessionOwner {
  readonly flavor: Flavor;
  readonly readOnly: boolean;
  /** Fails, having killed nothing, unless it can be sure of hitting this connection. */
  killQuery(target: Dialled, sql: Statement): Promise<void>;
  /** Present when the session is to outlive a drop. */
  reconnect?(database: string | null): Promise<Dialled>;
  release(connection: Dialled): Promise<void>;
}

/** After this long without traffic, check that the server is there before sending what cannot be sent twice. */
const IDLE_CHECK_MS = 30_000;
const CLOSE_PATIENCE_MS = 5000;

/** One server connection. Calls run in the order they were made, and none is ever sent twice. */
export class Session extends SessionState {
  /** It works in a scratch database, so even a write may follow deferred statements without waiting for them. */
  expendable = false;
  readonly #owner: SessionOwner;
  readonly #deferred = new DeferredStatements();
  readonly #inFlight: InFlight;
  #queue: Promise<unknown> = Promise.resolve();
  #lastUsed = Date.now();
  #closed = false;
  #rewrite: ((sql: string) => string) | undefined;
  #closing: Promise<void> | undefined;

  constructor(connection: Dialled, owner: SessionOwner) {
    super(connection, owner.flavor);
    this.#owner = owner;
    this.#inFlight = new InFlight({
      wire: () => this.wire,
      readOnly: owner.readOnly,
      killQuery: (sql) => owner.killQuery(this.connection, sql),
    });
  }

  get lost(): boolean {
    return this.#closed || this.wire.closed;
  }

  protected expected(key: keyof Expectation): string | undefined {
    return this.#deferred.expected(key);
  }

  /** Passes every later statement through `rewrite`, for a server that stands in for another kind. */
  rewriteWith(rewrite: (sql: string) => string): void {
    this.#rewrite = rewrite;
  }

  /** The first result of one statement, with its columns. Cells are the server's exact text. */
  async query(sql: Statement): Promise<Result> {
    return (await this.batch([sql]))[0] as Result;
  }

  async rows(sql: Statement): Promise<(string | null)[][]> {
    return (await this.query(sql)).rows;
  }

  /** Rows as objects keyed by column name. */
  async records<Row = Record<string, string | null>>(sql: Statement): Promise<Row[]> {
    const { columns, rows } = await this.query(sql);
    return rows.map((row) => Object.fromEntries(columns.map(({ name }, index) => [name, row[index]])) as Row);
  }

  run(sql: Statement): Promise<Outcome> {
    return this.stream(sql, {});
  }

  /** Runs LOAD DATA LOCAL with `content` as the file, whatever name the statement gives. */
  load(sql: string, content: Uint8Array): Promise<Outcome> {
    return this.stream(sql, { infile: () => [content] });
  }

  /** None where the server refuses, or where a proxy may move the session to a connection that lacks the statement. */
  prepare(sql: string): Promise<Prepared | undefined> {
    return this.#inTurn([sql], async () => {
      if (isBehindProxy(this.connection)) return undefined;
      let prepared: Prepared | undefined;
      const onPrepared = (id: number, parameters: number): void => {
        prepared = { id, sql, parameters };
      };
      await exchange(this.wire, COMMAND.prepare, this.#encode(sql), { onPrepared }).done.catch((error: unknown) => {
        if (!isRefusal(error)) throw error;
      });
      return prepared;
    });
  }

  /** Runs a prepared statement that gives no rows. */
  execute(statement: Prepared, values: BoundValues): Promise<Outcome> {
    return this.#inTurn([statement.sql], async () => {
      const results: Result[] = [];
      await this.#inFlight.execute(statement, values, collectInto(results, textDecoder));
      statement.typesKnown = true;
      return results[0] as Result;
    });
  }

  /**
   * Many statements per round trip, one result for each. The first failure stops the rest,
   * and its error's `details` is `{ index }`.
   */
  batch(statements: readonly Statement[]): Promise<Result[]> {
    return this.#batch(statements, textDecoder);
  }

  /** As `batch`, with each cell as its bytes. */
  batchBytes(statements: readonly Statement[]): Promise<Result<Buffer>[]> {
    return this.#batch(statements, byteDecoder);
  }

  /** Statements that do not depend on each other, in one round trip. Each gives its result or the server's refusal. */
  async tryEach(statements: readonly Statement[]): Promise<(Result | AppError)[]> {
    const refused = (error: unknown): AppError | Promise<never> =>
      isRefusal(error) ? (error as AppError) : Promise.reject(error);
    const attempt = async (sql: Statement): Promise<Result | AppError> => {
      const results: Result[] = [];
      return this.#inFlight.send([sql], collectInto(results, textDecoder)).then(() => results[0] as Result, refused);
    };
    return this.#inTurn(statements, async () => {
      const replies = await Promise.allSettled(statements.map((sql) => this.#encode(sql)).map(attempt));
      return replies.map((reply) => {
        if (reply.status === 'rejected') throw reply.reason;
        return reply.value;
      });
    });
  }

  /**
   * Saves a round trip for statements whose answers can wait, such as SET. They leave with the next call,
   * which fails if one of them does, and not at all if there is none. A write waits for them, unless `expendable`.
   */
  defer(sql: string | readonly string[], options: DeferOptions = {}): void {
    for (const statements of groupForBatch([sql].flat()))
      this.#deferred.add({ ...options, statements, encoded: statements.map((each) => this.#encode(each)) });
  }

  /** Sends what has been deferred, and waits for it. */
  async settle(): Promise<void> {
    if (this.#deferred.waiting) await this.#inTurn([], async () => undefined);
  }

  /** Unlike a USE statement, this is followed even where the server does not report the change. */
  use(database: string): Promise<void> {
    return this.#inTurn([], () => selectDatabase(this.wire, database));
  }

  /** Whether a `lead` in front of this statement saves a round trip, and changes nothing in how it is read. */
  canLead(sql: string): boolean {
    return this.wire.pipelining && isSurelySingle(sql);
  }

  /**
   * One request of statements that the caller knows to give one result each. The first failure stops the rest,
   * and `results` then shows how far it got.
   */
  together(statements: Statement[], results: Result[]): Promise<void> {
    return this.#inTurn(statements, () =>
      this.#inFlight.send(
        statements.map((sql) => this.#encode(sql)),
        collectInto(results, textDecoder),
      ),
    );
  }

  /**
   * Runs one statement and hands over raw rows as they arrive. If `signal` aborts or a handler throws,
   * the statement is killed on the server and the session stays usable. Resolves to the last result's outcome.
   */
  stream(sql: Statement, handlers: StreamHandlers & { signal?: AbortSignal; lead?: Lead }): Promise<Outcome> {
    const { signal } = handlers;
    let { lead } = handlers;
    const statements = lead ? [lead.sql, sql] : [sql];
    return this.#inTurn(statements, async () => {
      if (signal?.aborted) throw cancelledError();
      let last!: Outcome;
      const onResult = (outcome: Outcome): void => {
        last = outcome;
        if (lead) lead.onDone(outcome);
        else handlers.onResult?.(outcome);
        lead = undefined;
      };
      const onColumns = (columns: Column[]): unknown => {
        // The statement had finished before the KILL reached it.
        if (signal?.aborted) throw cancelledError();
        markBitForms(columns, sql, this);
        return handlers.onColumns?.(columns);
      };
      const encoded = statements.map((each) => this.#encode(each));
      const running = this.#inFlight.send(encoded, { ...boundHandlers(handlers), onColumns, onResult });
      const stop = (): void => void this.cancel();
      signal?.addEventListener('abort', stop);
      try {
        await running;
        return last;
      } catch (error) {
        throw signal?.aborted && toErrorInfo(error).errno === 1317 ? cancelledError() : error;
      } finally {
        signal?.removeEventListener('abort', stop);
      }
    });
  }

  /** Stops the running statement from a second connection. This session, and its transaction, stay, if that works. */
  cancel(): Promise<void> {
    return this.#inFlight.cancel();
  }

  /** Kills the running statement, if any, and rolls back an open transaction. */
  close(): Promise<void> {
    this.#closing ??= (async () => {
      this.#closed = true;
      await this.cancel();
      // A killed statement answers at once unless it has much to roll back.
      if (this.wire.busy) await Promise.race([this.#queue, delay(CLOSE_PATIENCE_MS, undefined, { ref: false })]);
      await this.#owner.release(this.connection);
    })();
    return this.#closing;
  }

  /** Closes the connection without waiting for the server, which may go on with the statement for a while. */
  abandon(): void {
    this.#closed = true;
    this.wire.destroy(new Error('The connection was dropped, because the server did not answer.'));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #encode(sql: Statement): Statement {
    const maxPacket = Number(this.wire.state.variables.get('max_allowed_packet'));
    return outgoing(sql, this, { readOnly: this.#owner.readOnly, maxPacket, rewrite: this.#rewrite });
  }

  #batch<Cell>(statements: readonly Statement[], decoderFor: DecoderFor<Cell>): Promise<Result<Cell>[]> {
    return this.#inTurn(statements, async () => {
      const all: Result<Cell>[] = [];
      for (const group of groupForBatch(statements, this.expendable && !this.#rewrite)) {
        const results: Result<Cell>[] = [];
        try {
          if (this.#closed || this.#inFlight.killing) throw cancelledError();
          const encoded = group.map((sql) => this.#encode(sql));
          await this.#inFlight.send(encoded, collectInto(results, decoderFor));
        } catch (error) {
          const index = all.length + (group.length > 1 ? results.length : 0);
          throw statements.length > 1 ? Object.assign(error as Error, { details: { index } }) : error;
        }
        for (const result of results.slice(0, group.length)) all.push(result);
      }
      return all;
    });
  }

  /** `statements` are those that `work` sends. */
  #inTurn<T>(statements: readonly Statement[], work: () => Promise<T>): Promise<T> {
    const deferred = this.#deferred.take();
    const turn = this.#queue.then(async () => {
      // A KILL still on its way would hit this statement instead of the last.
      if (this.#inFlight.killing) await this.#inFlight.killing;
      if (this.lost || Date.now() - this.#lastUsed > IDLE_CHECK_MS) await this.#ensureConnected();
      try {
        return await (deferred.length > 0 ? this.#after(deferred, statements, work) : work());
      } catch (error) {
        throw await this.#afterFailure(error);
      } finally {
        this.#inFlight.endOfCall();
        this.#lastUsed = Date.now();
      }
    });
    this.#queue = turn.catch(() => undefined);
    return turn;
  }

  async #after<T>(deferred: Deferred[], statements: readonly Statement[], work: () => Promise<T>): Promise<T> {
    const sending = this.#deferred.send(deferred, async ({ encoded, database }, results) => {
      await this.#inFlight.send(encoded, collectInto(results, textDecoder));
      if (database) this.wire.state.database = database;
    });
    if (!this.expendable && !statements.every(isPlainRead)) {
      await sending;
      // A KILL that was meant for this call may have come too early to stop anything.
      if (this.#closed || this.#inFlight.killing) throw cancelledError();
    }
    const [before, own] = await Promise.allSettled([sending, work()]);
    if (before.status === 'rejected') throw before.reason;
    if (own.status === 'rejected') throw own.reason;
    return own.value;
  }

  async #afterFailure(error: unknown): Promise<unknown> {
    const notStopped = isCancelled(error) && this.#inFlight.killFailure;
    const { code, message, details } = toErrorInfo(notStopped ? new AppError('connection-lost', notStopped) : error);
    if (code === 'connection-lost') {
      const transaction = this.#takeLostTransaction() ? ' The open transaction was lost.' : '';
      return new AppError(code, `${LOST_DURING_STATEMENT} ${message}${transaction}`, {
        hint: 'It was not sent again. If it changes data, check whether it took effect before you repeat it.',
        details,
      });
    }
    // An error carries no status, and a deadlock ends the transaction.
    if (this.inTransaction && !this.wire.busy && !this.#closed) await isAlive(this.wire);
    return error;
  }

  #takeLostTransaction(): boolean {
    const wasOpen = this.hasStatus(STATUS.inTransaction);
    this.wire.state.status &= ~STATUS.inTransaction;
    return wasOpen;
  }

  async #ensureConnected(): Promise<void> {
    if (this.#closed) throw new AppError('session-closed', 'This session has been closed.');
    if (await isAlive(this.wire)) return;
    if (this.#takeLostTransaction()) {
      throw new AppError('transaction-lost', 'The connection dropped, and the open transaction was lost.', {
        hint: 'The server has rolled it back, and this statement was not sent. Start the transaction again.',
      });
    }
    if (!this.#owner.reconnect) {
      throw new AppError('connection-lost', 'The connection was lost, so the statement was not sent.', {
        hint: 'Check the server and the network, then try again.',
      });
    }
    const fresh = await this.#owner.reconnect(this.database);
    if (!this.autocommit) await ask(fresh.wire, 'SET autocommit = 0');
    this.connection = fresh;
    if (this.#closed) fresh.wire.quit();
  }
}

/** Handlers may be methods of a class. */
function boundHandlers(handlers: StreamHandlers): StreamHandlers {
  return {
    onRow: handlers.onRow?.bind(handlers),
    onPause: handlers.onPause?.bind(handlers),
    infile: handlers.infile?.bind(handlers),
  };
}
