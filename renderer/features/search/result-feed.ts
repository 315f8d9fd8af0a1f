import { call } from '@renderer/host';
import { isCancelled } from '@shared/base/error';
import { type Params, type ResultPage, runSearch, type SearchSource } from '@shared/contract/search';
import type { Search } from '@shared/search/syntax/query-text';

/** Lets a word be typed before a slow source is asked for its first letters. */
const TYPING_PAUSE_MS = 250;
const QUICK_MS = 60;

interface Request {
  source: SearchSource;
  search: Search;
  against?: Params;
  shown: number;
}

export interface Results {
  page?: ResultPage;
  /** What `page` answers, and as of when. */
  answered?: Request & { now: number };
  error?: unknown;
  running: boolean;
}

interface Query {
  shape: string;
  controller: AbortController;
  now: number;
  busy: boolean;
  next?: Request;
}

/**
 * A new query cancels the one before. A new weight waits for the answer under way instead, and only the latest
 * is then sent, so that a dragged slider is answered as fast as can be and never builds a queue.
 */
export class ResultFeed {
  readonly #channel: string;
  readonly #publish: (changes: Partial<Results>) => void;
  #query: Query | undefined;
  #pause = 0;

  constructor(channel: string, publish: (changes: Partial<Results>) => void) {
    this.#channel = channel;
    this.#publish = publish;
  }

  /** `shape` is equal for requests that differ only in their weights or page. */
  ask(request: Request, shape: string): void {
    if (this.#query?.shape === shape) {
      this.#query.next = request;
      if (!this.#query.busy) void this.#drain(this.#query);
      return;
    }
    this.stop();
    const query = {
      shape,
      controller: new AbortController(),
      now: Math.floor(Date.now() / 1000),
      busy: true,
      next: request,
    };
    this.#query = query;
    this.#publish({ running: true });
    setTimeout(() => this.#drain(query), this.#pause);
  }

  stop(): void {
    this.#query?.controller.abort();
    this.#query = undefined;
  }

  async #drain(query: Query): Promise<void> {
    const {
      now,
      controller: { signal },
    } = query;
    query.busy = true;
    for (let asked = query.next; asked && !signal.aborted; asked = query.next) {
      query.next = undefined;
      try {
        const page = await call(runSearch, { ...asked, now, channel: this.#channel }, { signal });
        if (page.method !== 'reranked')
          this.#pause = page.method === 'server' || page.milliseconds > QUICK_MS ? TYPING_PAUSE_MS : 0;
        if (!signal.aborted) this.#publish({ page, answered: { ...asked, now }, error: undefined, running: false });
      } catch (error) {
        if (!signal.aborted) this.#publish({ running: false, ...(!isCancelled(error) && { error, page: undefined }) });
      }
    }
    query.busy = false;
  }
}
