import { type Tab, useTabState } from '@renderer/workspace/tabs';
import { EMPTY_QUERY, Query, sourceOf } from '@shared/query-builder/model';
import { printQuery } from '@shared/query-builder/print';
import { problemOf } from '@shared/query-builder/problems';
import { readQuery } from '@shared/query-builder/read';
import type { Schema } from '@shared/schema/model';
import { DEFAULT_SQL_MODE, type SqlMode } from '@shared/sql/quote';
import { useEffect, useEffectEvent, useMemo, useRef } from 'react';
import { z } from 'zod';

export const Params = z.object({
  sql: z.string().optional(),
  table: z.string().optional(),
  view: z.string().optional(),
});

/** Typed SQL rules until the canvas is next changed. `query` is then the last statement that could be shown. */
const Stored = z.object({ query: Query, typed: z.string().optional(), edited: z.boolean() });
type Stored = z.infer<typeof Stored>;

const MOST_STEPS = 200;
/** Keystrokes this close together are undone as one. */
const BURST_MS = 700;

export interface Draft {
  query: Query;
  sql: string;
  /** Why the canvas cannot show the typed SQL. */
  unread?: string;
  /** What is unfinished on the canvas. */
  problem?: string;
  edited: boolean;
  edit(query: Query): void;
  type(sql: string): void;
  /** The statement is kept somewhere else too, so closing the tab loses nothing. */
  markKept(): void;
  undo?(): void;
  redo?(): void;
}

function opening(tab: Tab, schema: Schema): Stored {
  const { sql, table, view } = Params.parse(tab.params);
  const body = schema.views.find(({ name }) => name === view)?.body;
  const laidOut = body === undefined ? undefined : readQuery(body, DEFAULT_SQL_MODE).value;
  const sources = table === undefined ? [] : [sourceOf({ kind: 'table', name: table })];
  return laidOut
    ? { query: laidOut, edited: false }
    : { query: { ...EMPTY_QUERY, sources }, typed: sql ?? body, edited: false };
}

export function useDraft(tab: Tab, schema: Schema, mode: SqlMode): Draft {
  const [stored, setStored] = useTabState(tab, 'draft', Stored, () => opening(tab, schema));
  const steps = useRef({ past: [] as Stored[], future: [] as Stored[], at: 0, field: null as Element | null });
  const storeOpening = useEffectEvent(() => setStored((now) => now));
  useEffect(() => storeOpening(), []);

  const shown = useMemo(() => {
    const { query, typed } = stored;
    if (typed === undefined) return { query, sql: printQuery(query, mode), problem: problemOf(query, mode) };
    const { value, reason } = readQuery(typed, mode);
    return { query: value ?? query, sql: typed, unread: reason };
  }, [stored, mode]);

  function change(next: Omit<Stored, 'edited'>): void {
    const { past, at, field } = steps.current;
    const focused = document.activeElement;
    const typing = next.typed !== undefined || focused?.matches('input:not([type=checkbox]), textarea');
    const goesOn = typing && focused === field && Date.now() - at < BURST_MS;
    steps.current = {
      past: goesOn ? past : [...past.slice(-MOST_STEPS), stored],
      future: [],
      at: Date.now(),
      field: focused,
    };
    setStored({ ...next, edited: true });
  }

  function step(from: Stored[], to: Stored[]): void {
    const next = from.pop();
    if (!next) return;
    to.push(stored);
    steps.current.at = 0;
    setStored(next);
  }

  const { past, future } = steps.current;
  return {
    ...shown,
    edited: stored.edited && shown.sql.trim() !== '',
    edit: (query) => change({ query }),
    type: (typed) => change({ query: shown.query, typed }),
    markKept: () => setStored((now) => ({ ...now, edited: false })),
    undo: past.length > 0 ? () => step(past, future) : undefined,
    redo: future.length > 0 ? () => step(future, past) : undefined,
  };
}
