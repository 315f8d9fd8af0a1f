import { Checkbox, Text } from '@mantine/core';
import { useConnection } from '@renderer/workspace/databases';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { StepReport } from '@shared/projects/model';
import { keepsEveryValue } from '@shared/projects/narrowings';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { RowCheck, type RowCheckTask } from './row-check';

interface RowGateOptions {
  /** Something that is about to run can cut values. Otherwise the gate is open and shows nothing. */
  needed: boolean;
  target: DatabaseRef | undefined;
  /** The files that will run, as far as they exist already. */
  steps?: readonly StepReport[];
  verb: string;
  cutNote: string;
}

interface RowGate {
  view: ReactNode;
  blocked: boolean;
  /** Waits for the check, and tells whether to go on. */
  passes(): Promise<boolean>;
}

/** Lets a run go ahead once the real rows have shown that no value changes, or the user has accepted that some do. */
export function useRowGate(task: RowCheckTask, { needed, target, steps = [], verb, cutNote }: RowGateOptions): RowGate {
  const { start, result, error, cancelled } = task;
  // The check reads whole columns, which merely opening a dialog must not do to production.
  const startsAtOnce = useConnection(target?.connectionId)?.production !== true && needed;
  useEffect(() => {
    if (startsAtOnce) start();
  }, [startsAtOnce, start]);

  const cuts = result?.some((finding) => !finding.error && !keepsEveryValue([finding]));
  const doubt = needed && (result ? !keepsEveryValue(result) && result : (error ?? cancelled));
  const [accepted, accept] = useState<{ doubt: unknown; start: unknown }>();
  const isAccepted = !!doubt && accepted?.doubt === doubt && accepted.start === start;
  const box = useRef<HTMLInputElement>(null);
  useEffect(() => {
    if (doubt) box.current?.scrollIntoView({ block: 'nearest' });
  }, [doubt]);

  const updates = steps.some(({ statements }) => statements.some((sql) => /^\s*(UPDATE|DELETE)\b/i.test(sql)));
  return {
    blocked: !!doubt && !isAccepted,
    async passes() {
      if (!needed || isAccepted) return true;
      const findings = await task.outcome();
      return findings !== undefined && keepsEveryValue(findings);
    },
    view: needed && target && (
      <>
        <RowCheck task={task} target={target} cutNote={cutNote} />
        {cuts && updates && (
          <Text>
            These are the rows as they are now. The files also change rows, and may move these values out of the way
            first.
          </Text>
        )}
        {doubt && (
          <Checkbox
            ref={box}
            color="red"
            label={cuts ? `${verb} although these values can be lost` : `${verb} although not all rows were checked`}
            checked={isAccepted}
            onChange={({ target }) => accept(target.checked ? { doubt, start } : undefined)}
          />
        )}
      </>
    ),
  };
}
