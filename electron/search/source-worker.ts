import { Worker } from 'node:worker_threads';
import { AppError, cancelledError, fromErrorInfo, toErrorInfo } from '@shared/base/error';
import type { Reply } from '@shared/contract/message';
import type { Session } from '../connections/session';
import { workerPath } from '../core/paths';
import { Batches } from './batches';
import type { FromWorker, ToWorker, WorkerSource } from './protocol';
import type { Playground } from './worker/playground';

type WithSession = (signal: AbortSignal, work: (session: Session) => Promise<void>) => Promise<void>;

/** Past this the worker is ended, and the app lives on. */
const HEAP_LIMIT_MIB = 2048;

/** The thread that holds one source. It has no connection of its own, and asks this side to read for it. */
export class SourceWorker {
  readonly #withSession: WithSession | undefined;
  readonly #worker: Worker;
  readonly #calls = new Map<number, (reply: Reply) => void>();
  readonly #listeners = new Map<number, (progress: never) => void>();
  readonly #reads = new Map<number, AbortController>();
  #nextId = 0;
  readonly #batches = new Batches();
  #ended: AppError | undefined;

  constructor(
    readonly source: WorkerSource,
    withSession?: WithSession,
  ) {
    this.#withSession = withSession;
    this.#worker = new Worker(workerPath('search'), {
      workerData: source,
      resourceLimits: { maxOldGenerationSizeMb: HEAP_LIMIT_MIB },
    });
    const died = (why: string): void =>
      this.#end(
        new AppError('search-stopped', `The search worker stopped: ${why}`, { hint: 'Search again to restart it.' }),
      );
    this.#worker.on('message', (message: FromWorker) => this.#receive(message));
    this.#worker.on('error', (error) => died(toErrorInfo(error).message));
    this.#worker.on('exit', (code) => died(`exit code ${code}.`));
  }

  get ended(): boolean {
    return this.#ended !== undefined;
  }

  async call<Method extends keyof Playground>(
    method: Method,
    input: Parameters<Playground[Method]>[0],
    signal: AbortSignal,
    onProgress?: Parameters<Playground[Method]>[2],
  ): Promise<Awaited<ReturnType<Playground[Method]>>> {
    if (signal.aborted) throw cancelledError();
    if (this.#ended) throw this.#ended;
    const id = this.#nextId++;
    const cancel = (): void => {
      this.#send({ type: 'cancel', id });
      this.#calls.get(id)?.({ ok: false, error: toErrorInfo(cancelledError()) });
    };
    signal.addEventListener('abort', cancel);
    if (onProgress) this.#listeners.set(id, onProgress);
    const reply = await new Promise<Reply>((resolve) => {
      this.#calls.set(id, resolve);
      this.#send({ type: 'call', id, method, input });
    });
    signal.removeEventListener('abort', cancel);
    this.#calls.delete(id);
    this.#listeners.delete(id);
    if (!reply.ok) throw fromErrorInfo(reply.error);
    return reply.value as Awaited<ReturnType<Playground[Method]>>;
  }

  async close(): Promise<void> {
    this.#end(cancelledError());
    await this.#worker.terminate();
  }

  #end(reason: AppError): void {
    this.#ended ??= reason;
    for (const read of this.#reads.values()) read.abort();
    this.#batches.close();
    for (const settle of this.#calls.values()) settle({ ok: false, error: toErrorInfo(this.#ended) });
  }

  #send(message: ToWorker): void {
    this.#worker.postMessage(message);
  }

  #receive(message: FromWorker): void {
    if (message.type === 'reply') this.#calls.get(message.id)?.(message.reply);
    else if (message.type === 'progress') this.#listeners.get(message.id)?.(message.value as never);
    else if (message.type === 'taken') this.#batches.takeBack(message.room);
    else if (message.type === 'cancel') this.#reads.get(message.id)?.abort();
    else if (!this.#ended) void this.#read(message.id, message.statements);
  }

  async #read(id: number, statements: string[]): Promise<void> {
    const controller = new AbortController();
    this.#reads.set(id, controller);
    try {
      await this.#withSession?.(controller.signal, async (session) => {
        for (const [statement, sql] of statements.entries()) await this.#forward(session, sql, id, statement);
      });
      this.#send({ type: 'read', id });
    } catch (error) {
      this.#send({ type: 'read', id, error: toErrorInfo(error) });
    } finally {
      this.#reads.delete(id);
    }
  }

  async #forward(session: Session, sql: string, id: number, statement: number): Promise<void> {
    let columns = 0;
    let batch = Buffer.from(new SharedArrayBuffer(0));
    let used = 0;
    const flush = (): void => {
      if (used === 0) return;
      this.#batches.noteSent();
      this.#send({ type: 'rows', id, statement, columns, bytes: batch.subarray(0, used) });
      used = 0;
    };
    await session.stream(sql, {
      onColumns: (found) => {
        columns = found.length;
      },
      onRow: (buffer, start, end) => {
        if (used + end - start > batch.length) {
          flush();
          batch = this.#batches.lend(end - start);
        }
        used += buffer.copy(batch, used, start, end);
      },
      onPause: () => this.#batches.backlog(),
    });
    flush();
  }
}
