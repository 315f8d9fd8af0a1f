import type { RunEvent } from '@shared/contract/query';
import type { Cell } from '@shared/rows/cell';

const FLUSH_MS = 16;

/** Gathers events so that a script of many quick statements does not send a message for each. */
export class RunEvents {
  readonly #send: (events: RunEvent[]) => void;
  #queue: RunEvent[] = [];
  #timer: NodeJS.Timeout | undefined;

  constructor(send: (events: RunEvent[]) => void) {
    this.#send = send;
  }

  add(event: RunEvent): void {
    this.#queue.push(event);
    this.#timer ??= setTimeout(() => this.flush(), FLUSH_MS);
  }

  addRow(row: Cell[]): void {
    const last = this.#queue.at(-1);
    if (last?.kind === 'rows') last.rows.push(row);
    else this.add({ kind: 'rows', rows: [row] });
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#queue.length > 0) this.#send(this.#queue);
    this.#queue = [];
  }
}
