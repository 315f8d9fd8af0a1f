import { Badge, Stack, Text } from '@mantine/core';
import { CodeView } from '@renderer/ui/code';
import { countOf, formatBytes } from '@shared/base/format';
import type { DatabaseRef } from '@shared/contract/catalog';
import { assessRisk, type ChangeRisk, type LockPrediction } from '@shared/contract/changes';
import type { Change } from '@shared/schema/model';
import { outlineChange, type ResolvedPlan } from '@shared/schema/plan';
import { lossesOf, rowChecksOf, rowTrialsOf } from '@shared/schema/risk';
import { type ReactNode, useMemo } from 'react';
import { useScratchServer } from '../preferences';
import { useAutoTask } from '../use-auto-task';
import { ChangeList, type ListedChange } from './change-list';
import { RowCheck, type RowCheckTask } from './row-check';

const LOCKS: Record<LockPrediction['level'], { label: string; colour: string; lead?: string }> = {
  instant: { label: 'Instant', colour: 'green' },
  online: { label: 'Online', colour: 'blue' },
  'blocks-writes': { label: 'Blocks writes', colour: 'orange', lead: 'Why it blocks:' },
  unknown: { label: 'Lock unknown', colour: 'gray', lead: 'Why it is unknown:' },
};

function OnlineCommands({ ptOnlineSchemaChange, ghOst, notes }: NonNullable<ChangeRisk['onlineCommands']>): ReactNode {
  return (
    <details>
      <summary>Change it without blocking</summary>
      <Stack gap={4} mt={4}>
        <CodeView code={ptOnlineSchemaChange} language="text" label="pt-online-schema-change command" wrap />
        <CodeView code={ghOst} language="text" label="gh-ost command" wrap />
        {notes.map((note) => (
          <Text key={note} size="xs" c="dimmed">
            {note}
          </Text>
        ))}
      </Stack>
    </details>
  );
}

/** What the servers had to say about one change. */
function findingsOf(risk: ChangeRisk | undefined): Pick<ListedChange, 'badges' | 'notes'> {
  if (!risk) return {};
  const lock = risk.lock.withheld ? undefined : LOCKS[risk.lock.level];
  const badges = (
    <>
      {lock && <Badge color={lock.colour}>{lock.label}</Badge>}
      {risk.size && (
        <Text size="xs" c="dimmed">
          about {countOf(risk.size.rows, 'row')}, {formatBytes(risk.size.bytes)}
        </Text>
      )}
    </>
  );
  const notes = (
    <>
      {[
        ...risk.warnings.map((text) => ({ text, colour: 'yellow' })),
        ...(lock?.lead && risk.lock.reason ? [{ text: `${lock.lead} ${risk.lock.reason}`, colour: 'dimmed' }] : []),
      ].map(({ text, colour }, index) => (
        <Text key={index} size="xs" c={colour} mt={2}>
          {text}
        </Text>
      ))}
      {risk.onlineCommands && <OnlineCommands {...risk.onlineCommands} />}
    </>
  );
  return { badges, notes };
}

interface RiskReportProps {
  /** Narrowed and memoised. */
  plan: ResolvedPlan;
  /** The diff of `plan`. */
  changes: readonly Change[];
  /** The database that the changes are meant for, if it still stands as before. */
  target?: DatabaseRef;
  /** A database on the kind of server that the changes are for. By default, `target`. */
  madeFor?: DatabaseRef;
  /** How the changes will be run, if not in strict mode. */
  strict?: boolean | null;
  /** The rehearsal goes first, so that a server is started, or asked about, only once. */
  waiting: boolean;
  /** Absent where the check is shown elsewhere. */
  rowCheck?: RowCheckTask;
  cutNote: string;
}

/** What can lose data is known at once; locks and sizes follow when the servers have answered. */
export function RiskReport(props: RiskReportProps): ReactNode {
  const { plan, changes, target, madeFor, strict, waiting, rowCheck, cutNote } = props;
  const [scratchConnectionId] = useScratchServer();
  const input = useMemo(
    () => (waiting ? null : { plan, target, madeFor, strict, scratchConnectionId }),
    [plan, target, madeFor, strict, scratchConnectionId, waiting],
  );
  const { result, error } = useAutoTask(assessRisk, input);
  const items = useMemo(
    () => changes.map((change) => ({ ...outlineChange(change), losses: lossesOf(change) })),
    [changes],
  );
  const hasRowChecks = useMemo(
    () => target !== undefined && rowChecksOf(plan).length + rowTrialsOf(plan).length > 0,
    [plan, target],
  );
  const withheld = result?.changes.find(({ lock }) => lock.withheld);

  return (
    <>
      {target && rowCheck && hasRowChecks && <RowCheck task={rowCheck} target={target} cutNote={cutNote} />}
      <ChangeList changes={items.map((item, at) => ({ ...item, ...findingsOf(result?.changes[at]) }))} />
      {withheld && (
        <Text size="xs" c="dimmed">
          {withheld.lock.reason}
        </Text>
      )}
      {error && (
        <Text size="xs" c="yellow">
          Locks and sizes are not known. {error.message}
        </Text>
      )}
    </>
  );
}
