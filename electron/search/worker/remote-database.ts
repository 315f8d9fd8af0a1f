import { cancelledError, fromErrorInfo } from '@shared/base/error';
import type { Value } from '@shared/search/schema';
import { CellCursor } from '../../connections/protocol/cells';
import type { FromWorker, ToWorker } from '../protocol';

type OnRow = (row: Value[], statement: number) => void;

/** Runs statements in order and hands over their rows as they come. */
export interface Database {
  stream(statements: string[], onRow: OnRow, signal: AbortSignal): Promise<void>;
}

export async function readAll(database: Database, statements: string[], signal: AbortSignal): Promise<Value[][][]> {
  const results = statements.map((): Value[][] => []);
  await database.stream(statements, (row, statement) => results[statement]?.push(row), signal);
  return results;
}

/** The database as the worker reaches it: through the main process, which holds the connection. */
export class RemoteDatabase implements Database {
  readonly #send: (message: FromWorker) => void;
  readonly #reads = new Map<number, { onRow: OnRow; settle(error?: Error): void }>();
  readonly #cursor = new CellCursor();
  #nextId = 0;

  constructor(send: (message: FromWorker) => void) {
    this.#send = send;
  }

  stream(statements: string[], onRow: OnRow, signal: AbortSignal): Promise<void> {
    if (signal.aborted) return Promise.reject(cancelledError());
    const id = this.#nextId++;
    return new Promise((resolve, reject) => {
      const settle = (error?: Error): void => {
        this.#reads.delete(id);
        signal.removeEventListener('abort', cancel);
        if (error) {
          this.#send({ type: 'cancel', id });
          reject(error);
        } else resolve();
      };
      const cancel = (): void => settle(cancelledError());
      signal.addEventListener('abort', cancel);
      this.#reads.set(id, { onRow, settle });
      this.#send({ type: 'read', id, statements });
    });
  }

  receive(message: Extract<ToWorker, { type: 'rows' | 'read' }>): void {
    if (message.type === 'read') {
      this.#reads.get(message.id)?.settle(message.error && fromErrorInfo(message.error));
      return;
    }
    this.#handOver(message);
    this.#send({ type: 'taken', room: message.bytes.buffer });
  }

  #handOver({ id, bytes, columns, statement }: Extract<ToWorker, { type: 'rows' }>): void {
    const read = this.#reads.get(id);
    if (!read) return;
    const cursor = this.#cursor.reset(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), 0);
    try {
      while (cursor.end < bytes.length) {
        const row: Value[] = new Array(columns);
        for (let column = 0; column < columns; column++) row[column] = cursor.next() ? cellText(cursor) : null;
        read.onRow(row, statement);
      }
    } catch (error) {
      read.settle(error as Error);
    }
  }
}

function cellText({ buffer, start, end }: CellCursor): string {
  // Most cells of a count are one digit, and this spares a call into the decoder for each.
  return end - start === 1 ? String.fromCharCode(buffer[start] as number) : buffer.toString('utf8', start, end);
}
