import { Badge, Checkbox, Group, NumberInput, Text } from '@mantine/core';
import { notify, notifyError } from '@renderer/base/notify';
import { call } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { type CloseDialog, DialogForm } from '@renderer/ui/dialogs';
import { useConnection } from '@renderer/workspace/databases';
import type { DatabaseRef } from '@shared/contract/catalog';
import { type ApplyResult, applyPlan, rehearse } from '@shared/contract/changes';
import type { Plan } from '@shared/schema/model';
import { narrowPlan, ResolvedPlan } from '@shared/schema/plan';
import { lossesOf } from '@shared/schema/risk';
import { type ReactNode, useEffect, useMemo, useRef, useState } from 'react';
import { ApplyOutcome, describeOutcome } from './apply-outcome';
import classes from './changes.module.css';
import { hasDefiner, markedSql } from './plan-sql';
import { useScratchServer } from './preferences';
import { useRehearsalGate } from './rehearsal-verdict';
import { RiskReport } from './risk-report';
import { useRowCheck } from './row-check';
import { useAutoTask } from './use-auto-task';

const DEFAULT_LOCK_WAIT = 5;

interface ApplyFormProps {
  plan: Plan;
  target: DatabaseRef;
  /** Given a promise of whether every statement ran. */
  onStart(outcome: Promise<boolean>): void;
  close: CloseDialog<'save'>;
}

function announce(result: ApplyResult, database: string): void {
  if (!result.failure) notify(`Applied to ${database}. ${describeOutcome(result)}`);
  else notifyError({ ...result.failure.error, hint: describeOutcome(result) }, `Applying to ${database} failed`);
}

export function ApplyForm({ plan: whole, target, onStart, close }: ApplyFormProps): ReactNode {
  const connection = useConnection(target.connectionId);
  const plan = useMemo(() => narrowPlan(ResolvedPlan.of(whole)), [whole]);
  const { changes } = plan;
  const [keepDefiner, setKeepDefiner] = useState(false);
  const [lockWaitSeconds, setLockWait] = useState(DEFAULT_LOCK_WAIT);
  const sql = useMemo(() => markedSql(plan, changes, keepDefiner), [plan, changes, keepDefiner]);

  const [scratchConnectionId] = useScratchServer();
  const rehearsal = useAutoTask(
    rehearse,
    useMemo(() => ({ plan, target, scratchConnectionId }), [plan, target, scratchConnectionId]),
  );
  const rowCheck = useRowCheck(plan, target);
  const gate = useRehearsalGate(rehearsal, rowCheck.result, 'Apply');

  const [running, setRunning] = useState<{ stop(): void; done: number; total?: number }>();
  const [result, setResult] = useState<ApplyResult>();
  const open = useRef(true);
  useEffect(() => {
    open.current = true;
    return () => {
      open.current = false;
    };
  }, []);

  async function apply(): Promise<void> {
    if (!(await gate.passes()) || !open.current) return;
    const controller = new AbortController();
    const stop = (): void => controller.abort();
    setRunning({ stop, done: 0 });
    const work = call(
      applyPlan,
      { plan, target, keepDefiner, lockWaitSeconds },
      { signal: controller.signal, onProgress: ({ done, total }) => setRunning({ stop, done, total }) },
    );
    onStart(work.then(({ failure }) => !failure).catch(() => false));
    try {
      const outcome = await work;
      if (open.current) setResult(outcome);
      else announce(outcome, target.database);
    } catch (error) {
      if (open.current) throw error;
      notifyError(error);
    } finally {
      setRunning(undefined);
    }
  }

  if (result) return <ApplyOutcome result={result} close={close} />;
  const options = running ? (
    <Text role="status">
      {running.total
        ? `Running statement ${Math.min(running.done + 1, running.total)} of ${running.total}.`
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
      danger={changes.some((change) => lossesOf(change).length > 0)}
      focus="cancel"
      disabled={gate.blocked || changes.length === 0 || connection?.readOnly}
      onSubmit={apply}
      onCancel={() => (running ? running.stop() : close())}
      extra={options}
    >
      <div className={classes.columns} data-no-fields>
        <div className={classes.review}>
          {gate.view}
          <RiskReport
            plan={plan}
            changes={changes}
            target={target}
            waiting={rehearsal.running}
            rowCheck={rowCheck}
            cutNote="Apply runs in strict mode, so the server refuses most of these values. It rounds the others without a word."
          />
        </div>
        <div className={classes.code}>
          <Group className={classes.fileBar} gap="xs">
            {connection?.name} / {target.database}
            {connection?.production && <Badge color="red">Production</Badge>}
            {connection?.readOnly && <Badge color="yellow">Read-only: nothing can be applied</Badge>}
          </Group>
          <CodeView code={sql} fill wrap />
        </div>
      </div>
    </DialogForm>
  );
}
