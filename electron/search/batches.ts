const BATCH_BYTES = 256 * 1024;
export const MOST_WAITING = 16;

/**
 * The memory in which rows go to the worker, filled again once they are read. It is shared, because each buffer
 * that is made or handed back counts towards a full collection, which pauses the main process.
 */
export class Batches {
  readonly #spare: SharedArrayBuffer[] = [];
  readonly #heldBack: (() => void)[] = [];
  #waiting = 0;
  #closed = false;

  lend(leastBytes: number): Buffer<SharedArrayBuffer> {
    const spare = leastBytes <= BATCH_BYTES ? this.#spare.pop() : undefined;
    return Buffer.from(spare ?? new SharedArrayBuffer(Math.max(BATCH_BYTES, leastBytes)));
  }

  noteSent(): void {
    this.#waiting++;
  }

  takeBack(room: SharedArrayBuffer): void {
    if (room.byteLength === BATCH_BYTES) this.#spare.push(room);
    if (--this.#waiting <= MOST_WAITING / 2) this.#release();
  }

  /** A promise where the worker has fallen behind. The server is to be held back until it settles. */
  backlog(): Promise<void> | undefined {
    if (this.#waiting < MOST_WAITING || this.#closed) return undefined;
    return new Promise((resume) => this.#heldBack.push(resume));
  }

  close(): void {
    this.#closed = true;
    this.#release();
  }

  #release(): void {
    for (const resume of this.#heldBack.splice(0)) resume();
  }
}
