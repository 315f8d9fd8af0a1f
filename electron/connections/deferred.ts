import { fromErrorInfo, toErrorInfo } from '@shared/base/error';
import type { Result } from './protocol/results';
import type { Statement } from './protocol/wire';
import { isRefusal } from './refusals';

/** What the session will be like afterwards. It has to know before the server answers, to quote the next statement. */
export interface Expectation {
  sqlMode?: string;
  charset?: string;
  database?: string;
}

export interface DeferOptions extends Expectation {
  /** The server may refuse it, as one that lacks the variable does. */
  optional?: boolean;
  onRefusal?(): void;
  onResult?(result: Result): void;
}

/** Statements that share one request, and that nobody waits for. */
export interface Deferred extends DeferOptions {
  statements: readonly Statement[];
  encoded: readonly Statement[];
}

/** Sends one request. `results` grows as its statements succeed. */
type Send = (deferred: Deferred, results: Result[]) => Promise<void>;

const READ = /^\s*(?:select|show)\b/i;

/** Whether no harm is done if this runs although a setting before it was refused. */
export function isPlainRead(sql: Statement): boolean {
  return typeof sql === 'string' && READ.test(sql);
}

/** A session's deferred statements, until the server has answered them. */
export class DeferredStatements {
  #unsent: Deferred[] = [];
  #unanswered: Deferred[] = [];

  get waiting(): boolean {
    return this.#unsent.length > 0;
  }

  add(deferred: Deferred): void {
    this.#unsent.push(deferred);
    this.#unanswered.push(deferred);
  }

  expected(key: keyof Expectation): string | undefined {
    return this.#unanswered.findLast((deferred) => deferred[key] !== undefined)?.[key];
  }

  take(): Deferred[] {
    return this.#unsent.splice(0);
  }

  /** Sends them all at once. Fails with the first failure, whose `details` is `{ statement }` if it is a refusal. */
  async send(taken: readonly Deferred[], send: Send): Promise<void> {
    const replies = await Promise.allSettled(taken.map((deferred) => sendOne(deferred, send)));
    this.#unanswered = this.#unanswered.filter((deferred) => !taken.includes(deferred));
    for (const reply of replies) if (reply.status === 'rejected') throw reply.reason;
  }
}

async function sendOne(deferred: Deferred, send: Send): Promise<void> {
  const { statements, optional } = deferred;
  const results: Result[] = [];
  try {
    await send(deferred, results);
    for (const result of results) deferred.onResult?.(result);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    if (!optional) throw fromErrorInfo({ ...toErrorInfo(error), details: { statement: statements[results.length] } });
    deferred.onRefusal?.();
  }
}
