import { Alert, Button, Group, Stack, Text } from '@mantine/core';
import { type Task, useTask } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { ErrorAlert } from '@renderer/ui/layout';
import { countOf } from '@shared/base/format';
import { describeFinding, wouldChangeSilently } from '@shared/codegen/migrations/row-findings';
import type { DatabaseRef } from '@shared/contract/catalog';
import { checkRunRows } from '@shared/contract/projects';
import type { Plan } from '@shared/schema/model';
import type { RowFinding } from '@shared/schema/risk';
import { IconAlertTriangle, IconCircleCheck } from '@tabler/icons-react';
import { type ReactNode, useCallback, useEffect, useRef } from 'react';
import { useScratchServer } from '../preferences';
import { ValueTable } from './rows-shown';

export function RowFindingAlert({ finding }: { finding: RowFinding }): ReactNode {
  const { description, error, examples, becomes, refusal, sql } = finding;
  const columns = becomes ? [...examples.columns, 'becomes'] : examples.columns;
  const rows = examples.rows.map((row, at) => [...row, ...(becomes?.slice(at, at + 1) ?? [])]);
  return (
    <Alert color={error ? 'yellow' : 'red'} icon={<IconAlertTriangle size={18} />}>
      <Text fw={600}>{describeFinding(finding)}</Text>
      {refusal && <Text>{refusal}</Text>}
      {rows.length > 0 && <ValueTable label="Examples" columns={columns} rows={rows} />}
      {!error && (
        <details>
          <summary>The query</summary>
          <CodeView code={sql} label={`The query for ${description}`} wrap />
        </details>
      )}
    </Alert>
  );
}

export interface RowCheckTask extends Omit<Task<never, RowFinding[], { done: number; total: number }>, 'run'> {
  /** Another function whenever there is something else to check. */
  start(): void;
  /** Waits for the check, and starts it if need be. Nothing when it failed or was stopped. */
  outcome(): Promise<RowFinding[] | undefined>;
}

const NONE: readonly Plan[] = [];

/**
 * Reads the real rows, so it runs only when it is started. What it found is forgotten when the plans change, so
 * memoise them. `narrowings` are those of the files that run before `plan`.
 */
export function useRowCheck(plan: Plan | undefined, target: DatabaseRef | undefined, narrowings = NONE): RowCheckTask {
  const { run, ...task } = useTask(checkRunRows);
  const [scratchConnectionId] = useScratchServer();
  const { reset } = task;
  const { connectionId, database } = target ?? {};
  const latest = useRef<ReturnType<typeof run>>(undefined);
  const start = useCallback(() => {
    if (connectionId === undefined || database === undefined) return;
    latest.current = run({ plan, narrowings, target: { connectionId, database }, scratchConnectionId });
  }, [run, plan, narrowings, connectionId, database, scratchConnectionId]);
  // biome-ignore lint/correctness/useExhaustiveDependencies: `start` stands for what is checked
  useEffect(
    () => () => {
      latest.current = undefined;
      reset();
    },
    [start, reset],
  );
  async function outcome(): Promise<RowFinding[] | undefined> {
    if (!latest.current) start();
    const awaited = latest.current;
    const settled = await awaited;
    return settled?.ok && latest.current === awaited ? settled.value : undefined;
  }
  return { ...task, start, outcome };
}

interface RowCheckProps {
  task: RowCheckTask;
  target: DatabaseRef;
  /** Said when rows would be cut or would not convert. */
  cutNote: string;
}

export function RowCheck({ task, target, cutNote }: RowCheckProps): ReactNode {
  const { start, cancel, running, progress, result, error } = task;
  const note = result?.find((finding) => finding.note)?.note;
  const findings = result?.filter((finding) => finding.count > 0 || finding.error) ?? [];
  const status = progress ? `Checking, ${progress.done} of ${progress.total} done…` : 'Checking…';
  return (
    <Stack gap="xs">
      <Group gap="xs" wrap="nowrap" justify="space-between">
        <Text size="xs" c="dimmed">
          {running ? status : `Look for rows in ${target.database} that would be lost or would not fit.`}
        </Text>
        <Button variant="default" flex="none" onClick={() => (running ? cancel() : start())}>
          {running ? 'Stop checking' : 'Check the rows'}
        </Button>
      </Group>
      <ErrorAlert error={error} />
      {result && findings.length === 0 && (
        <Alert role="status" color="green" icon={<IconCircleCheck size={18} />}>
          {countOf(result.length, 'check')} found no row in the way.
        </Alert>
      )}
      {findings.map((finding, index) => (
        <RowFindingAlert key={index} finding={finding} />
      ))}
      {note && (
        <Text size="xs" c="dimmed">
          {note}
        </Text>
      )}
      {wouldChangeSilently(findings) && <Text fw={500}>{cutNote}</Text>}
    </Stack>
  );
}
