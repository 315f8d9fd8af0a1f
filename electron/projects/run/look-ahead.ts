import { AppError } from '@shared/base/error';
import { describeFinding } from '@shared/codegen/migrations/row-findings';
import { NOT_ONLINE_HINT } from '@shared/contract/online';
import type { RunReport } from '@shared/contract/projects';
import { keepsEveryValue } from '@shared/projects/narrowings';
import { findOnlineRefusals } from '../../changes/online-refusals';
import type { App } from '../../connections/app';
import type { Project } from '../detect';
import { checkRowsOfRun } from './check-rows';
import { migrate, type RunRequest } from './runner';

type Request = Pick<RunRequest, 'target' | 'command' | 'groups' | 'online' | 'signal'>;

/** What a dry run shows of a run that has not begun. */
export class LookAhead {
  readonly #app: App;
  readonly #request: Request;
  readonly #report: RunReport;

  private constructor(app: App, request: Request, report: RunReport) {
    this.#app = app;
    this.#request = request;
    this.#report = report;
  }

  static async at(app: App, project: Project, request: Request): Promise<LookAhead> {
    const { target, command, groups, signal } = request;
    const report = await migrate(app, project, { target, command, groups, signal, dryRun: true, withPlan: true });
    return new LookAhead(app, request, report);
  }

  async onlineRefusals(): Promise<string[]> {
    const { target, online, signal } = this.#request;
    const statements = this.#report.steps.flatMap((step) => step.statements);
    return online ? findOnlineRefusals(this.#app, { target, statements, online }, signal) : [];
  }

  /** The real rows that a narrower column would change, and the checks that could not be made. */
  async valuesAtRisk(): Promise<string[]> {
    const { target, signal = new AbortController().signal } = this.#request;
    const { narrowings = [] } = this.#report;
    const findings = await checkRowsOfRun(this.#app, { narrowings, target }, { signal, progress: () => undefined });
    return findings.filter((finding) => !keepsEveryValue([finding])).map(describeFinding);
  }
}

export function assertNoOnlineRefusal(refusals: string[]): void {
  if (refusals.length === 0) return;
  throw new AppError('not-online', ['Nothing was run.', ...refusals].join('\n'), { hint: NOT_ONLINE_HINT });
}
