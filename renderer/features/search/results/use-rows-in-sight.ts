import type { ResultRow } from '@shared/contract/search';
import { type RefObject, useEffect, useRef, useState } from 'react';
import { REST_MS } from '../result-feed';

export interface DrawnRow {
  row: ResultRow;
  /** The greatest score of the page that the row came with. */
  longest: number;
}

function drawn(rows: ResultRow[]): DrawnRow[] {
  const longest = Math.max(0, ...rows.map(({ score = 0 }) => Math.abs(score)));
  return rows.map((row) => ({ row, longest }));
}

/** How many of a list's items can begin above its scroller's lower edge, even if all that is open there closes or sinks. */
function countInSight(list: HTMLElement): number {
  const { scrollTop, clientHeight } = list.parentElement ?? list;
  const shortest = Math.min(...[...list.children].map((item) => (item as HTMLElement).offsetHeight));
  return Math.ceil((scrollTop + clientHeight) / shortest);
}

/**
 * While a slider moves, only the rows in sight follow it, since drawing is most of what a move costs. Those
 * below catch up when it rests. Any other change is drawn whole.
 */
export function useRowsInSight(rows: ResultRow[], reranked: boolean, list: RefObject<HTMLElement | null>): DrawnRow[] {
  const [rested, setRested] = useState(rows);
  const inSight = useRef(Number.POSITIVE_INFINITY);
  const behind = reranked && rested.length === rows.length;
  if (!behind && rested !== rows) setRested(rows);

  useEffect(() => {
    const rest = (): void => {
      // A list in a hidden tab has no places to measure.
      if (list.current?.offsetParent) inSight.current = countInSight(list.current);
      setRested(rows);
    };
    const listening = new AbortController();
    const options = { capture: true, passive: true, signal: listening.signal };
    for (const event of ['scroll', 'resize']) window.addEventListener(event, rest, options);
    const timer = setTimeout(rest, REST_MS);
    return () => {
      clearTimeout(timer);
      listening.abort();
    };
  }, [rows, list]);

  if (!behind || rested === rows) return drawn(rows);
  const head = drawn(rows).slice(0, inSight.current);
  const tail = drawn(rested).filter(({ row }) => !head.some((other) => other.row.id === row.id));
  return [...head, ...tail.slice(0, rows.length - head.length)];
}
