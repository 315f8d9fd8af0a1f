import type { Direction } from '../base/direction';
import type { FileProblem, HistoryFinding, ProjectInfo, StepReport } from './model';

// What the window and the command line both say.

export const FINDING_TITLES: Record<HistoryFinding['kind'], string> = {
  'up-fails': 'Up fails',
  'down-fails': 'Down fails',
  'not-undone': 'Down does not undo up',
  'not-checked': 'Not checked',
};

export function howToGoOn(direction: Direction, tookEffect: boolean): string {
  const state = direction === 'up' ? 'It is not recorded as applied' : 'It is still recorded as applied';
  if (!tookEffect) return `Nothing in the file took effect. ${state}: correct the cause and run again.`;
  const finish = direction === 'up' ? ', or finish it by hand and mark it as applied' : '';
  return `${state}, and schema changes cannot be rolled back. Undo what took effect, correct the cause and run again${finish}.`;
}

/** Which database the project's own runner would touch, as a sentence. */
export function ownRunnerReach({ databases: [configured] }: ProjectInfo): string {
  return configured?.address
    ? `By the project's config it works on the database ${configured.database} at ${configured.address}.`
    : "The project's config names no database that could be read, so Tablesmith cannot tell which one it works on.";
}

export function ownSeederOffer({ kind }: ProjectInfo, seeder = ''): string {
  return `The framework can run it: ${kind === 'sprint' ? 'php sprint database seed' : 'php spark db:seed'} ${seeder}`;
}

export function howToSeedAgain(tookEffect: boolean): string {
  return tookEffect
    ? 'A seeder starts from the beginning each time. Remove the rows that it wrote, or refresh, and then run it again.'
    : 'Nothing in the seeder took effect. Correct the cause and run it again.';
}

export function describeFailure({ failure }: StepReport): string {
  return `${failure?.file}${failure?.error.line ? `, line ${failure.error.line}` : ''}: ${failure?.error.message}`;
}

export function describeProblem({ file, line, message }: FileProblem): string {
  return `${file}${line ? `, line ${line}` : ''}: ${message}`;
}

export function lossesIn({ changes = [] }: StepReport): string[] {
  return [...new Set(changes.flatMap(({ losses }) => losses))];
}

const ALREADY_DONE =
  /already exists|Duplicate (column|key name|key on write|foreign key|check constraint)|Multiple primary key|check that .*exists|Unknown (column|table)|(doesn't|does not) exist/i;

/** Whether the server's refusal is one that running a change for the second time would get. */
export function soundsAlreadyDone(error: string | undefined): boolean {
  return ALREADY_DONE.test(error ?? '');
}
