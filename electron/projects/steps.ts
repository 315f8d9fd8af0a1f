import { toErrorInfo } from '@shared/contract/error';
import type { FileProblem, StepReport } from '@shared/contract/projects';
import { labelOf, type MigrationFile, type Step } from '@shared/projects/history';
import type { Executor } from './executor';
import { fileOfFailure, type Inspected, inspectFile } from './inspect';
import { pacer } from './pacer';
import type { Project } from './project';
import { type StatementListener, StepLog } from './step-log';

export type DecidedStep = Step & Inspected;

/** Decides on every file of a run before the first one starts. */
export async function decideSteps(project: Project, steps: Step[], signal?: AbortSignal): Promise<DecidedStep[]> {
  const pause = pacer(signal);
  const classes = new Map<string, MigrationFile>();
  const decided: DecidedStep[] = [];
  for (const step of steps) {
    const { file } = step;
    const inspected = step.recordOnly
      ? { code: '', groups: [] }
      : await inspectFile(project, file, step.direction, pause);
    // Frameworks with a version for each folder load each folder in a process of its own.
    const name = `${project.hasBatches ? '' : file.set} ${file.className ?? file.identity}`.toLowerCase();
    const twin = project.kind === 'sql' ? file : (classes.get(name) ?? file);
    classes.set(name, twin);
    const clash: FileProblem | undefined =
      twin === file
        ? undefined
        : {
            message: `It declares the same class as ${labelOf(twin)}, and PHP cannot load both in one run.`,
            needsPhp: false,
            file: file.id,
          };
    decided.push({ ...step, ...inspected, problem: clash ?? (inspected as Inspected).problem });
  }
  return decided;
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

export function unrunStep(step: DecidedStep, outcome: StepReport['outcome']): StepReport {
  return {
    ...new StepLog(step.file, step.direction).report,
    outcome,
    problem: outcome === 'skipped' ? undefined : step.problem,
  };
}
