import type { StepReport } from '@shared/projects/model';
import { needsReview, Replay, reviewUnread } from '@shared/projects/replay';
import type { Plan } from '@shared/schema/model';
import { readSchema } from '../../catalog/read-schema';
import type { Deployment } from '../history';

const MAY_CUT = 'Strict mode is off, so values that do not fit the changed column would be cut without an error.';

/** Says what the statements of a dry run would change, file after file. */
export class Reviewer {
  readonly #site: Deployment;
  #replay: Replay | undefined;

  constructor(site: Deployment) {
    this.#site = site;
  }

  get plan(): Plan | undefined {
    return this.#replay?.plan;
  }

  get narrowings(): Plan[] | undefined {
    return this.#replay?.narrowings;
  }

  /** On a session of its own, since the run's speaks the project's character set. */
  async #started(): Promise<Replay> {
    const { link, session } = this.#site;
    this.#replay ??= new Replay((await link.withSession({}, (own) => readSchema(own, session.database ?? ''))).schema);
    return this.#replay;
  }

  /** `findsSchema` says that the file would run on this database as the files before it leave it. */
  async review(report: StepReport, findsSchema: boolean): Promise<StepReport> {
    const statements = report.statements.filter(needsReview);
    const replay = findsSchema && statements.length > 0 ? await this.#started() : undefined;
    const reviews = statements.map((sql) => replay?.review(sql) ?? reviewUnread(sql));
    const cuts = !this.#site.session.sqlMode.includes('STRICT_') && reviews.some(({ mayCut }) => mayCut);
    return {
      ...report,
      changes: reviews.flatMap(({ changes }) => changes),
      warnings: cuts ? [...report.warnings, MAY_CUT] : report.warnings,
    };
  }
}
