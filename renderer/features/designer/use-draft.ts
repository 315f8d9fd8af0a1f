import { type Tab, updateTab, useTabState } from '@renderer/workspace/tabs';
import { ForeignKey, Index, type Schema } from '@shared/schema/model';
import { addTable, Draft, EMPTY_DRAFT, openTable, type TableDraft, updateTable } from '@shared/schema-edit/draft';
import { type History, record, redo, type Travel, undo } from '@shared/schema-edit/history';
import { draftIndex } from '@shared/schema-edit/keys';
import { rebaseDraft } from '@shared/schema-edit/rebase';
import { draftForeignKey } from '@shared/schema-edit/references';
import { findTable } from '@shared/sql/table-names';
import { useCallback, useEffect, useEffectEvent, useLayoutEffect, useMemo, useRef, useState } from 'react';
import { z } from 'zod';

/** Successive edits that name the same `field` are undone together. */
export type ChangeDraft = (change: (draft: Draft) => Draft, field?: string) => void;
export type EditTable = (edit: (entry: TableDraft) => TableDraft, field?: string) => void;

export interface DraftEditor {
  draft: Draft;
  /** Edited tables that somebody changed in the source while the draft was open. */
  moved: readonly string[];
  dismissMoved(): void;
  change: ChangeDraft;
  edit: EditTable;
  show(table: string): void;
  undo?(): void;
  redo?(): void;
  /** Starts afresh on `schema`, which now holds the draft's changes. */
  restart(schema: Schema, table: string | undefined): void;
}

const Request = z.object({
  table: z.string().optional(),
  addForeignKey: ForeignKey.pick({ columns: true, referencedTable: true, referencedColumns: true }).optional(),
  addIndexes: z.array(Index.pick({ name: true, parts: true }).extend({ table: z.string() })).optional(),
});

const NO_HISTORY: History<Draft> = { past: [], future: [] };

function firstTable(schema: Schema, draft: Draft): Draft {
  const name = schema.tables[0]?.name;
  return name === undefined ? addTable(schema, draft) : openTable(schema, draft, name);
}

export function useDraft(tab: Tab, base: Schema, showPage: (page: 'foreignKeys' | 'indexes') => void): DraftEditor {
  const [stored, store] = useTabState<Draft>(tab, 'draft', Draft, () => {
    if (typeof tab.params.table === 'string') return openTable(base, EMPTY_DRAFT, tab.params.table);
    if (tab.params.refactor) return EMPTY_DRAFT;
    return tab.params.file ? firstTable(base, EMPTY_DRAFT) : addTable(base, EMPTY_DRAFT);
  });
  const [history, setHistory] = useState(NO_HISTORY);
  const [moved, setMoved] = useState<readonly string[]>([]);
  const rebased = useMemo(() => rebaseDraft(base, stored), [base, stored]);
  const { draft } = rebased;
  const latest = useRef(draft);
  useLayoutEffect(() => {
    latest.current = draft;
    if (draft === stored) return;
    store(draft);
    // Earlier steps were made against tables that no longer look like that.
    setHistory(NO_HISTORY);
    setMoved(rebased.moved);
  }, [draft, stored, store, rebased.moved]);

  const change = useCallback<ChangeDraft>(
    (apply, field) => {
      const left = latest.current;
      latest.current = apply(left);
      if (latest.current === left) return;
      store(latest.current);
      setHistory((steps) => record(steps, left, field && `${left.currentId}:${field}`));
    },
    [store],
  );
  const edit = useCallback<EditTable>(
    (apply, field) => change((now) => updateTable(now, now.currentId ?? 0, apply), field),
    [change],
  );
  const show = (table: string): void => store(openTable(base, draft, table));

  // A request is taken out of the tab once it is met, so that a restart does not repeat it.
  const meetRequest = useEffectEvent((params: Tab['params'], schema: Schema) => {
    const { table, addForeignKey, addIndexes } = Request.safeParse(params).data ?? {};
    // A table that is missing may only be newer than the cached schema, which is being read again.
    if (table === undefined || !findTable(schema, schema.tables, table)) return;
    updateTab(tab.id, { params: { file: params.file } });
    const drafted = (name: string): string =>
      draft.tables.find(({ original }) => original?.name === name)?.table.name ?? name;
    if (addIndexes) {
      change((now) => addIndexes.reduceRight((sum, index) => draftIndex(base, sum, drafted(index.table), index), now));
      showPage('indexes');
    } else if (addForeignKey) {
      change((now) => draftForeignKey(base, now, drafted(table), addForeignKey));
      showPage('foreignKeys');
    } else show(drafted(table));
  });
  useEffect(() => meetRequest(tab.params, base), [tab.params, base]);

  const travel = (step: Travel<Draft> | undefined): (() => void) | undefined =>
    step &&
    (() => {
      store(step.value);
      setHistory(step.history);
    });

  function restart(schema: Schema, table: string | undefined): void {
    store(openTable(schema, EMPTY_DRAFT, table ?? ''));
    setHistory(NO_HISTORY);
    setMoved([]);
  }

  return {
    draft,
    moved,
    dismissMoved: () => setMoved([]),
    change,
    edit,
    show,
    undo: travel(undo(history, draft)),
    redo: travel(redo(history, draft)),
    restart,
  };
}
