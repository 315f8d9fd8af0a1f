import type { Program } from './model';
import type { Step } from './recording';

export type Move = 'into' | 'over' | 'out' | 'continue' | 'back' | 'back over' | 'reverse';

export function breakpointKey({ kind, name }: Pick<Program, 'kind' | 'name'>, line: number): string {
  return `${kind} ${name}:${line}`;
}

/** The end of a one-line program is on the line of its statement, and would stop there a second time. */
function hits({ point, program }: Step, breakpoints: ReadonlySet<string>, before: Step | undefined): boolean {
  const repeats = point.kind === 'end' && before?.point.line === point.line;
  return !repeats && breakpoints.has(breakpointKey(program, point.line));
}

/**
 * Where a move leads from the step `from`. The place after the last step is the end of the run. Every move stops at a
 * breakpoint, and going forward also at the statement with which the run failed.
 */
export function move(steps: readonly Step[], from: number, how: Move, breakpoints: ReadonlySet<string>): number {
  const direction = how === 'back' || how === 'back over' || how === 'reverse' ? -1 : 1;
  const depth = steps[from]?.depth ?? 0;
  const any = Number.POSITIVE_INFINITY;
  const deepest = { into: any, back: any, over: depth, 'back over': depth, out: depth - 1, continue: -1, reverse: -1 };
  for (let at = from + direction; ; at += direction) {
    const step = steps[at];
    if (!step) return direction > 0 ? steps.length : 0;
    const fails = direction > 0 && step.raised !== undefined && step.raised.handler === undefined;
    if (fails || step.depth <= deepest[how] || hits(step, breakpoints, steps[step.previous ?? -1])) return at;
  }
}

/** A run opens at its first breakpoint, or else at its first step. */
export function firstStop(steps: readonly Step[], breakpoints: ReadonlySet<string>): number {
  return Math.max(
    steps.findIndex((step) => hits(step, breakpoints, undefined)),
    0,
  );
}
