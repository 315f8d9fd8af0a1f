import { AppError, cancelledError } from '@shared/base/error';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { Overrides } from '@shared/contract/projects';
import { RunCommand, type StepReport } from '@shared/projects/model';
import { describeProblem, lossesIn, ownRunnerReach, ownSeederOffer } from '@shared/projects/wording';
import type { LoadedProject } from '../../projects/detect';
import { migrate } from '../../projects/run';
import type { Cli } from './cli';
import { type DatabaseOptions, resolveDatabase } from './database-argument';
import type { LintOptions } from './migrate-lint';
import { type OnlineOptions, onlineRun } from './online-options';

export interface MigrateOptions
  extends DatabaseOptions,
    OnlineOptions,
    Overrides,
    LintOptions,
    Pick<RunCommand, 'to' | 'batch' | 'steps' | 'file' | 'all' | 'group' | 'seed' | 'catchUp'> {
  project: string;
  db?: string;
  each?: string[];
  except?: string[];
  namespace?: string;
  groupDb: string[];
  scratch?: string;
  command?: string;
  dryRun?: boolean;
  json?: boolean;
}

const output = (): Promise<typeof import('./migrate-output')> => import('./migrate-output');

export function checked<T>(result: { data?: T; error?: { issues: { path: PropertyKey[]; message: string }[] } }): T {
  const [issue] = result.error?.issues ?? [];
  if (issue) throw new AppError('bad-option', `--${String(issue.path[0])} is not valid. ${issue.message}.`);
  return result.data as T;
}

/** One invocation of `tablesmith migrate`. */
export class Invocation {
  readonly #cli: Cli;
  readonly #project: LoadedProject;
  readonly #options: MigrateOptions;

  constructor(cli: Cli, project: LoadedProject, options: MigrateOptions) {
    this.#cli = cli;
    this.#project = project;
    this.#options = options;
  }

  async #named(text: string): Promise<DatabaseRef> {
    const { connectionId, database } = await resolveDatabase(this.#cli, text, this.#options);
    if (database !== undefined) return { connectionId, database };
    throw new AppError('no-database', 'That names a server but no database.', {
      hint: 'Write it as mysql://user@host:3306/database or NAME/database.',
    });
  }

  async #configured(index: number): Promise<DatabaseRef> {
    const { ssh, readOnly } = this.#options;
    if (ssh)
      throw new AppError('bad-option', '--ssh needs --db.', { hint: 'Name the database as the SSH host sees it.' });
    const { projectDatabase } = await import('../../projects/run/own-database');
    const [group = this.#project.groups[0], described] = [this.#project.groups[index], this.#project.databases[index]];
    const login = group.login && { ...group.login, readOnly };
    const target = projectDatabase(await this.#cli.app(), this.#project, { ...group, login });
    this.#cli.warn(`Using ${described?.database} at ${described?.address}, from the project's config.`);
    return target;
  }

  #target(): Promise<DatabaseRef> {
    return this.#options.db === undefined ? this.#configured(0) : this.#named(this.#options.db);
  }

  async #givenTarget(): Promise<DatabaseRef | undefined> {
    return this.#options.db === undefined ? undefined : this.#named(this.#options.db);
  }

  /** With --db, the config's other databases are never assumed: they may belong to another environment. */
  async #groups(): Promise<Record<string, DatabaseRef>> {
    const groups: Record<string, DatabaseRef> = {};
    for (const pair of this.#options.groupDb) {
      const [, name, database] = /^(\w+)=(.+)$/.exec(pair) ?? [];
      if (!name || !database) throw new AppError('bad-option', '--group-db is written GROUP=DB.');
      groups[name] = await this.#named(database);
    }
    for (const [index, { name, login }] of this.#project.groups.entries()) {
      if (index > 0 && login && this.#options.db === undefined) groups[name] ??= await this.#configured(index);
    }
    return groups;
  }

  async #scratch(): Promise<{ scratchConnectionId?: string; signal: AbortSignal }> {
    const { scratch } = this.#options;
    const server =
      scratch === undefined
        ? undefined
        : await resolveDatabase(this.#cli, scratch, { ...this.#options, readOnly: false });
    return { scratchConnectionId: server?.connectionId, signal: this.#cli.signal };
  }

  #print(data: unknown, text: () => string): void {
    this.#cli.out(this.#options.json ? `${JSON.stringify(data, null, 2)}\n` : text());
  }

  #warn(warnings: string[], about = ''): void {
    for (const warning of warnings) this.#cli.warn(`Warning: ${about}${warning}`);
  }

  async each(action: 'status' | 'up' | 'rollback', names: string[]): Promise<void> {
    const members: DatabaseRef[] = [];
    for (const name of names) members.push(await this.#named(name));
    await (await import('./migrate-each')).migrateEach(this.#cli, this.#project, action, members, this.#options);
  }

  async status(): Promise<void> {
    const [{ readStatus }, { statusTable, unfinishedText }] = await Promise.all([
      import('../../projects/run/status'),
      output(),
    ]);
    const status = await readStatus(await this.#cli.app(), this.#project, await this.#target(), this.#cli.signal);
    this.#print(status, () => statusTable(status));
    this.#warn([
      ...status.warnings,
      ...status.entries.flatMap(({ problem }) => (problem ? [describeProblem(problem)] : [])),
    ]);
    if (status.partWay) this.#warn([status.partWay]);
    if (status.locked) this.#warn(["CodeIgniter's lock row is present."]);
    if (status.unfinished) this.#warn([unfinishedText(status.unfinished)]);
  }

  async run(action: RunCommand['action']): Promise<void> {
    const cli = this.#cli;
    const { to, batch, steps, file, namespace: set, all, group, seed, catchUp, dryRun, json } = this.#options;
    const wanted =
      action === 'force'
        ? { file: file ?? to }
        : action === 'seed'
          ? { seed: file }
          : { to, batch, steps, file, seed, catchUp };
    const command = checked(RunCommand.safeParse({ action, ...wanted, set, all, group }));
    const onStep = (step: StepReport): void => {
      this.#warn([...lossesIn(step), ...step.warnings], `${step.id}: `);
      if (step.output && !dryRun) cli.warn(step.output.trimEnd());
      const verb =
        step.outcome === 'skipped'
          ? 'skipped'
          : action === 'record'
            ? 'recorded'
            : step.seeder
              ? 'seeded'
              : step.direction;
      if (!json && !dryRun && (step.outcome === 'done' || step.outcome === 'skipped')) cli.out(`${verb} ${step.id}\n`);
    };
    const request = { target: await this.#target(), groups: await this.#groups(), command, dryRun, signal: cli.signal };
    const { online, onProgress } = onlineRun(cli, this.#options);
    if (online) {
      const { assertNoOnlineRefusal, LookAhead } = await import('../../projects/run/look-ahead');
      const refusals = await (
        await LookAhead.at(await cli.app(), this.#project, { ...request, online })
      ).onlineRefusals();
      if (dryRun) this.#warn(refusals);
      else assertNoOnlineRefusal(refusals);
    }
    const report = await migrate(await cli.app(), this.#project, {
      ...request,
      online,
      onProgress,
      onStep,
      onWarning: (warning) => this.#warn([warning]),
    });

    if (json) this.#print(report, String);
    else if (dryRun) cli.out(report.steps.map((await output()).dryRunText).join(''));
    if (report.steps.length === 0) cli.warn('No migration to run.');
    const stop = report.steps.find(({ outcome }) => outcome !== 'done' && outcome !== 'skipped');
    if (!stop) return;
    cli.setExitCode(2);
    if (stop.failure) cli.warn((await output()).failureText(dryRun ? { ...stop, statements: [] } : stop));
    else if (!stop.problem) throw cancelledError();
    else {
      cli.warn(`Error: ${describeProblem(stop.problem)}\nNothing in that file was run, nor anything after it.`);
      if (stop.problem.needsPhp)
        cli.warn(stop.seeder ? ownSeederOffer(this.#project, command.seed) : this.#ownRunnerOffer());
      else if (/database group/.test(stop.problem.message)) cli.warn('Name that database with --group-db GROUP=DB.');
    }
  }

  get #ownCommand(): string | undefined {
    return this.#options.command ?? this.#project.settings.command ?? this.#project.usualCommand;
  }

  #ownRunnerOffer(): string {
    const how = this.#ownCommand
      ? `${this.#ownCommand}, or tablesmith migrate own`
      : 'tablesmith migrate own --command COMMAND';
    return `The project's own runner can run it (${how}). ${ownRunnerReach(this.#project)} Then run this command again to carry on.`;
  }

  async own(): Promise<void> {
    const command = this.#ownCommand;
    if (!command)
      throw new AppError('no-command', 'This framework has no runner command of its own.', {
        hint: 'Give one with --command.',
      });
    const { runOwn } = await import('../../projects/run/own-runner');
    const target = await this.#givenTarget();
    this.#cli.warn(`${command}: ${ownRunnerReach(this.#project)}`);
    const { exitCode } = await runOwn(await this.#cli.app(), this.#project, {
      command,
      target,
      signal: this.#cli.signal,
      onOutput: this.#cli.out,
    });
    if (exitCode !== 0)
      throw new AppError(
        'runner-failed',
        `The command ended with ${exitCode === null ? 'a signal' : `the code ${exitCode}`}.`,
      );
  }

  async drift(): Promise<void> {
    const [{ driftOf }, { ResolvedPlan, changesToSql, standaloneScript }, { listDifferences }] = await Promise.all([
      import('../../projects/scratch/build'),
      import('@shared/schema/plan'),
      import('@shared/schema/checklist/items'),
    ]);
    const { warnings, ...drift } = await driftOf(
      await this.#cli.app(),
      this.#project,
      await this.#target(),
      await this.#scratch(),
    );
    const plan = ResolvedPlan.of(drift.plan);
    const sqlOptions = { vendor: plan.after.vendor };
    const statements = changesToSql(plan.changes, sqlOptions);
    const differences = listDifferences(plan).map(({ object, action, summary }) => ({ object, action, summary }));
    this.#print({ differences, statements, warnings }, () => standaloneScript(plan.changes, sqlOptions));
    this.#warn([...warnings, ...(await import('@shared/projects/likely-renames')).renameDoubts(plan)]);
    this.#cli.warn(
      statements.length > 0
        ? 'The database has drifted: this is what it has beyond its applied migrations.'
        : 'No drift.',
    );
    this.#cli.setExitCode(statements.length > 0 ? 1 : 0);
  }

  async check(): Promise<void> {
    const [{ checkProjectHistory }, { checkText }] = await Promise.all([
      import('../../projects/scratch/check-history'),
      output(),
    ]);
    // A check needs no database, so the config's is left alone.
    const target = await this.#givenTarget();
    const check = await checkProjectHistory(await this.#cli.app(), this.#project, {
      ...(await this.#scratch()),
      target,
    });
    if (check.caveat) this.#warn([check.caveat]);
    this.#print(check, () => checkText(check));
    this.#cli.setExitCode(check.findings.length > 0 ? 1 : 0);
  }

  async squash(): Promise<void> {
    const { db, to, namespace: set, all, dryRun, json } = this.#options;
    if (all)
      throw new AppError('bad-option', 'migrate squash takes one namespace at a time.', { hint: 'Name it with -n.' });
    const { squashCommand } = await import('./migrate-squash');
    const target = db === undefined ? undefined : await this.#target();
    await squashCommand(this.#cli, this.#project, { ...(await this.#scratch()), target, to, set, dryRun, json });
  }

  async lint(): Promise<void> {
    const { lintCommand } = await import('./migrate-lint');
    const target = await this.#givenTarget();
    await lintCommand(this.#cli, this.#project, this.#options, { ...(await this.#scratch()), target });
  }

  async unlock(): Promise<void> {
    const [{ withDeployment }, { clearLockRow }] = await Promise.all([
      import('../../projects/history/deployment'),
      import('../../projects/history/locks'),
    ]);
    await withDeployment(await this.#cli.app(), this.#project, await this.#target(), ({ session }) =>
      clearLockRow(this.#project, session),
    );
  }
}
