import { Button, Stack, Text } from '@mantine/core';
import { useRoute, useTask } from '@renderer/host';
import { OutcomeView, ParameterField, problemWith } from '@renderer/panels/routine';
import { CodeView } from '@renderer/ui/code';
import { EmptyState, ErrorAlert, IconButton, Loading, Split, Toolbar } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { useConnection } from '@renderer/workspace/databases';
import type { TabProps } from '@renderer/workspace/tabs';
import { callRoutine, describeRoutine, previewCall, RoutineRef } from '@shared/contract/routines';
import { DEFAULT_SQL_MODE } from '@shared/sql/quote';
import { withoutSecrets } from '@shared/sql/redact';
import { IconPlayerPlay, IconRefresh } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';

export default function RoutineTab({ tab }: TabProps): ReactNode {
  const ref = RoutineRef.parse({ connectionId: tab.connectionId, database: tab.database, ...tab.params });
  const routine = useRoute(describeRoutine, ref, { followsSchema: true });
  // Not stored with the tab, since a value may be a password.
  const [typed, setTyped] = useState<ReadonlyMap<string, string | null>>(new Map());
  const task = useTask(callRoutine);
  const refused = useConnection(ref.connectionId)?.readOnly === true && ref.kind === 'procedure';

  const parameters = routine.data?.parameters ?? [];
  const inputs = parameters.filter(({ direction }) => direction !== 'OUT');
  const valueFor = (name: string): string | null => typed.get(name) ?? null;
  const complete = routine.data && inputs.every((one) => !problemWith(one, valueFor(one.name)));
  const request = complete ? { ...ref, values: inputs.map(({ name }) => ({ name, value: valueFor(name) })) } : null;
  const preview = useRoute(previewCall, request, { keepPrevious: true });
  const ready = request !== null && !refused && !task.running;
  const run = (): unknown => ready && task.run(request);
  useTabCommands(tab, [
    { id: 'routine.run', title: `Run ${ref.name}`, icon: IconPlayerPlay, shortcut: 'mod+Enter', disabled: !ready, run },
    { id: 'routine.stop', title: `Stop ${ref.name}`, disabled: !task.running, run: task.cancel },
  ]);

  const sql = preview.data?.map((statement) => `${statement};`).join('\n');
  const form = (
    <Stack p="sm" gap="sm" style={{ overflow: 'auto' }}>
      <ErrorAlert error={routine.error} onRetry={routine.refetch} />
      {routine.data?.comment && <Text c="dimmed">{routine.data.comment}</Text>}
      {routine.data && parameters.length === 0 && <Text c="dimmed">It has no parameters.</Text>}
      {parameters.map((parameter) => (
        <ParameterField
          key={parameter.name}
          parameter={parameter}
          value={valueFor(parameter.name)}
          onChange={(value) => setTyped(new Map([...typed, [parameter.name, value]]))}
          onEnter={run}
        />
      ))}
      {request && sql && <CodeView code={withoutSecrets(sql, DEFAULT_SQL_MODE)} label="SQL of the call" wrap />}
    </Stack>
  );

  function outcome(): ReactNode {
    if (task.running) return <Loading label="Running…" />;
    if (task.error) return <ErrorAlert m="sm" error={task.error} />;
    if (task.result) return <OutcomeView tab={tab} outcome={task.result} />;
    if (task.cancelled) return <EmptyState title="Cancelled">If it had begun, what it had committed stays.</EmptyState>;
    if (refused) {
      return (
        <EmptyState title="This connection is read-only">
          A procedure can change anything, so it is not run here.
        </EmptyState>
      );
    }
    return (
      <EmptyState icon={IconPlayerPlay} title="Fill in the values and run it">
        What it returns appears here.
      </EmptyState>
    );
  }

  return (
    <>
      <Toolbar end={<IconButton label="Refresh the form" icon={IconRefresh} onClick={() => routine.refetch()} />}>
        <Button leftSection={<IconPlayerPlay size={14} />} disabled={!ready} onClick={run}>
          Run
        </Button>
        <Button variant="default" disabled={!task.running} onClick={task.cancel}>
          Stop
        </Button>
        <Text c="dimmed" truncate>
          {ref.kind} {ref.name}
          {routine.data?.returns && `, which returns ${routine.data.returns.type}`}
        </Text>
      </Toolbar>
      <Split name="routine" firstSize={340} first={form} second={outcome()} />
    </>
  );
}
