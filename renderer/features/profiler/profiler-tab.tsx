import { Button, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { type EditorHandle, SqlEditor } from '@renderer/panels/sql-editor';
import { EmptyState, ErrorAlert, Loading, Split, Toolbar } from '@renderer/ui/layout';
import { keyed, useTabCommands } from '@renderer/workspace/commands';
import { DatabasePicker } from '@renderer/workspace/databases';
import { type TabProps, updateTab, useTabState } from '@renderer/workspace/tabs';
import { statementFromDigest } from '@shared/profiler/statement';
import { IconPlayerStop, IconStopwatch } from '@tabler/icons-react';
import { type ReactNode, useEffect, useEffectEvent, useRef } from 'react';
import { z } from 'zod';
import { RunList } from './run-list';
import { RunView } from './run-view';
import { useProfiler } from './use-profiler';

/** `sql` is profiled at once. A `digest` has lost its values, so it waits for the user. */
const Request = z.object({ sql: z.string().optional(), digest: z.string().optional() });

export default function ProfilerTab({ tab }: TabProps): ReactNode {
  const editor = useRef<EditorHandle>(undefined);
  const [text, setText] = useTabState(tab, 'text', z.string(), '');
  const profiler = useProfiler(tab);
  const { busy, measuring, shown } = profiler;

  // A request is taken out of the tab once it is met, so that a restart executes nothing.
  const meetRequest = useEffectEvent((params: unknown) => {
    const { sql, digest } = Request.safeParse(params).data ?? {};
    if (sql === undefined && digest === undefined) return;
    updateTab(tab.id, { params: {} });
    setText(sql ?? statementFromDigest(digest ?? ''));
    if (sql !== undefined) void attempt(() => profiler.profile(sql));
  });
  useEffect(() => meetRequest(tab.params), [tab.params]);

  function profile(): Promise<void> {
    editor.current?.closeSuggestions();
    return profiler.profile(editor.current?.current()?.text ?? text);
  }
  useTabCommands(tab, [
    { ...keyed('profiler.run'), icon: IconStopwatch, run: () => busy || profile() },
    { ...keyed('editor.cancel'), icon: IconPlayerStop, disabled: !busy, run: profiler.cancel },
  ]);

  function output(): ReactNode {
    if (measuring.running) return <Loading label="Executing the statement…" />;
    if (measuring.error) return <ErrorAlert m="xs" error={measuring.error} />;
    if (measuring.cancelled) return <EmptyState title="Cancelled">No run was kept.</EmptyState>;
    if (shown) return <RunView run={shown} profiler={profiler} />;
    return (
      <EmptyState icon={IconStopwatch} title="Profile a statement, or choose a run">
        The server executes it, and you see where the time went, how many rows it read, and which indexes may help.
      </EmptyState>
    );
  }

  const statement = (
    <SqlEditor
      label="Statement to profile"
      placeholder="A SELECT, INSERT, UPDATE or DELETE."
      value={text}
      connectionId={tab.connectionId}
      database={tab.database}
      autoFocus
      wrap
      highlightStatement
      onChange={setText}
      onReady={(handle) => {
        editor.current = handle;
      }}
    />
  );
  const runs = <RunList profiler={profiler} onEdit={(sql) => editor.current?.replaceAll(sql)} />;
  return (
    <>
      <Toolbar end={<DatabasePicker value={tab} disabled={busy} onChange={(choice) => updateTab(tab.id, choice)} />}>
        {busy ? (
          <Button color="red" miw={92} leftSection={<IconPlayerStop size={14} />} onClick={profiler.cancel}>
            Cancel
          </Button>
        ) : (
          <Button
            miw={92}
            leftSection={<IconStopwatch size={14} />}
            disabled={text.trim() === ''}
            onClick={() => attempt(profile)}
          >
            Profile
          </Button>
        )}
        <Text size="xs" c="dimmed" truncate>
          The statement is executed. A write is confirmed first, and rolled back.
        </Text>
      </Toolbar>
      <Split
        name="profiler"
        stacked
        firstSize={140}
        first={<Split name="profiler-runs" secondSize={380} first={statement} second={runs} />}
        second={output()}
      />
    </>
  );
}
