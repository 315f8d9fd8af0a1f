import { attempt } from '@renderer/base/notify';
import { StagedBar, useStagedEdits } from '@renderer/panels/grid';
import { type EditorHandle, SqlEditor } from '@renderer/panels/sql-editor';
import { ErrorAlert, Loading, Split } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { type TabProps, useTabDirty, useTabState } from '@renderer/workspace/tabs';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { z } from 'zod';
import { LibraryPane, type Shelf } from './library-pane';
import { Output } from './output';
import { queryCommands } from './query-commands';
import { QueryToolbar } from './query-toolbar';
import { StuckCancel } from './stuck-cancel';
import { useRunner } from './use-runner';
import { useScript } from './use-script';
import { useSession } from './use-session';

const TRANSACTION_LOST = {
  message: 'The connection dropped, and the open transaction was lost.',
  hint: 'The server has rolled it back. Nothing will be sent again by itself.',
};

export default function QueryTab({ tab }: TabProps): ReactNode {
  const editor = useRef<EditorHandle>(undefined);
  const [shelf, setShelf] = useState<Shelf>();
  const [continueOnError, setContinueOnError] = useTabState(tab, 'continueOnError', z.boolean(), false);
  const script = useScript(tab);
  const session = useSession(tab);
  const staged = useStagedEdits(tab);
  const runner = useRunner(session, editor, { continueOnError, path: script.file?.path });
  const hasStagedEdits = staged.edits !== null;
  /** The rows on show were read again after a save that only Commit will keep. */
  const showsUncommitted = useRef(false);
  const toggleShelf = (wanted: Shelf): void => setShelf(shelf === wanted ? undefined : wanted);
  const commands = queryCommands({
    tab,
    editor,
    runner,
    session,
    script,
    hasStagedEdits,
    continueOnError,
    setContinueOnError,
    toggleShelf,
    onTransactionEnd(kind) {
      if (kind === 'rollback' && showsUncommitted.current) return readAgain(false);
      showsUncommitted.current = false;
    },
  });
  // Opening is a command of the whole app, and the bar of staged changes decides what saving means.
  useTabCommands(
    tab,
    Object.values(commands).filter((command) => command !== commands.open && command !== commands.save),
  );
  useTabDirty(tab, script.unsaved || hasStagedEdits);
  useEffect(() => {
    if (script.loaded === undefined) editor.current = undefined;
  }, [script.loaded]);

  async function readAgain(uncommitted: boolean): Promise<void> {
    const result = typeof runner.pane === 'number' ? runner.run?.results[runner.pane] : undefined;
    showsUncommitted.current = uncommitted;
    await session.update();
    if (result?.repeatable) await runner.repeat(result);
  }

  const unloaded = script.loadError ? (
    <ErrorAlert m="xs" error={script.loadError} onRetry={() => attempt(() => script.load())} />
  ) : (
    <Loading />
  );
  const text =
    script.loaded === undefined ? (
      unloaded
    ) : (
      <SqlEditor
        label="SQL"
        placeholder="Type SQL. Ctrl+Space suggests tables, columns and snippets, and Tab accepts."
        value={script.loaded}
        connectionId={session.state ? tab.connectionId : undefined}
        database={tab.database}
        mode={session.state?.mode}
        autoFocus
        highlightStatement
        onChange={script.onChange}
        onReady={(handle) => {
          editor.current = handle;
        }}
      />
    );
  const output = (
    <Output tab={tab} runner={runner} staged={staged} onReveal={(offset) => editor.current?.reveal(offset)} />
  );
  const library = shelf && (
    <LibraryPane
      shelf={shelf}
      onShelf={setShelf}
      onPick={(sql) => editor.current?.append(sql)}
      onSave={() => attempt(commands.name.run)}
    />
  );
  return (
    <>
      <QueryToolbar tab={tab} session={session} runner={runner} commands={commands} />
      {runner.cancelling && <StuckCancel connectionId={tab.connectionId} onAbandon={runner.abandon} />}
      {session.state?.transaction === 'lost' && <ErrorAlert radius={0} error={TRANSACTION_LOST} />}
      <Split
        name="query-library"
        first={<Split name="query" stacked first={text} second={output} firstSize="40%" />}
        second={library ?? null}
        secondSize={300}
      />
      <StagedBar
        tab={tab}
        staged={staged}
        sessionId={tab.id}
        onSaved={readAgain}
        onFailed={() => session.update()}
        otherwise={commands.save}
      />
    </>
  );
}
