import { Button } from '@mantine/core';
import { attempt, notify } from '@renderer/base/notify';
import { StagedBar, useStagedEdits } from '@renderer/panels/grid';
import { EmptyState, Toolbar } from '@renderer/ui/layout';
import { keyed, useTabCommands } from '@renderer/workspace/commands';
import { type ResultsProps, useTabDirty } from '@renderer/workspace/tabs';
import { type ReactNode, useEffect, useEffectEvent, useRef } from 'react';
import { Output } from './output';
import { StuckCancel } from './stuck-cancel';
import { useRunner } from './use-runner';
import { useSession } from './use-session';

/** A query tab without its editor, for a tab that makes its SQL in another way. */
export default function EmbeddedResults({ tab, request, unsaved, onMode }: ResultsProps): ReactNode {
  const session = useSession(tab);
  const staged = useStagedEdits(tab);
  const runner = useRunner(session, useRef(undefined), { continueOnError: false });
  const end = (kind: 'commit' | 'rollback') => (): Promise<void> => attempt(() => session.control({ kind }));
  useTabCommands(tab, [{ ...keyed('editor.cancel'), disabled: !runner.busy, run: runner.cancel }]);
  useTabDirty(tab, unsaved || staged.edits !== null);
  const mode = session.state?.mode;
  useEffect(() => void (mode && onMode(mode)), [mode, onMode]);

  const started = useRef<ResultsProps['request']>(undefined);
  const start = useEffectEvent((sql: string) => {
    if (runner.busy) notify('This tab is still running a statement. Wait, or cancel it.', 'info');
    else void attempt(() => runner.runPassage({ text: sql, start: 0, delimiter: ';' }));
  });
  useEffect(() => {
    if (request && started.current !== request) start(request.sql);
    started.current = request;
  }, [request]);

  async function readAgain(): Promise<void> {
    const result = runner.run?.results[0];
    await session.update();
    if (result?.repeatable) await runner.repeat(result);
  }

  return (
    <>
      {runner.cancelling && <StuckCancel connectionId={tab.connectionId} onAbandon={runner.abandon} />}
      {runner.run ? (
        <Output tab={tab} runner={runner} staged={staged} onReveal={() => undefined} />
      ) : (
        <EmptyState title="Results appear here">Run the statement to see them.</EmptyState>
      )}
      {runner.busy && (
        <Toolbar>
          <Button color="red" onClick={() => attempt(runner.cancel)}>
            Cancel
          </Button>
        </Toolbar>
      )}
      {!runner.busy && session.state?.transaction === 'open' && (
        <Toolbar>
          <Button onClick={end('commit')}>Commit</Button>
          <Button variant="default" onClick={end('rollback')}>
            Roll back
          </Button>
        </Toolbar>
      )}
      <StagedBar tab={tab} staged={staged} sessionId={tab.id} onSaved={readAgain} onFailed={() => session.update()} />
    </>
  );
}
