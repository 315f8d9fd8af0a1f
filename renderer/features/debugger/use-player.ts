import { keyed } from '@renderer/workspace/commands';
import type { TabCommand } from '@renderer/workspace/tabs';
import type { DebugRun } from '@shared/contract/debugger';
import { Recording } from '@shared/debugger/recording';
import { firstStop, type Move, move } from '@shared/debugger/stepping';
import {
  IconArrowBackUp,
  IconArrowBackUpDouble,
  IconArrowForwardUp,
  IconPlayerTrackNext,
  IconPlayerTrackPrev,
  IconStepInto,
  IconStepOut,
} from '@tabler/icons-react';
import { useState } from 'react';

const MOVES = [
  ['continue', IconPlayerTrackNext],
  ['over', IconArrowForwardUp],
  ['into', IconStepInto],
  ['out', IconStepOut],
  ['back', IconArrowBackUp],
  ['back over', IconArrowBackUpDouble],
  ['reverse', IconPlayerTrackPrev],
] as const;

interface Position {
  run?: DebugRun;
  recording?: Recording;
  /** The place after the last step is the end of the run. */
  at: number;
  /** The step of a caller whose variables are shown instead. */
  caller?: number;
  /** A program whose source is shown instead. */
  browsed?: number;
}

export interface Player extends Position {
  /** The step whose stack is shown, and the one on that stack whose source and variables are. */
  step: number;
  shown: number;
  goTo(step: number): void;
  show(choice: Pick<Position, 'caller' | 'browsed'>): void;
  moves: (TabCommand & Required<Pick<TabCommand, 'icon'>>)[];
}

export function usePlayer(run: DebugRun | undefined, breakpoints: ReadonlySet<string>): Player {
  const [position, setPosition] = useState<Position>({ at: 0 });
  if (position.run !== run) {
    const recording = run && new Recording(run.trace, run.outcome.error);
    setPosition({ run, recording, at: firstStop(recording?.steps ?? [], breakpoints) });
  }
  const { recording, at } = position;
  const steps = recording?.steps ?? [];
  const step = Math.min(at, steps.length - 1);
  const goTo = (to: number): void => setPosition({ run, recording, at: to });
  const isBarred = (how: Move): boolean => (/back|reverse/.test(how) ? at === 0 : at >= steps.length);
  return {
    ...position,
    step,
    shown: position.caller ?? step,
    goTo,
    show: (choice) => setPosition({ run, recording, at, ...choice }),
    moves: MOVES.map(([how, icon]) => ({
      ...keyed(`debugger.${how}`),
      icon,
      disabled: isBarred(how),
      run: () => setPosition((now) => ({ run, recording, at: move(steps, now.at, how, breakpoints) })),
    })),
  };
}
