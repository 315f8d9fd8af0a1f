import { Button, Text } from '@mantine/core';
import { attempt, notify } from '@renderer/base/notify';
import { call } from '@renderer/host';
import { confirm, confirmSql } from '@renderer/ui/dialogs';
import { useTabCommands } from '@renderer/workspace/commands';
import { type Tab, type TabCommand, useTabState } from '@renderer/workspace/tabs';
import { countOf, formatBytes } from '@shared/base/format';
import { previewEdits, saveEdits } from '@shared/contract/query';
import { countEdits, RowEdits } from '@shared/rows/edits';
import { type ReactNode, useRef } from 'react';
import classes from './grid.module.css';

const Stored = RowEdits.nullable();
const LONGEST_HEX = 2048;

export interface StagedEdits {
  edits: RowEdits | null;
  /** The same, without waiting for a render. */
  latest(): RowEdits | null;
  set(edits: RowEdits | null): void;
}

/** A tab's staged changes. They are stored with it, so they outlive a crash. */
export function useStagedEdits(tab: Tab): StagedEdits {
  const [edits, setEdits] = useTabState(tab, 'edits', Stored, null);
  const latest = useRef(edits);
  function set(next: RowEdits | null): void {
    latest.current = next && countEdits(next) > 0 ? next : null;
    setEdits(latest.current);
  }
  return { edits, set, latest: () => latest.current };
}

interface StagedBarProps {
  tab: Tab;
  staged: StagedEdits;
  /** The editor session in which the rows were read, if any. */
  sessionId?: string;
  onSaved(): unknown;
  /** What the shortcut saves when nothing is staged. */
  otherwise?: TabCommand;
}

/** Leaving a cell's editor stages what was typed, a moment later. */
async function finishTyping(): Promise<void> {
  const { activeElement } = document;
  if (!(activeElement instanceof HTMLElement) || !activeElement.closest('.ag-cell-inline-editing')) return;
  activeElement.blur();
  await new Promise((resolve) => setTimeout(resolve, 30));
}

/** Pages of hex would hide the WHERE and the statements after it. The ellipsis keeps a copy of this from running. */
function withShortBlobs(statement: string): string {
  return statement.replace(/\bX'([\dA-F]+)'/g, (whole, hex: string) =>
    hex.length > LONGEST_HEX ? `X'${hex.slice(0, 32)}…' /* ${formatBytes(hex.length / 2)} */` : whole,
  );
}

export function StagedBar({ tab, staged, sessionId, onSaved, otherwise }: StagedBarProps): ReactNode {
  async function save(): Promise<unknown> {
    await finishTyping();
    const edits = staged.latest();
    if (!edits) return otherwise?.run();
    const { statements, transactional } = await call(previewEdits, { edits });
    const changes = countOf(statements.length, 'change');
    return confirmSql({
      title: `Save ${changes} to ${edits.table}`,
      message: transactional
        ? 'These run in one transaction. If one fails, or finds no row, nothing is saved.'
        : `${edits.table} has no transactions. If one of these fails, those before it stay saved.`,
      sql: statements.map(withShortBlobs),
      confirmLabel: 'Save',
      danger: edits.deletes.length > 0,
      async run() {
        await call(saveEdits, { edits, sessionId });
        staged.set(null);
        notify(`Saved ${changes} to ${edits.table}.`);
        void attempt(onSaved);
      },
    });
  }

  async function discard(): Promise<void> {
    const message = 'The table stays as it is.';
    if (await confirm({ title: 'Discard the staged changes?', message, confirmLabel: 'Discard', danger: true }))
      staged.set(null);
  }

  const { edits } = staged;
  useTabCommands(tab, [
    {
      id: 'rows.save',
      title: edits || !otherwise ? 'Review and save the staged changes…' : otherwise.title,
      shortcut: 'mod+S',
      run: save,
    },
    { id: 'rows.discard', title: 'Discard the staged changes…', disabled: !edits, run: discard },
  ]);
  if (!edits) return null;
  return (
    <div className={`${classes.bar} ${classes.staged}`}>
      <Button size="compact-sm" onClick={() => attempt(save)}>
        Review and save…
      </Button>
      <Button size="compact-sm" variant="default" onClick={() => attempt(discard)}>
        Discard
      </Button>
      <Text size="xs" fw={600} ml={4} role="status">
        {countOf(countEdits(edits), 'change')} staged for {edits.table}
      </Text>
    </div>
  );
}
