import { MAX_RESULT_BYTES, MAX_RESULT_ROWS } from '@shared/contract/query';
import type { Cell } from '@shared/rows/cell';
import { isPlainRead } from '@shared/sql/statement-facts';
import type { Column, Session, StreamHandlers } from '../connections/session';
import { describeResult } from './result-origins';
import { RowReader } from './row-reader';
import type { RunEvents } from './run-events';
import type { Activity, TabSession } from './tab-session';

/** Enough to fill the screen; sent before the rest is read. */
const FIRST_ROWS = 200;
/** The most in one message, and in one fetch. */
const MESSAGE_BYTES = 512 * 1024;
const FETCH_BYTES = 16 * 1024 * 1024;
/** A held result keeps its tables' metadata locks, so it is let go when nobody asks for more. */
const HOLD_IDLE_MS = 45_000;
const HOLD_TOTAL_MS = 30 * 60_000;

interface FeedOptions {
  session: Session;
  sql: string;
  events: RunEvents;
  activity: Activity;
  rows: number;
  tab: Pick<TabSession, 'hasOwnState' | 'revision'>;
  /** Whether the result may wait for the user, which it cannot while other statements wait behind it. */
  mayHold(): boolean;
  onHold(): void;
  /** What all the results of the run have used. */
  used: { rows: number; bytes: number };
}

/**
 * Passes one statement's rows to the window. A plain read gives as many as are wanted, is then held, and later killed.
 * Any other statement gives all that fit and runs to its end, since killing or repeating it could change its writes.
 */
export class ResultFeed implements StreamHandlers {
  /** Aborted to kill the statement because no more of its rows are wanted. */
  readonly unwanted = new AbortController();
  readonly #options: FeedOptions;
  readonly #started = performance.now();
  #reader: RowReader | undefined;
  #repeatable = false;
  #count = 0;
  #wanted = 0;
  #wantedBytes = 0;
  #flushedBytes = 0;
  #cut = false;
  #full = false;
  #firstHeldMs: number | undefined;
  #idle: NodeJS.Timeout | undefined;

  constructor(options: FeedOptions) {
    this.#options = options;
  }

  /** The time that the statement took, without the time that it waited for the user. */
  get ms(): number {
    return this.#firstHeldMs ?? performance.now() - this.#started;
  }

  /** The statement was stopped only because its remaining rows were not wanted. */
  get wasLetGo(): boolean {
    return this.unwanted.signal.aborted || this.#firstHeldMs !== undefined;
  }

  onColumns(columns: Column[]): void {
    const { sql, session, events, rows, tab } = this.#options;
    this.#reader = new RowReader(columns);
    this.#repeatable = isPlainRead(sql, session);
    this.#count = this.#flushedBytes = 0;
    this.#cut = false;
    this.#want(this.#repeatable ? rows : MAX_RESULT_ROWS);
    events.add({
      kind: 'columns',
      ...describeResult(columns, sql, session),
      repeatable: this.#repeatable,
      sessionBound: tab.hasOwnState,
      revision: tab.revision,
      timeZone: session.timeZone,
      sql,
      database: session.database,
    });
  }

  onRow(buffer: Buffer, start: number): Promise<void> | undefined {
    const reader = this.#reader;
    if (!reader || this.#cut) return undefined;
    const { used } = this.#options;
    const full = used.rows >= MAX_RESULT_ROWS || used.bytes + reader.bytes >= MAX_RESULT_BYTES;
    if (!full && this.#count < this.#wanted && reader.bytes < this.#wantedBytes) {
      return this.#pass(reader.read(buffer, start), reader);
    }
    if (!full && this.#repeatable && this.#options.mayHold()) {
      return this.#hold().then(() => this.#pass(reader.read(buffer, start), reader));
    }
    this.#cut = true;
    this.#full = full;
    if (this.#repeatable) this.unwanted.abort();
    return undefined;
  }

  onResult(): void {
    this.#endResult(this.#cut);
  }

  /** Call once the statement has ended, well or not. A result that is still open did not reach its end. */
  close(): void {
    clearTimeout(this.#idle);
    this.#options.activity.resume = undefined;
    this.#endResult(true);
  }

  #endResult(cut: boolean): void {
    if (!this.#reader) return;
    this.#options.used.bytes += this.#reader.bytes;
    this.#options.events.add({ kind: 'result-end', cut, full: cut && this.#full });
    this.#reader = undefined;
  }

  #want(rows: number): void {
    this.#wanted = this.#count + rows;
    this.#wantedBytes = rows >= MAX_RESULT_ROWS ? MAX_RESULT_BYTES : (this.#reader?.bytes ?? 0) + FETCH_BYTES;
  }

  #pass(row: Cell[], reader: RowReader): Promise<void> | undefined {
    const { events, used } = this.#options;
    events.addRow(row);
    used.rows++;
    if (++this.#count !== FIRST_ROWS && reader.bytes - this.#flushedBytes < MESSAGE_BYTES) return undefined;
    this.#flushedBytes = reader.bytes;
    events.flush();
    return new Promise(setImmediate);
  }

  #hold(): Promise<void> {
    const { events, activity } = this.#options;
    this.#firstHeldMs = this.ms;
    events.add({ kind: 'waiting', ms: this.ms });
    events.flush();
    this.#options.onHold();
    const left = this.#started + HOLD_TOTAL_MS - performance.now();
    this.#idle = setTimeout(() => this.unwanted.abort(), Math.max(0, Math.min(HOLD_IDLE_MS, left)));
    activity.interruptible = true;
    return new Promise((resolve) => {
      activity.resume = (rows): void => {
        activity.resume = undefined;
        clearTimeout(this.#idle);
        this.#want(rows);
        resolve();
      };
    });
  }
}
