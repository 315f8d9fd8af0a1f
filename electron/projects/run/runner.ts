import { readFile } from 'node:fs/promises';
import { AppError, cancelledError, isCancelled } from '@shared/base/error';
import { schemaChanged } from '@shared/contract/app';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { OnlineRequest } from '@shared/contract/online';
import type { RunProgress, RunReport } from '@shared/contract/projects';
import { type History, type HistoryWrite, type RunPlan, refusal, type Step } from '@shared/projects/history';
import type { RunCommand, StepReport } from '@shared/projects/model';
import { onlyChosen, planRun } from '@shared/projects/plan';
import { describeFailure, describeProblem } from '@shared/projects/wording';
import type { App } from '../../connections/app';
import type { Link } from '../../connections/link';
import type { Session } from '../../connections/session';
import { unlessMissing, writeAtomically } from '../../core/files';
import { Executor } from '../../migrations/execute';
import type { Project } from '../detect';
import { listMigrations } from '../files';
import { type Deployment, readingOnly, withDeployment, withRunLock } from '../history';
import { withArchivedFiles, withSeeder } from './chosen-files';
import { onlineHandOver } from './online';
import { Recorder } from './recorder';
import type { Reviewer } from './review';
import { type DecidedStep, Decisions, runStep, unrunStep } from './steps';

const SCHEMA_CHANGE = /^\s*(?:CREATE|ALTER|DROP|RENAME|TRUNCATE)\b/i;

export interface RunRequest {
  target: DatabaseRef;
  command: RunCommand;
  dryRun?: boolean;
  /** The steps that the user has seen and agreed to, as `direction id`. */
  expected?: string[];
  /** Limits the command to these files, going up. Those in `record` are recorded without being run. */
  only?: { run: string[]; record: string[] };
  /** A dry run also gives the plan of all its changes. */
  withPlan?: boolean;
  /** Where each further database group is. */
  groups?: Record<string, DatabaseRef>;
  online?: OnlineRequest;
  /** The user has agreed to this run on a production server, with others like it. */
  confirmed?: boolean;
  signal?: AbortSignal;
  onProgress?(progress: RunProgress): void;
  /** Hears each warning about the plan before anything runs. */
  onWarning?(message: string): void;
  onStep?(step: StepReport): void;
}

/** CodeIgniter 4 passes over the `tests` group unless asked for it, and over other groups when one is asked for. */
function isSkipped({ file, group, direction }: DecidedStep, { group: asked }: RunCommand): boolean {
  if (file.seeder || group === undefined || group === asked) return false;
  return group === 'tests' || (direction === 'up' && asked !== undefined);
}

function unlessCancelled(error: unknown): undefined {
  if (!isCancelled(error)) throw error;
  return undefined;
}

/** One command on one database, from its plan to its report. */
class Run {
  readonly #app: App;
  readonly #project: Project;
  readonly #request: RunRequest;
  readonly #site: Deployment;
  readonly #executor: Executor;
  readonly #otherSessions = new Map<Session, Link>();
  #progress: RunProgress | undefined;
  readonly #recorder: Recorder;
  readonly #reports: StepReport[] = [];
  #stopped = false;
  #reviewer: Reviewer | undefined;

  constructor(app: App, project: Project, request: RunRequest, deployment: Deployment) {
    this.#app = app;
    this.#project = project;
    this.#request = request;
    this.#site = deployment;
    this.#recorder = new Recorder(deployment, (report) => this.#report(report));
    this.#executor = new Executor(project.application, {
      preview: request.dryRun,
      signal: request.signal,
      gate: (session, sql, send) => this.#recorder.before(session, sql, send),
      handOver: onlineHandOver(app, request, {
        linkOf: (session) => this.#otherSessions.get(session) ?? deployment.link,
        before: () => this.#recorder.settle(),
        onProgress: (online) => this.#progress && request.onProgress?.({ ...this.#progress, online }),
      }),
    });
  }

  async perform(): Promise<RunReport> {
    const { command, dryRun, only, withPlan, signal, onWarning } = this.#request;
    const { table, seen, session } = this.#site;
    const { files: listed, warnings: ignored } = await listMigrations(this.#project);
    const files = command.catchUp ? await withArchivedFiles(this.#project, listed, this.#site.readHistory) : listed;
    const keepsHistory = !dryRun && command.action !== 'seed';
    const history = await this.#site.readHistory(files);
    // The framework makes its table before anything else. On production that waits for consent.
    if (keepsHistory && !this.#site.link.profile.production) await table.create();
    const whole = withSeeder(this.#project, planRun(this.#project, files, history, command), command);
    const plan = only ? onlyChosen(this.#project, whole, only) : whole;
    const decisions = new Decisions(this.#project, plan.steps, signal);
    const known = this.#decidesFirst() ? (await decisions.all()).map((step) => this.#withGroupProblem(step)) : [];
    const warnings = [...ignored, ...plan.warnings];
    this.#assertAsExpected(plan.steps);
    this.#assertWhole(known);
    for (const warning of warnings) onWarning?.(warning);
    if (!dryRun) await this.#obtainConsent(plan);
    if (keepsHistory) await table.create();
    try {
      await this.#connectGroups(known);
      const reports = await this.#runAll(plan.steps, decisions);
      const report = { steps: reports, warnings, lowersVersion: plan.lastWrite && true };
      if (dryRun)
        return withPlan ? { ...report, plan: this.#reviewer?.plan, narrowings: this.#reviewer?.narrowings } : report;
      if (plan.lastWrite && reports.every(({ outcome }) => outcome === 'done')) await table.write(plan.lastWrite);
      if (!this.#project.hasBatches && !session.lost) {
        const ran = new Set(reports.filter(({ outcome }) => outcome === 'done').map(({ id }) => id));
        const after = { ...(await table.read()), late: new Set([...history.late].filter((id) => !ran.has(id))) };
        await seen.note(files, after);
        await this.#tellRefinery(after);
      }
      return report;
    } finally {
      for (const other of this.#otherSessions.keys()) await other.close();
    }
  }

  /** Other runs decide on the files ahead while the server works on those before. */
  #decidesFirst(): boolean {
    const { command, groups = {} } = this.#request;
    return !this.#project.hasBatches || command.action === 'refresh' || Object.keys(groups).length > 0;
  }

  #withGroupProblem(step: DecidedStep): DecidedStep {
    const { groups } = this.#project;
    const unknown = step.groups.find((name) => name !== groups[0].name && !this.#request.groups?.[name]);
    if (step.problem || unknown === undefined) return step;
    const message = `It works on the database group ${unknown}, and no database is chosen for that group. Choose one in the project's settings, or with --group-db.`;
    return { ...step, problem: { message, needsPhp: false, file: step.file.id } };
  }

  #assertAsExpected(steps: Step[]): void {
    const { expected } = this.#request;
    if (expected && expected.join('\n') !== steps.map(({ direction, file }) => `${direction} ${file.id}`).join('\n')) {
      throw refusal(
        'The migrations or the history changed after the preview, so nothing was run.',
        'Look at the new preview.',
      );
    }
  }

  /** Refuses a run that must not be begun unless it can be finished. */
  #assertWhole(steps: DecidedStep[]): void {
    const { command } = this.#request;
    // CodeIgniter 3 checks every class before it runs the first; a refresh must not take down what it cannot bring back.
    const fatal = steps.find(
      (step) =>
        step.problem &&
        !isSkipped(step, command) &&
        (command.action === 'refresh' || (!this.#project.hasBatches && !step.problem.needsPhp)),
    );
    if (fatal?.problem)
      throw refusal(
        `Nothing was run. ${describeProblem(fatal.problem)}`,
        'Correct that file, or go only as far as the one before it.',
      );
  }

  async #obtainConsent({ steps, consent, lastWrite }: RunPlan): Promise<void> {
    const { target, expected } = this.#request;
    if (steps.length === 0 && !lastWrite) return;
    const detail = steps.map(({ direction, file }) => `-- ${direction} ${file.id}`).join('\n');
    if (consent && !expected) {
      const question = {
        title: `Go down on ${target.database}?`,
        message: consent,
        detail,
        confirmLabel: 'Go down',
        danger: true,
      };
      if (!(await this.#app.platform.ask({ kind: 'confirm', ...question }))) throw cancelledError();
    }
    if (!this.#request.confirmed) await this.#site.link.confirmDestructive(target.database, detail);
  }

  async #connectGroups(steps: DecidedStep[]): Promise<void> {
    const { command, dryRun, groups } = this.#request;
    const [main] = this.#project.groups;
    await this.#executor.addGroup(main, this.#site.session);
    const needed = new Set(steps.filter((step) => !isSkipped(step, command)).flatMap((step) => step.groups));
    for (const [name, { connectionId, database }] of Object.entries(groups ?? {})) {
      if (!needed.has(name) || name === main.name) continue;
      const link = await this.#app.connections.link(connectionId);
      if (!dryRun) await link.confirmDestructive(database);
      const session = await link.openSession({ database });
      this.#otherSessions.set(session, link);
      if (dryRun && !link.profile.readOnly) await session.run('SET SESSION TRANSACTION READ ONLY');
      await this.#executor.addGroup(
        this.#project.groups.find((group) => group.name === name) ?? { ...main, name },
        session,
      );
    }
    await this.#executor.startAfresh();
  }

  async #runAll(steps: Step[], decisions: Decisions): Promise<StepReport[]> {
    try {
      for (const [done, planned] of steps.entries()) {
        const progress = { done, total: steps.length, id: planned.file.id, direction: planned.direction };
        const [report, write] = await this.#take(planned, progress, decisions);
        await this.#recorder.flush();
        if (this.#recorder.heldBack) this.#report(unrunStep(planned, 'not-run'));
        else if (write && report.outcome === 'done') await this.#recorder.add(report, write);
        else this.#report(report);
      }
    } finally {
      await this.#recorder.flush();
    }
    const failed = this.#reports.findLast(({ failure }) => failure);
    this.#site.journal.close(failed && describeFailure(failed));
    return this.#reports;
  }

  #report(report: StepReport): void {
    this.#stopped ||= report.outcome === 'failed' || report.outcome === 'blocked';
    this.#reports.push(report);
    this.#request.onStep?.(report);
  }

  /** Gives the step's report, and what the history is to be told if it is done. */
  async #take(planned: Step, progress: RunProgress, decisions: Decisions): Promise<[StepReport, HistoryWrite?]> {
    const { command, dryRun, signal, onProgress } = this.#request;
    const decided = this.#stopped ? undefined : await decisions.at(progress.done).catch(unlessCancelled);
    const step = decided && this.#withGroupProblem(decided);
    // Another program cannot be held back by a write that fails, a seeder is not in the journal, and that is emptied
    // only between recorded steps.
    if (this.#request.online || step?.file.seeder || this.#site.journal.full) await this.#recorder.flush();
    if (!step || this.#stopped || signal?.aborted) return [unrunStep(planned, 'not-run')];
    if (isSkipped(step, command)) return [unrunStep(step, 'skipped')];
    if (step.problem) return [unrunStep(step, 'blocked')];
    onProgress?.(progress);
    return dryRun ? [await this.#preview(step)] : [await this.#run(step, progress, decisions), step.write];
  }

  async #preview(step: DecidedStep): Promise<StepReport> {
    this.#reviewer ??= new (await import('./review')).Reviewer(this.#site);
    const report = softened(await runStep(this.#project, this.#executor, step));
    return this.#reviewer.review(
      report,
      step.groups.every((group) => group === this.#project.groups[0].name),
    );
  }

  async #run(step: DecidedStep, progress: RunProgress, decisions: Decisions): Promise<StepReport> {
    const { journal } = this.#site;
    if (!step.file.seeder) journal.start(step.file.id, step.direction, this.#recorder.owes);
    this.#progress = progress;
    const report = await runStep(this.#project, this.#executor, step, {
      onSend: (sql) => {
        journal.sending(sql);
        // Deciding on a file takes longer than most other statements, whose answers would wait for it.
        if (SCHEMA_CHANGE.test(sql) || this.#recorder.owes) setImmediate(() => decisions.advance());
        this.#request.onProgress?.({ ...progress, statement: sql.slice(0, 300) });
      },
      onDone: () => journal.done(),
    });
    await this.#recorder.flush();
    if (this.#recorder.heldBack) journal.withdraw();
    return report;
  }

  /** Refinery rolls back from the version in the config file, so that has to follow the table. */
  async #tellRefinery({ versions }: History): Promise<void> {
    const { versionFile } = this.#project;
    const before = versionFile && (await unlessMissing(readFile(versionFile, 'latin1')));
    if (!versionFile || !before) return;
    const version = versions.get('app')?.version ?? 0n;
    const after = before.replace(
      /^(\s*\$config\['migration_version'\] = ).*?;/m,
      (_, lead: string) => `${lead}${version};`,
    );
    if (after !== before) await writeAtomically(versionFile, Buffer.from(after, 'latin1'));
  }
}

/** A preview that stops on an answer it could not know has not shown that the file fails. */
export function softened(report: StepReport): StepReport {
  if (!report.failure || report.uncertain.length === 0 || report.failure.error.code === 'cancelled') return report;
  const note = `The preview stops early, for want of those answers: ${report.failure.error.message}`;
  return { ...report, outcome: 'done', failure: undefined, uncertain: [...report.uncertain, note] };
}

export function assertPrefixKnown(project: Project): void {
  if (project.groups[0].prefix !== undefined) return;
  throw new AppError('unknown-prefix', "The table prefix could not be read from the project's config.", {
    hint: "State it in the project's settings, or with --prefix. It may be empty.",
  });
}

/** Carries out a command. A refusal before the first file is thrown; what happens after that is in the report. */
export async function migrate(app: App, project: Project, request: RunRequest): Promise<RunReport> {
  assertPrefixKnown(project);
  return withDeployment(app, project, request.target, async (deployment) => {
    const run = new Run(app, project, request, deployment);
    if (request.dryRun) return readingOnly(deployment, () => run.perform());
    deployment.link.assertWritable();
    try {
      return await withRunLock(project, deployment.session, () => run.perform());
    } finally {
      for (const changed of [request.target, ...Object.values(request.groups ?? {})]) app.emit(schemaChanged, changed);
    }
  });
}
