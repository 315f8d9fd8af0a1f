import { Button, Text } from '@mantine/core';
import { attempt, notify } from '@renderer/base/notify';
import { call } from '@renderer/host';
import { confirm, confirmSql } from '@renderer/ui/dialogs';
import { keyed, useTabCommands } from '@renderer/workspace/commands';
import type { Tab, TabCommand } from '@renderer/workspace/tabs';
import { countOf } from '@shared/base/format';
import { type EditPreview, previewEdits, saveEdits } from '@shared/contract/query';
import { countEdits, editedNames } from '@shared/rows/edits';
import { withReadableBytes } from '@shared/rows/review-text';
import { type ReactNode, useEffect, useState } from 'react';
import classes from './grid.module.css';
import { focusGrid, keepKeyboardAfterSave } from './grid-focus';
import type { StagedEdits } from './use-staged-edits';

interface StagedBarProps {
  tab: Tab;
  staged: StagedEdits;
  /** The editor session in which the rows were read, if any. */
  sessionId?: string;
  onSaved(inTransaction: boolean): unknown;
  /** A save that fails may have ended the session's transaction. */
  onFailed?(): unknown;
  /** What the shortcut saves when nothing is staged. */
  otherwise?: TabCommand;
}

/** Leaving a cell's editor stages what was typed, a moment later. */
async function finishTyping(): Promise<void> {
  const grid = document.activeElement?.closest('[role=gridcell]')?.closest<HTMLElement>('[role=grid]');
  if (!grid) return;
  grid.focus({ preventScroll: true });
  await new Promise((resolve) => setTimeout(resolve, 30));
}

function howItIsSaved({ transactional, throughView, inTransaction }: EditPreview, tables: string): string {
  if (!transactional && !throughView)
    return `Not every change to ${tables} is in a table with transactions. Such a change cannot be rolled back, and if one of these fails, those before it stay saved.`;
  const how = inTransaction
    ? "These join this tab's transaction: Commit keeps them and Roll back undoes them. If one fails, or finds no row, only these are undone."
    : 'These run in one transaction. If one fails, or finds no row, nothing is saved.';
  return throughView
    ? `${how} That holds if the tables behind the view have transactions. Where the view joins tables, a value changes in every row of it that shares that table's row.`
    : how;
}

/** Whether the keyboard is in a text, which has an undo of its own. */
function useIsTyping(): boolean {
  const [typing, setTyping] = useState(true);
  useEffect(() => {
    function note(target: EventTarget | null): void {
      const isIn = (selector: string): boolean => target instanceof Element && target.closest(selector) !== null;
      // The palette is a dialog, and offers what the place behind it would.
      if (!isIn('[role=dialog]')) setTyping(isIn('input, textarea, .monaco-editor'));
    }
    const listening = new AbortController();
    const { signal } = listening;
    document.addEventListener('focusin', ({ target }) => note(target), { signal });
    document.addEventListener('focusout', ({ relatedTarget }) => note(relatedTarget), { signal });
    return () => listening.abort();
  }, []);
  return typing;
}

export function StagedBar({ tab, staged, sessionId, onSaved, onFailed, otherwise }: StagedBarProps): ReactNode {
  async function save(): Promise<unknown> {
    await finishTyping();
    const edits = staged.latest();
    if (!edits) return otherwise?.run();
    const preview = await call(previewEdits, { edits, sessionId, refuseGuesses: true });
    const { statements, inTransaction } = preview;
    const changes = `${countOf(statements.length, 'change')} to ${editedNames(edits)}`;
    return confirmSql({
      title: `Save ${changes}`,
      message: howItIsSaved(preview, editedNames(edits)),
      sql: statements.map(withReadableBytes),
      confirmLabel: 'Save',
      danger: edits.deletes.length > 0,
      async run() {
        try {
          await call(saveEdits, { edits, sessionId, inTransaction });
        } catch (error) {
          onFailed?.();
          throw error;
        }
        staged.forget();
        keepKeyboardAfterSave();
        notify(inTransaction ? `Made ${changes}. Commit to keep them.` : `Saved ${changes}.`);
        void attempt(() => onSaved(inTransaction));
      },
    });
  }

  async function discard(): Promise<void> {
    const message = 'The table stays as it is.';
    if (await confirm({ title: 'Discard the staged changes?', message, confirmLabel: 'Discard', danger: true }))
      staged.set(null);
  }

  const { edits, undo, redo } = staged;
  const typing = useIsTyping();
  useTabCommands(tab, [
    {
      ...keyed('rows.save'),
      ...(!edits && otherwise && { title: otherwise.title }),
      run: save,
    },
    {
      ...keyed('rows.undo'),
      disabled: !undo || typing,
      run: () => undo?.(),
    },
    {
      ...keyed('rows.redo'),
      disabled: !redo || typing,
      run: () => redo?.(),
    },
    { id: 'rows.discard', title: 'Discard the staged changes…', disabled: !edits, run: discard },
  ]);
  if (!edits) return null;
  // The bar goes with its changes, so a dialog could not give the keyboard back to one of its buttons.
  const onClick = (act: () => unknown) => () => {
    focusGrid();
    void attempt(act);
  };
  return (
    <div className={`${classes.bar} ${classes.staged}`}>
      <Button size="compact-sm" onClick={onClick(save)}>
        Review and save…
      </Button>
      <Button size="compact-sm" variant="default" onClick={onClick(discard)}>
        Discard
      </Button>
      <Text size="xs" fw={600} ml={4} role="status">
        {countOf(countEdits(edits), 'change')} staged for {editedNames(edits)}
      </Text>
    </div>
  );
}
