import { setTimeout as delay } from 'node:timers/promises';
import { AppError, cancelledError, isCancelled, LOST_DURING_STATEMENT, toErrorInfo } from '@shared/base/error';
import type { Flavor } from '@shared/sql/flavor';
import { parseSqlMode, quoteString, type SqlMode } from '@shared/sql/quote';
import { assertReadOnly } from '@shared/sql/read-only';
import { warnUser } from '../core/notices';
import { groupForBatch } from './batch-groups';
import { markBitForms } from './bit-forms';
import type { Dialled } from './dialler';
import { isBehindProxy } from './kill-query';
import { encodeStatement, textDecoder } from './protocol/driver-tables';
import { ask, type Exchange, exchange, isAlive } from './protocol/exchange';
import { type Column, type Outcome, STATUS } from './protocol/replies';
import { byteDecoder, collectInto, type DecoderFor, type Result } from './protocol/results';
import { COMMAND, type StreamHandlers, type Wire } from './protocol/wire';

export type { Column, Outcome } from './protocol/replies';
export type { Result } from './protocol/results';
export type { StreamHandlers } from './protocol/wire';

/** Bytes go to the server untouched, as a dump with binary strings needs. */
export type Statement = string | Uint8Array;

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
/** A statement that cannot be killed may be about to end by itself, which would save its session. */
const LAST_CHANCE_MS = 500;
const MULTI_STATEMENTS = { on: Uint8Array.of(0, 0), off: Uint8Array.of(1, 0) };

/** One server connection. Calls run in the order they were made, and none is ever sent twice. */
export class Session {
  readonly flavor: Flavor;
  readonly #owner: SessionOwner;
  #connection: Dialled;
  #queue: Promise<unknown> = Promise.resolve();
  #running: Exchange[] = [];
  #killing: Promise<void> | null = null;
  #lastSent: Statement = '';
  /** Why the running statement could not be killed. */
  #killFailure: string | undefined;
  #lastUsed = Date.now();
  #closed = false;
  #rewrite: ((sql: string) => string) | undefined;
  #closing: Promise<void> | undefined;

  constructor(connection: Dialled, owner: SessionOwner) {
    this.flavor = owner.flavor;
    this.#connection = connection;
    this.#owner = owner;
  }

  get threadId(): number {
    return this.#connection.threadId;
  }

  /** Which server this is, of those that the address may lead to. Null if it would not say. */
  get server(): string | null {
    return this.#connection.server;
  }

  /** A proxy numbers the connections in its own way. */
  get proxied(): boolean {
    return isBehindProxy(this.#connection);
  }

  /** The current database, following USE. */
  get database(): string | null {
    return this.#wire.state.database;
  }

  get inTransaction(): boolean {
    return !this.lost && this.#hasStatus(STATUS.inTransaction);
  }

  get autocommit(): boolean {
    return this.#hasStatus(STATUS.autocommit);
  }

  /** How the server reads quotes and backslashes now. */
  get mode(): SqlMode {
    return { ...parseSqlMode(this.sqlMode), noBackslashEscapes: this.#hasStatus(STATUS.noBackslashEscapes) };
  }

  get sqlMode(): string {
    return this.#wire.state.variables.get('sql_mode') ?? '';
  }

  get timeZone(): string {
    return this.#wire.state.variables.get('time_zone') ?? '';
  }

  /** The connection has dropped, or the session was closed. */
  get lost(): boolean {
    return this.#closed || this.#wire.closed;
  }

  get #wire(): Wire {
    return this.#connection.wire;
  }

  /** A string literal that is right for the session's sql_mode. */
  quote(text: string): string {
    return quoteString(text, this.mode);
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

  /**
   * One request of statements that the caller knows to give one result each. The first failure stops the rest,
   * and `results` then shows how far it got.
   */
  together(statements: Statement[], results: Result[]): Promise<void> {
    return this.#inTurn(() => this.#sendGroup(statements, collectInto(results, textDecoder)));
  }

  /**
   * Runs one statement and hands over raw rows as they arrive. If `signal` aborts or a handler throws,
   * the statement is killed on the server and the session stays usable. Resolves to the last result's outcome.
   */
  stream(sql: Statement, handlers: StreamHandlers & { signal?: AbortSignal }): Promise<Outcome> {
    const { signal } = handlers;
    return this.#inTurn(async () => {
      if (signal?.aborted) throw cancelledError();
      let last!: Outcome;
      const onResult = (outcome: Outcome): void => {
        last = outcome;
        handlers.onResult?.(outcome);
      };
      const onColumns = (columns: Column[]): unknown => {
        // The statement had finished before the KILL reached it.
        if (signal?.aborted) throw cancelledError();
        markBitForms(columns, sql, this);
        return handlers.onColumns?.(columns);
      };
      const running = this.#send(this.#encode(sql), { ...boundHandlers(handlers), onColumns, onResult });
      const stop = (): void => void this.cancel();
      signal?.addEventListener('abort', stop);
      try {
        await running.done;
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
    if (this.#running.length === 0) return Promise.resolve();
    // Other statements are left to answer for themselves: a write that finishes first has succeeded.
    if (this.#wire.streaming) for (const running of this.#running) running.abandon(cancelledError());
    return this.#kill();
  }

  /** Kills the running statement, if any, and rolls back an open transaction. */
  close(): Promise<void> {
    this.#closing ??= (async () => {
      this.#closed = true;
      await this.cancel();
      // A killed statement answers at once unless it has much to roll back.
      if (this.#wire.busy) await Promise.race([this.#queue, delay(CLOSE_PATIENCE_MS, undefined, { ref: false })]);
      await this.#owner.release(this.#connection);
    })();
    return this.#closing;
  }

  /** Closes the connection without waiting for the server, which may go on with the statement for a while. */
  abandon(): void {
    this.#closed = true;
    this.#wire.destroy(new Error('The connection was dropped, because the server did not answer.'));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #hasStatus(flag: number): boolean {
    return (this.#wire.state.status & flag) !== 0;
  }

  #kill(): Promise<void> {
    const wire = this.#wire;
    this.#killing ??= this.#owner
      .killQuery(this.#connection, this.#lastSent)
      .catch((error: unknown) => this.#hangUpInstead(wire, error))
      .then(() => {
        this.#killing = null;
        wire.release();
      });
    return this.#killing;
  }

  async #hangUpInstead(wire: Wire, error: unknown): Promise<void> {
    wire.release();
    await Promise.race([Promise.allSettled(this.#running.map(({ done }) => done)), delay(LAST_CHANCE_MS)]);
    if (!wire.busy) return;
    this.#killFailure = `It could not be cancelled, so its connection was closed, and it may still be running. ${toErrorInfo(error).message}`;
    // Whoever cancels has often stopped listening for the statement's own error.
    warnUser('A statement could not be cancelled, and may still be running on the server.');
    wire.destroy(new Error(this.#killFailure));
  }

  #encode(written: Statement): Statement {
    const sql = this.#rewrite ? rewritten(written, this.#rewrite) : written;
    const charset = this.#wire.state.variables.get('character_set_client') ?? 'utf8mb4';
    if (this.#owner.readOnly) {
      const text = typeof sql === 'string' ? sql : Buffer.from(sql).toString('latin1');
      assertReadOnly(text, { mode: this.mode, flavor: this.flavor });
    }
    assertFits(sql, Number(this.#wire.state.variables.get('max_allowed_packet')));
    return typeof sql === 'string' ? encodeStatement(sql, charset) : sql;
  }

  #send(sql: Statement, handlers: StreamHandlers): Exchange {
    // A stored function can clear the server's flag. SHOW is spared so that SHOW WARNINGS keeps its list.
    if (this.#owner.readOnly && !/^\s*show\b/i.test(String(sql))) {
      ask(this.#wire, 'SET SESSION TRANSACTION READ ONLY').catch(() => undefined);
    }
    const running = exchange(this.#wire, COMMAND.query, sql, handlers, () => void this.#kill());
    this.#running.push(running);
    this.#lastSent = sql;
    return running;
  }

  #batch<Cell>(statements: readonly Statement[], decoderFor: DecoderFor<Cell>): Promise<Result<Cell>[]> {
    return this.#inTurn(async () => {
      const all: Result<Cell>[] = [];
      for (const group of groupForBatch(statements)) {
        const results: Result<Cell>[] = [];
        try {
          if (this.#closed || this.#killing) throw cancelledError();
          await this.#sendGroup(group, collectInto(results, decoderFor));
        } catch (error) {
          const index = all.length + (group.length > 1 ? results.length : 0);
          throw statements.length > 1 ? Object.assign(error as Error, { details: { index } }) : error;
        }
        for (const result of results.slice(0, group.length)) all.push(result);
      }
      return all;
    });
  }

  async #sendGroup(group: Statement[], handlers: StreamHandlers): Promise<void> {
    const encoded = group.map((sql) => this.#encode(sql));
    if (group.length === 1) return this.#send(encoded[0] as Statement, handlers).done;
    const joined = encoded.every((sql) => typeof sql === 'string')
      ? encoded.join('\n;')
      : Buffer.concat(encoded.flatMap((sql) => [Buffer.from('\n;'), Buffer.from(sql)]).slice(1));
    // Several statements are allowed in a request for this one request only.
    const replies = await Promise.allSettled([
      exchange(this.#wire, COMMAND.setOption, MULTI_STATEMENTS.on).done,
      this.#send(joined, handlers).done,
      exchange(this.#wire, COMMAND.setOption, MULTI_STATEMENTS.off).done,
    ]);
    if (replies[1].status === 'rejected') throw replies[1].reason;
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const turn = this.#queue.then(async () => {
      // A KILL still on its way would hit this statement instead of the last.
      if (this.#killing) await this.#killing;
      if (this.lost || Date.now() - this.#lastUsed > IDLE_CHECK_MS) await this.#ensureConnected();
      try {
        return await work();
      } catch (error) {
        throw await this.#afterFailure(error);
      } finally {
        this.#running = [];
        this.#lastSent = '';
        this.#killFailure = undefined;
        this.#lastUsed = Date.now();
      }
    });
    this.#queue = turn.catch(() => undefined);
    return turn;
  }

  async #afterFailure(error: unknown): Promise<unknown> {
    const notStopped = isCancelled(error) && this.#killFailure;
    const { code, message, details } = toErrorInfo(notStopped ? new AppError('connection-lost', notStopped) : error);
    if (code === 'connection-lost') {
      const transaction = this.#takeLostTransaction() ? ' The open transaction was lost.' : '';
      return new AppError(code, `${LOST_DURING_STATEMENT} ${message}${transaction}`, {
        hint: 'It was not sent again. If it changes data, check whether it took effect before you repeat it.',
        details,
      });
    }
    // An error carries no status, and a deadlock ends the transaction.
    if (this.inTransaction && !this.#wire.busy && !this.#closed) await isAlive(this.#wire);
    return error;
  }

  #takeLostTransaction(): boolean {
    const wasOpen = this.#hasStatus(STATUS.inTransaction);
    this.#wire.state.status &= ~STATUS.inTransaction;
    return wasOpen;
  }

  async #ensureConnected(): Promise<void> {
    if (this.#closed) throw new AppError('session-closed', 'This session has been closed.');
    if (await isAlive(this.#wire)) return;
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
    this.#connection = fresh;
    if (this.#closed) fresh.wire.quit();
  }
}

function rewritten(sql: Statement, rewrite: (sql: string) => string): Statement {
  return typeof sql === 'string' ? rewrite(sql) : Buffer.from(rewrite(Buffer.from(sql).toString('latin1')), 'latin1');
}

/** The server's own answer to a statement that is too long is to hang up, which would lose the transaction. */
function assertFits(sql: Statement, maxPacket: number): void {
  if (sql.length * 3 < maxPacket || Buffer.byteLength(sql) + 1 < maxPacket) return;
  const message = `The statement is ${Buffer.byteLength(sql)} bytes long, more than the server's max_allowed_packet of ${maxPacket}.`;
  throw new AppError('ER_NET_PACKET_TOO_LARGE', message, {
    errno: 1153,
    hint: 'It was not sent. Split it, or raise max_allowed_packet and connect again.',
  });
}

/** Handlers may be methods of a class. */
function boundHandlers(handlers: StreamHandlers): StreamHandlers {
  return {
    onRow: handlers.onRow?.bind(handlers),
    onPause: handlers.onPause?.bind(handlers),
    infile: handlers.infile?.bind(handlers),
  };
}
