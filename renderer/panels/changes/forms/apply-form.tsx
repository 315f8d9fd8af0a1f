import { Badge, Checkbox, Group, NumberInput, Text } from '@mantine/core';
import { notify, notifyError } from '@renderer/base/notify';
import { baseName } from '@renderer/base/path-names';
import { call } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { type CloseDialog, DialogForm } from '@renderer/ui/dialogs';
import { ErrorAlert } from '@renderer/ui/layout';
import { useConnection } from '@renderer/workspace/databases';
import type { DatabaseRef } from '@shared/contract/catalog';
import { type ApplyResult, rehearse } from '@shared/contract/changes';
import { applyChange } from '@shared/contract/project-links';
import type { RunReport } from '@shared/contract/projects';
import { stepScript } from '@shared/projects/script';
import { rebasePlan } from '@shared/projects/standing';
import type { Plan } from '@shared/schema/model';
import { narrowPlan, ResolvedPlan } from '@shared/schema/plan';
import { lossesOf } from '@shared/schema/risk';
import { type ReactNode, useMemo, useState } from 'react';
import { useSafetyNet, useTablesAtRisk } from '../../safety-net';
import classes from '../changes.module.css';
import { useScratchServer } from '../preferences';
import { usePendingFiles } from '../project/pending-files';
import { RunStopped, stoppedAt, whyStopped } from '../project/run-stopped';
import { useStanding } from '../project/use-standing';
import { OnlineProgressBar, statementsToRun, useOnlineChoice } from '../review/online-choice';
import { hasDefiner, markedSql } from '../review/plan-sql';
import { useRehearsalGate } from '../review/rehearsal-verdict';
import { RiskReport } from '../review/risk-report';
import { useRowCheck } from '../review/row-check';
import { useRowGate } from '../review/row-gate';
import { useRenames } from '../review/use-renames';
import { useAutoTask } from '../use-auto-task';
import { ApplyOutcome, describeOutcome } from './apply-outcome';
import { useLongCall } from './use-long-call';

const DEFAULT_LOCK_WAIT = 5;

interface ApplyFormProps {
  plan: Plan;
  target: DatabaseRef;
  /** Given a promise of whether every statement ran. */
  onStart(outcome: Promise<boolean>): void;
  /** Closes with the plan that was applied when the user asks to save it. */
  close: CloseDialog<Plan>;
}

interface Outcome {
  report?: RunReport;
  result?: ApplyResult;
}

function announce({ report, result }: Outcome, database: string): void {
  const stop = stoppedAt(report);
  if (stop) notifyError(whyStopped(stop), `Migrating ${database} failed`);
  else if (result?.failure)
    notifyError({ ...result.failure.error, hint: describeOutcome(result) }, `Applying to ${database} failed`);
  else if (result)
    notify([`Applied to ${database}.`, describeOutcome(result, report), ...(result.warnings ?? [])].join(' '));
}

export function ApplyForm({ plan: whole, target, onStart, close }: ApplyFormProps): ReactNode {
  const connection = useConnection(target.connectionId);
  const current = useStanding(target);
  // Applying changes the standing, and what is on show must stay what was applied.
  const [frozen, freeze] = useState<typeof current>();
  const { standing, loading, refreshing, error } = frozen ?? current;
  const base = standing?.schema;
  const renames = useRenames(useMemo(() => (base ? rebasePlan(whole, base) : whole), [whole, base]));
  const plan = useMemo(() => narrowPlan(ResolvedPlan.of(renames.plan)), [renames.plan]);
  const pending = usePendingFiles(standing, renames.plan, 'apply');
  const { changes } = plan;
  const [keepDefiner, setKeepDefiner] = useState(false);
  const [lockWaitSeconds, setLockWait] = useState(DEFAULT_LOCK_WAIT);
  const sql = useMemo(() => markedSql(plan, changes, keepDefiner), [plan, changes, keepDefiner]);

  const [scratchConnectionId] = useScratchServer();
  const rehearsal = useAutoTask(
    rehearse,
    useMemo(
      () => (loading || plan.changes.length === 0 ? null : { plan, target, scratchConnectionId }),
      [loading, plan, target, scratchConnectionId],
    ),
  );
  const rowCheck = useRowCheck(plan, target);
  const gate = useRehearsalGate(rehearsal, rowCheck.result, 'Apply');
  const pendingRows = useRowGate(useRowCheck(undefined, target, pending.narrowings), {
    needed: pending.narrowings !== undefined,
    target,
    steps: pending.steps,
    verb: 'Run what is pending',
    cutNote: 'Pending files run in the mode of their project, which may cut or change these values silently.',
  });

  const net = useSafetyNet(useTablesAtRisk([target], pending.steps, changes), 'apply');

  const { running, isOpen, start } = useLongCall();
  const statements = useMemo(() => statementsToRun(pending.steps, changes), [pending.steps, changes]);
  const { online, view: onlineView, blocked: notOnline } = useOnlineChoice(target, statements, running !== undefined);
  const [outcome, setOutcome] = useState<Outcome>();

  async function apply(): Promise<void> {
    if (!(await gate.passes()) || !(await pendingRows.passes()) || !isOpen()) return;
    if (!(await net.passes())) return;
    const input = { plan, target, keepDefiner, lockWaitSeconds, online, pending: pending.steps.map(({ id }) => id) };
    freeze(current);
    const work = start((options) => call(applyChange, input, options));
    onStart(work.then(({ result }) => result !== undefined && !result.failure).catch(() => false));
    try {
      const ended = await work;
      if (isOpen()) setOutcome(ended);
      else announce(ended, target.database);
    } catch (failure) {
      freeze(undefined);
      if (isOpen()) throw failure;
      notifyError(failure);
    }
  }

  if (outcome?.result)
    return (
      <ApplyOutcome
        result={outcome.result}
        report={outcome.report}
        copy={net.copies[0]}
        onSave={() => close(renames.plan)}
        close={close}
      />
    );
  if (outcome?.report && standing) {
    return (
      <RunStopped report={outcome.report} project={standing} target={target} close={close}>
        Nothing after it was run.
      </RunStopped>
    );
  }
  const pendingSql = pending.steps.map((step) => `-- Pending: ${baseName(step.id)}\n${stepScript(step)}\n`).join('');
  const options = running?.online ? (
    <div role="status">
      <OnlineProgressBar progress={running.online} />
    </div>
  ) : running ? (
    <Text role="status">
      {running.total
        ? `Running statement ${Math.min((running.done ?? 0) + 1, running.total)} of ${running.total}.`
        : 'Starting.'}{' '}
      Cancel stops it.
    </Text>
  ) : (
    <>
      <Text size="xs">Wait for a lock at most</Text>
      <NumberInput
        aria-label="Seconds to wait for a lock"
        w={76}
        min={1}
        max={3600}
        suffix=" s"
        hideControls
        allowDecimal={false}
        value={lockWaitSeconds}
        onChange={(value) => setLockWait(Math.min(Math.max(Number(value), 1), 3600))}
      />
      {hasDefiner(changes) && (
        <Checkbox
          ml="sm"
          label="Keep DEFINER"
          checked={keepDefiner}
          onChange={({ target }) => setKeepDefiner(target.checked)}
        />
      )}
    </>
  );
  return (
    <DialogForm
      submitLabel="Apply"
      danger={pending.loses || changes.some((change) => lossesOf(change).length > 0)}
      focus="cancel"
      disabled={
        refreshing ||
        gate.blocked ||
        notOnline ||
        pendingRows.blocked ||
        pending.blocked ||
        changes.length + pending.steps.length === 0 ||
        connection?.readOnly
      }
      onSubmit={apply}
      onCancel={() => (running ? running.stop() : close())}
      extra={options}
    >
      <div className={classes.columns} data-no-fields>
        <div className={classes.review}>
          <ErrorAlert title="The project's pending migrations could not be read" error={error} />
          {pendingRows.view}
          {pending.view}
          {renames.view}
          {changes.length > 0 && gate.view}
          {onlineView}
          {changes.length > 0 && (
            <RiskReport
              plan={plan}
              changes={changes}
              target={target}
              waiting={loading || rehearsal.running}
              rowCheck={rowCheck}
              cutNote="Apply runs in strict mode, which stops at a value that does not fit. It still rounds and converts values without a word."
            />
          )}
        </div>
        <div className={classes.code}>
          <Group className={classes.fileBar} gap="xs">
            {connection?.name} / {target.database}
            {connection?.production && <Badge color="red">Production</Badge>}
            {connection?.readOnly && <Badge color="yellow">Read-only: nothing can be applied</Badge>}
          </Group>
          <CodeView code={(pendingSql + sql).trimEnd()} fill wrap />
        </div>
      </div>
      {net.view}
    </DialogForm>
  );
}
