import { AppError, toErrorInfo } from '@shared/base/error';
import type { HistoryWrite } from '@shared/projects/history';
import type { StepReport } from '@shared/projects/model';
import { isRefusal } from '../../connections/refusals';
import type { Lead, Session } from '../../connections/session';
import type { Deployment } from '../history';

/** A file that is slow to come to its first statement does not keep the one before it unrecorded. */
const LONGEST_WAIT_MS = 500;

interface Owed {
  write: HistoryWrite;
  sql: string | undefined;
  report: StepReport;
  timer?: NodeJS.Timeout;
  writing?: Promise<void>;
  /** The next file has run a statement, as the write went with it and found no row. */
  overtaken?: boolean;
}

function unrecorded(report: StepReport, error: unknown): StepReport {
  const { details: _, ...info } = toErrorInfo(error);
  const message = `All of its statements ran, but the history table could not be updated. ${info.message}`;
  return { ...report, outcome: 'failed', failure: { error: { ...info, message }, file: report.id } };
}

/**
 * Writes each file that has run into the history, before anything of the next file runs. Where it can, it puts the
 * write in front of that file's first statement, in one request, which the server gives up at its first failure.
 */
export class Recorder {
  /** A write has failed, and nothing more may be sent. */
  failed = false;
  /** A write has failed, and the server is known to have run nothing since the file that it was for. */
  heldBack = false;
  readonly #site: Deployment;
  readonly #onReport: (report: StepReport) => void;
  #owed: Owed | undefined;

  /** `onReport` is given each file's report once it is final. */
  constructor(deployment: Deployment, onReport: (report: StepReport) => void) {
    this.#site = deployment;
    this.#onReport = onReport;
  }

  get owes(): boolean {
    return this.#owed !== undefined;
  }

  async add(report: StepReport, write: HistoryWrite): Promise<void> {
    const sql = this.#site.table.statementFor(write);
    this.#owed = { write, sql, report };
    if (sql === undefined) await this.flush();
    else this.#owed.timer = setTimeout(() => void this.flush().catch(() => undefined), LONGEST_WAIT_MS);
  }

  /** Makes the write that is owed, by itself. */
  async flush(): Promise<void> {
    const owed = this.#owed;
    if (!owed) return;
    clearTimeout(owed.timer);
    owed.writing ??= this.#site.table.write(owed.write).then(
      () => this.#succeeded(owed),
      (error: unknown) => this.#fail(owed, error, !owed.overtaken),
    );
    await owed.writing;
  }

  /** Lets `send` send a statement of the next file, behind the write that is owed. */
  async before<T>(session: Session, sql: string, send: (lead?: Lead) => Promise<T>): Promise<T> {
    const owed = this.#owed;
    if (
      owed?.sql !== undefined &&
      !owed.writing &&
      !owed.overtaken &&
      session === this.#site.session &&
      session.canLead(sql)
    )
      return this.#lead(owed, owed.sql, send);
    await this.settle();
    return send();
  }

  /** Makes the write that is owed, and throws unless the next file may go on. */
  async settle(): Promise<void> {
    await this.flush();
    if (this.failed) throw stopped();
  }

  async #lead<T>(owed: Owed, sql: string, send: (lead: Lead) => Promise<T>): Promise<T> {
    clearTimeout(owed.timer);
    let answered = false;
    const onDone: Lead['onDone'] = ({ affectedRows }) => {
      answered = true;
      // A migration may have deleted the row that was to be updated.
      if (affectedRows > 0) this.#succeeded(owed);
      else owed.overtaken = true;
    };
    try {
      return await send({ sql, onDone });
    } catch (error) {
      // After a cancellation the write is still owed.
      if (answered || !(isRefusal(error) || this.#site.session.lost)) throw error;
      this.#fail(owed, error, isRefusal(error));
      throw this.heldBack ? stopped() : error;
    }
  }

  #succeeded({ report }: Owed): void {
    this.#owed = undefined;
    this.#onReport(report);
    this.#site.journal.recorded();
  }

  #fail({ report }: Owed, error: unknown, heldBack: boolean): void {
    this.#owed = undefined;
    this.failed = true;
    this.heldBack = heldBack;
    this.#onReport(unrecorded(report, error));
  }
}

/** It has no errno, so a file that passes over database errors cannot pass over it. */
function stopped(): AppError {
  return new AppError('unrecorded', 'The file before it could not be recorded.');
}
