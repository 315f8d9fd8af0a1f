import { attempt, notify } from '@renderer/base/notify';
import type { EditorHandle } from '@renderer/panels/sql-editor';
import { keyed, runCommand } from '@renderer/workspace/commands';
import { openTab, type Tab, type TabCommand } from '@renderer/workspace/tabs';
import { countOf } from '@shared/base/format';
import {
  IconAlignLeft,
  IconHistory,
  IconPlayerPlay,
  IconPlayerStop,
  IconPlayerTrackNext,
  IconSitemap,
  IconStopwatch,
} from '@tabler/icons-react';
import type { RefObject } from 'react';
import { askToClearHistory, type Shelf } from './library-pane';
import { openInBuilder } from './open-in-builder';
import { reopenInEncoding, saveNamedQuery } from './script-dialogs';
import type { Runner } from './use-runner';
import type { Script } from './use-script';
import type { TabSession } from './use-session';

type Name =
  | ('run' | 'runAll' | 'cancel' | 'explain' | 'analyse' | 'profile' | 'onError' | 'format' | 'focus')
  | ('commit' | 'rollback' | 'autocommit')
  | ('history' | 'saved' | 'name' | 'clearHistory' | 'builder')
  | ('open' | 'save' | 'saveAs' | 'saveAsUtf8' | 'reopen');

export type QueryCommands = Record<Name, TabCommand>;

interface Parts {
  tab: Tab;
  editor: RefObject<EditorHandle | undefined>;
  runner: Runner;
  session: TabSession;
  script: Script;
  hasStagedEdits: boolean;
  continueOnError: boolean;
  setContinueOnError(value: boolean): void;
  onTransactionEnd(kind: 'commit' | 'rollback'): unknown;
  toggleShelf(shelf: Shelf): void;
}

export function queryCommands({ editor, runner, session, script, ...parts }: Parts): QueryCommands {
  const { busy } = runner;
  const { transaction, autocommit = true } = session.state ?? {};
  const settled = busy || transaction !== 'open';
  async function end(kind: 'commit' | 'rollback'): Promise<void> {
    await session.control({ kind });
    void attempt(() => parts.onTransactionEnd(kind));
  }

  // These stay on offer, so that their keys say why nothing happens instead of falling through to the editor.
  const whenIdle = (run: () => unknown) => (): unknown =>
    busy ? notify('This tab is still running a statement. Wait, cancel it, or use another tab.', 'info') : run();

  async function format(): Promise<void> {
    const skipped = await editor.current?.format();
    if (skipped) notify(`${countOf(skipped, 'statement')} could not be laid out safely and stayed as written.`, 'info');
  }
  function profile(): void {
    const { id, title, connectionId, database } = parts.tab;
    const sql = editor.current?.current()?.text;
    if (sql)
      openTab({ kind: 'profiler', title: `Profile of ${title}`, key: id, connectionId, database, params: { sql } });
    else notify('There is no statement at the cursor.', 'info');
  }
  async function name(): Promise<void> {
    if (await saveNamedQuery(editor.current?.text() ?? '')) script.markKept();
  }

  const commands: Record<Name, Omit<TabCommand, 'id'>> = {
    run: { ...keyed('editor.run'), icon: IconPlayerPlay, run: whenIdle(runner.runCurrent) },
    runAll: { ...keyed('editor.runAll'), icon: IconPlayerTrackNext, run: whenIdle(runner.runAll) },
    cancel: {
      ...keyed('editor.cancel'),
      icon: IconPlayerStop,
      disabled: !busy && runner.run?.finished !== false,
      run: runner.cancel,
    },
    explain: { ...keyed('editor.explain'), icon: IconSitemap, run: whenIdle(() => runner.explain(false)) },
    analyse: { title: 'Explain with actual figures…', run: whenIdle(() => runner.explain(true)) },
    profile: { ...keyed('editor.profile'), icon: IconStopwatch, run: profile },
    onError: {
      title: parts.continueOnError ? 'Stop scripts at an error' : 'Continue scripts after an error',
      run: () => parts.setContinueOnError(!parts.continueOnError),
    },
    format: { ...keyed('editor.format'), icon: IconAlignLeft, run: format },
    focus: { ...keyed('editor.focus'), run: () => editor.current?.focus() },
    commit: { title: 'Commit the transaction', disabled: settled, run: () => end('commit') },
    rollback: {
      title: 'Roll back the transaction',
      disabled: settled,
      run: () => end('rollback'),
    },
    autocommit: {
      title: `Turn auto-commit ${autocommit ? 'off' : 'on'}`,
      disabled: busy,
      run: () => session.control({ kind: 'autocommit', on: !autocommit }),
    },
    history: { ...keyed('editor.history'), icon: IconHistory, run: () => parts.toggleShelf('History') },
    saved: { title: 'Saved queries', run: () => parts.toggleShelf('Saved') },
    name: { title: 'Add to saved queries…', run: name },
    builder: { title: 'Open the statement in the query builder', run: () => openInBuilder(session, editor.current) },
    clearHistory: { title: 'Clear the query history…', run: askToClearHistory },
    open: { title: 'Open a SQL file…', run: () => runCommand('query.open') },
    save: {
      ...keyed('editor.save'),
      ...(parts.hasStagedEdits && { shortcut: undefined }),
      run: () => script.save('same'),
    },
    saveAs: { ...keyed('editor.saveAs'), run: () => script.save('other') },
    saveAsUtf8: {
      title: 'Save the file in UTF-8',
      disabled: !script.file || script.file.encoding === 'utf-8',
      run: () => script.save('utf-8'),
    },
    reopen: {
      title: 'Reopen in another encoding…',
      disabled: !script.file && !script.loadError,
      run: () => reopenInEncoding({ unsaved: script.unsaved, reopen: script.load }),
    },
  };
  return Object.fromEntries(
    Object.entries(commands).map(([key, command]) => [key, { ...command, id: `editor.${key}` }]),
  ) as QueryCommands;
}
