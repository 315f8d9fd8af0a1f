import { isCancelled } from '@shared/contract/error';
import { type Params, type ResultPage, runSearch, type SearchSource } from '@shared/contract/search';
import type { Search } from '@shared/search/syntax/query-text';
import { useEffect, useEffectEvent, useRef, useState } from 'react';
import { call } from '../../app/ipc';

/** Lets a word be typed before a slow source is asked for its first letters. */
const TYPING_PAUSE_MS = 250;
const QUICK_MS = 60;

export interface Request {
  source: SearchSource;
  search: Search;
  baseline?: Params;
  shown: number;
  /** Equal for requests that differ only in their weights or page. */
  shape: string;
}

export interface Results {
  page?: ResultPage;
  /** What `page` answers, and as of when. */
  answered?: Request & { now: number };
  error?: unknown;
  running: boolean;
}

/**
 * A new query cancels the one before. A new weight waits for the answer under way instead, and only the latest
 * is then sent, so that a dragged slider is answered as fast as can be and never builds a queue.
 */
export function useResults(channel: string, request: Request | undefined): Results {
  const [results, setResults] = useState<Results>({ running: true });
  const query = useRef<{ controller: AbortController; now: number; busy: boolean; next?: Request }>(undefined);
  const pause = useRef(0);

  async function drain(current: NonNullable<typeof query.current>): Promise<void> {
    const { controller, now } = current;
    for (let asked = current.next; asked && !controller.signal.aborted; asked = current.next) {
      current.next = undefined;
      const { shape, ...input } = asked;
      try {
        const page = await call(runSearch, { ...input, now, channel }, { signal: controller.signal });
        if (page.method !== 'reranked')
          pause.current = page.method === 'server' || page.milliseconds > QUICK_MS ? TYPING_PAUSE_MS : 0;
        if (!controller.signal.aborted) setResults({ page, answered: { ...asked, now }, running: false });
      } catch (error) {
        if (!controller.signal.aborted)
          setResults((before) => (isCancelled(error) ? { ...before, running: false } : { error, running: false }));
      }
    }
    current.busy = false;
  }
  const start = useEffectEvent(drain);

  const shape = request?.shape;
  useEffect(() => {
    if (shape === undefined) return;
    const current = { controller: new AbortController(), now: Math.floor(Date.now() / 1000), busy: true };
    query.current = current;
    setResults((before) => ({ ...before, running: true }));
    const timer = setTimeout(() => void start(current), pause.current);
    return () => {
      clearTimeout(timer);
      current.controller.abort();
    };
  }, [shape]);

  useEffect(() => {
    const current = query.current;
    if (!current || !request) return;
    current.next = request;
    if (current.busy) return;
    current.busy = true;
    void start(current);
  }, [request]);

  return results;
}
