import { toErrorInfo } from '@shared/base/error';
import { labelOf, type MigrationFile, type Step } from '@shared/projects/history';
import type { FileProblem, StepReport } from '@shared/projects/model';
import { pacer } from '../../core/pacer';
import { type Executor, type StatementListener, StepLog } from '../../migrations/execute';
import type { Project } from '../detect';
import { fileOfFailure, type Inspected, inspectFile } from '../files';

export type DecidedStep = Step & Inspected;

/** Decides on the files of one run, in order, each of them once. */
export class Decisions {
  readonly #project: Project;
  readonly #steps: Step[];
  readonly #pause: () => Promise<void>;
  readonly #classes = new Map<string, MigrationFile>();
  readonly #decided: Promise<DecidedStep>[] = [];

  constructor(project: Project, steps: Step[], signal?: AbortSignal) {
    this.#project = project;
    this.#steps = steps;
    this.#pause = pacer(signal);
  }

  /** Takes on one more file, if any is left. Call it while the server is busy. */
  advance(): void {
    const step = this.#steps[this.#decided.length];
    if (!step) return;
    const decision = Promise.resolve(this.#decided.at(-1)).then(() => this.#decide(step));
    // It fails only on cancelling, which whoever waits for it hears of.
    decision.catch(() => undefined);
    this.#decided.push(decision);
  }

  /** Takes on every file up to this one. */
  reach(index: number): void {
    while (this.#decided.length <= Math.min(index, this.#steps.length - 1)) this.advance();
  }

  at(index: number): Promise<DecidedStep> {
    this.reach(index);
    return this.#decided[index] as Promise<DecidedStep>;
  }

  all(): Promise<DecidedStep[]> {
    return Promise.all(this.#steps.map((_, index) => this.at(index)));
  }

  async #decide(step: Step): Promise<DecidedStep> {
    const { file, direction, recordOnly } = step;
    if (recordOnly) return { ...step, code: '', groups: [] };
    const inspected = await inspectFile(this.#project, file, direction, this.#pause);
    return { ...step, ...inspected, problem: this.#classClash(file) ?? inspected.problem };
  }

  #classClash(file: MigrationFile): FileProblem | undefined {
    // Frameworks with a version for each folder load each folder in a process of its own.
    const name = `${this.#project.hasBatches ? '' : file.set} ${file.className ?? file.identity}`.toLowerCase();
    const twin = this.#classes.get(name) ?? file;
    this.#classes.set(name, twin);
    if (twin === file || this.#project.kind === 'sql') return undefined;
    const message = `It declares the same class as ${labelOf(twin)}, and PHP cannot load both in one run.`;
    return { message, needsPhp: false, file: file.id };
  }
}

/** Runs one step that has no problem. A failure is reported, not thrown. */
export async function runStep(
  project: Project,
  executor: Executor,
  step: DecidedStep,
  listener?: StatementListener,
): Promise<StepReport> {
  const log = new StepLog(step.file, step.direction, listener);
  try {
    // The frameworks seed in a process of its own.
    if (step.file.seeder) await executor.startAfresh();
    if (!step.recordOnly) await executor.run(step.code, step.direction, log);
    return { ...log.report, outcome: 'done' };
  } catch (error) {
    const { details: _, ...info } = toErrorInfo(error);
    const refused = info.errno !== undefined || !info.code.startsWith('php-');
    const failure = {
      error: info,
      file: fileOfFailure(project, error, step.file.id),
      statement: refused ? log.current : undefined,
    };
    return { ...log.report, outcome: 'failed', failure };
  }
}

export function unrunStep(step: Step & Partial<Inspected>, outcome: StepReport['outcome']): StepReport {
  return {
    ...new StepLog(step.file, step.direction).report,
    outcome,
    problem: outcome === 'skipped' ? undefined : step.problem,
  };
}
