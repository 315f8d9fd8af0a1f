import { attempt, notify } from '@renderer/base/notify';
import { activeTabCommands } from '@renderer/workspace/commands';
import { type Tab, updateTab } from '@renderer/workspace/tabs';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { Schema } from '@shared/schema/model';
import { currentTable, isEdited } from '@shared/schema-edit/draft';
import { createContext, useCallback, useEffect, useLayoutEffect, useRef } from 'react';
import { flushSync } from 'react-dom';
import type { DraftEditor } from '../use-draft';
import type { RefactorContext } from './refactor-form';
import { REFACTOR_KINDS, type RefactorKind } from './refactor-kinds';

/** Opens a refactoring's dialog, by default on the table on show. */
export type Refactor = (
  kind: RefactorKind,
  subject?: Pick<RefactorContext, 'table' | 'column' | 'step'>,
) => Promise<void>;

export const Refactoring = createContext<Refactor>(async () => undefined);

/** The function stays the same, and also meets a request in the tab's `params.refactor`. */
export function useRefactor(tab: Tab, base: Schema, target: DatabaseRef | undefined, editor: DraftEditor): Refactor {
  const latest = useRef({ base, target, editor });
  useLayoutEffect(() => {
    latest.current = { base, target, editor };
  });

  const refactor = useCallback<Refactor>(async (kind, subject) => {
    const { openRefactorDialog } = await import('./refactor-dialog');
    const {
      editor: { draft },
      ...context
    } = latest.current;
    const done = await openRefactorDialog(kind, {
      ...context,
      draft,
      table: currentTable(draft)?.table.name,
      ...subject,
    });
    if (!done) return;
    const shown = currentTable(done.draft);
    const currentId = (
      shown && isEdited(shown) ? shown : (done.draft.tables.findLast(isEdited) ?? shown ?? done.draft.tables[0])
    )?.id;
    flushSync(() => latest.current.editor.change(() => ({ ...done.draft, currentId })));
    if (!done.finish) return;
    // The toolbar knows whether saving also migrates.
    const save = activeTabCommands().find(({ shortcut }) => shortcut === 'mod+S');
    if (save) await save.run();
    else notify('The refactoring is in the draft, which has problems to fix before it can be saved.');
  }, []);

  const met = useRef<Tab['params']>(undefined);
  useEffect(() => {
    const { refactor: asked, ...params } = tab.params;
    const kind = REFACTOR_KINDS.find((each) => each === asked);
    if (!kind || met.current === tab.params) return;
    met.current = tab.params;
    updateTab(tab.id, { params });
    void attempt(() => refactor(kind));
  }, [tab.id, tab.params, refactor]);
  return refactor;
}
