import { type Task, useTask } from '@renderer/host';
import type { Route } from '@shared/contract/route';
import { useEffect, useRef } from 'react';

/** Typing in a setting should not start work for every letter. */
const SETTLE_MS = 300;

export interface AutoTask<Sent, Output, Progress> extends Task<Sent, Output, Progress> {
  again(): void;
  /** Waits for the run of the current input. Nothing when that failed or was cancelled. */
  outcome(): Promise<Output | undefined>;
}

/** Runs whenever `input` is another object, so memoise it. With `null` it waits. */
export function useAutoTask<Sent, Output, Progress>(
  route: Route<Sent, unknown, Output, Progress>,
  input: NoInfer<Sent> | null,
): AutoTask<Sent, Output, Progress> {
  const task = useTask(route);
  const { run, reset } = task;
  const latest = useRef<ReturnType<typeof run>>(undefined);
  const hasRun = useRef(false);

  useEffect(() => {
    latest.current = undefined;
    reset();
    if (input === null) return;
    const timer = setTimeout(
      () => {
        hasRun.current = true;
        latest.current ??= run(input);
      },
      hasRun.current ? SETTLE_MS : 0,
    );
    return () => clearTimeout(timer);
  }, [input, run, reset]);

  const waiting = input !== null && !task.result && !task.error && !task.cancelled;
  return {
    ...task,
    running: task.running || waiting,
    again() {
      if (input !== null) latest.current = run(input);
    },
    async outcome() {
      if (input !== null) latest.current ??= run(input);
      const settled = await latest.current;
      return settled?.ok ? settled.value : undefined;
    },
  };
}
