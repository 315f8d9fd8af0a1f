import { call } from '@renderer/host';
import { isCancelled } from '@shared/base/error';
import { type ResultPage, runSearch } from '@shared/contract/search';
import { turnedDial } from '@shared/search/engine/shortlist';
import { isScored, type Plan } from '@shared/search/plan/plan';
import { type SearchRequest, SliderPreview } from './slider-preview';

/** Lets a word be typed before a slow source is asked for its first letters. */
const TYPING_PAUSE_MS = 250;
const QUICK_MS = 60;
/** A slider that has stood still for this long is taken to have stopped. */
export const REST_MS = 150;

export interface Results {
  page?: ResultPage;
  /** What `page` answers, and as of when. */
  answered?: SearchRequest & { now: number };
  error?: unknown;
  running: boolean;
}

interface Asked {
  request: SearchRequest;
  plan: Plan;
  turn: number;
  /** The one number in which it differs from the request before. */
  dial?: number;
}

interface Query {
  shape: string;
  controller: AbortController;
  now: number;
  busy: boolean;
  latest: Asked;
  /** To be sent as soon as nothing is under way. */
  next?: Asked;
  drawn?: { page: ResultPage; turn: number };
  preview?: SliderPreview;
  resting?: number;
}

/**
 * A new query cancels the one before. A new weight is previewed where that can be done, and confirmed once the
 * slider rests. Otherwise it waits for the answer under way, and only the latest is then sent, so that no queue builds.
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
  ask(request: SearchRequest, plan: Plan, shape: string): void {
    if (this.#query?.shape === shape) {
      this.#askAgain(this.#query, request, plan);
      return;
    }
    this.stop();
    const first = { request, plan, turn: 0 };
    const now = Math.floor(Date.now() / 1000);
    const query = { shape, controller: new AbortController(), now, busy: true, latest: first, next: first };
    this.#query = query;
    this.#publish({ running: true });
    setTimeout(() => this.#drain(query), this.#pause);
  }

  stop(): void {
    this.#query?.controller.abort();
    this.#query?.preview?.stop();
    this.#query = undefined;
  }

  #askAgain(query: Query, request: SearchRequest, plan: Plan): void {
    const started = performance.now();
    const { latest, drawn, preview } = query;
    const asked = { request, plan, turn: latest.turn + 1, dial: turnedDial(latest.plan.tuning, plan.tuning) };
    const send = (): void => {
      query.next = asked;
      if (!query.busy) void this.#drain(query);
    };
    query.latest = asked;
    query.next = undefined;
    clearTimeout(query.resting);
    const rows = drawn && preview?.rows(request, plan);
    if (rows) {
      const milliseconds = performance.now() - started;
      this.#draw(query, asked, { ...drawn.page, rows, warnings: plan.warnings, method: 'reranked', milliseconds });
      query.resting = window.setTimeout(send, REST_MS);
    } else send();
  }

  #draw(query: Query, { request, turn }: Asked, page: ResultPage): void {
    query.drawn = { page, turn };
    this.#publish({ page, answered: { ...request, now: query.now }, error: undefined, running: false });
  }

  #receive(query: Query, asked: Asked, page: ResultPage): void {
    const { request, plan, turn, dial } = asked;
    const recounted = page.method !== 'reranked';
    if (recounted) this.#pause = page.method === 'server' || page.milliseconds > QUICK_MS ? TYPING_PAUSE_MS : 0;
    if (turn >= (query.drawn?.turn ?? 0)) this.#draw(query, asked, page);
    const { preview, now } = query;
    if (preview?.covers(request, plan) && !recounted && !preview.lacksAny(page.rows)) return;
    preview?.stop();
    query.preview = dial === undefined || !isScored(plan) ? undefined : new SliderPreview(request, plan, dial, now);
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
        const page = await call(runSearch, { ...asked.request, now, channel: this.#channel }, { signal });
        if (!signal.aborted) this.#receive(query, asked, page);
      } catch (error) {
        query.drawn = undefined;
        if (!signal.aborted) this.#publish({ running: false, ...(!isCancelled(error) && { error, page: undefined }) });
      }
    }
    query.busy = false;
  }
}
