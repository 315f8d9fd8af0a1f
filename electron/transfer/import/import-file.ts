import { AppError, toErrorInfo } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import { schemaChanged } from '@shared/contract/app';
import type { ImportRequest } from '@shared/contract/transfer';
import type { Table } from '@shared/schema/model';
import { printTable } from '@shared/schema/print';
import { quoteId } from '@shared/sql/quote';
import { newTable } from '@shared/transfer/import-plan';
import type { ImportResult } from '@shared/transfer/results';
import type { App } from '../../connections/app';
import type { Session } from '../../connections/session';
import { requireConsent } from '../consent';
import { type Job, withOutcome } from '../job';
import { readTable } from '../read-table';
import { isTransactional } from '../server-facts';
import { withStaging } from '../staging';
import { loadRows, surveyFor } from './load-rows';
import { Rejects } from './rejects';
import { RowWriter } from './row-writer';

const NO_SUCH_TABLE = 1146;
const NOTHING = 'Nothing was imported.';

/** One import. `outcome` always says what a failure at this moment would leave behind. */
class Import {
  readonly #app: App;
  readonly #request: ImportRequest;
  readonly #rejects: Rejects;
  readonly #job: Job;
  outcome = (): string => NOTHING;

  constructor(app: App, request: ImportRequest, rejects: Rejects, job: Job) {
    this.#app = app;
    this.#request = request;
    this.#rejects = rejects;
    this.#job = job;
  }

  async intoExisting(session: Session): Promise<ImportResult> {
    const table = await readTable(session, this.#request);
    if (!isTransactional(table.options.engine)) {
      await requireConsent(this.#app, {
        title: `${table.name} cannot roll back`,
        message: `${table.name} uses ${table.options.engine}, so an import that fails or is cancelled keeps the rows before that point.`,
        confirmLabel: 'Import anyway',
      });
    }
    const result = await this.#fill(session, table, table.name);
    await this.#settle(session, 'COMMIT');
    return result;
  }

  async intoNew(session: Session, table: Table, stagingName: string): Promise<ImportResult> {
    await assertAbsent(session, table.name);
    await session.run(printTable({ ...table, name: stagingName }, { vendor: session.flavor.vendor }));
    try {
      const result = await this.#fill(session, table, stagingName);
      await session.run('COMMIT');
      await this.#settle(session, `RENAME TABLE ${stagingName} TO ${quoteId(table.name)}`);
      return result;
    } catch (error) {
      if (error instanceof Error) error.message = error.message.replaceAll(stagingName, table.name);
      throw error;
    }
  }

  async #fill(session: Session, table: Table, name: string): Promise<ImportResult> {
    const request = this.#request;
    const rejects = this.#rejects;
    const job = this.#job;
    const survey = await surveyFor(request, table, job);
    const { fields } = survey.source;
    const transactional = isTransactional(table.options.engine);
    const writer = new RowWriter(session, {
      table: { ...table, name },
      duplicates: request.duplicates,
      transactional,
      reject: (row, reason) => rejects.add(row, reason.replaceAll(name, table.name), fields),
    });
    if (!transactional)
      this.outcome = () => `${table.name} cannot roll back, and keeps ${countOf(writer.counts.imported, 'row')}.`;
    await session.run('START TRANSACTION');
    const hasRows = fields.length > 0 || survey.rows > 0;
    const notes = hasRows ? await loadRows({ session, request, table, writer, rejects, survey, job }) : [];
    if (writer.keptWarning) notes.push(`The server changed a value as it stored it: ${writer.keptWarning}.`);
    await rejects.finish(fields);
    return { ...writer.counts, rejected: rejects.count, notes };
  }

  /** The one statement that makes the import real. If its reply never comes, nobody here knows whether it ran. */
  async #settle(session: Session, sql: string): Promise<void> {
    this.#job.signal.throwIfAborted();
    try {
      await session.run(sql);
    } catch (error) {
      if (session.lost)
        this.outcome = () => 'The import was being committed: check whether the table has all of its rows or none.';
      throw error;
    }
  }
}

async function assertAbsent(session: Session, table: string): Promise<void> {
  try {
    await session.run(`SELECT 1 FROM ${quoteId(table)} LIMIT 0`);
  } catch (error) {
    if (toErrorInfo(error).errno === NO_SUCH_TABLE) return;
    throw error;
  }
  throw new AppError('table-exists', `There is already a table named ${table}.`, {
    hint: 'Choose another name, or import into the existing table.',
  });
}

export async function importFile(app: App, request: ImportRequest, job: Job): Promise<ImportResult> {
  const { connectionId, database, create } = request;
  const table = create && newTable(request.table, create);
  const link = await app.connections.link(connectionId);
  await link.confirmDestructive(request.table);
  const rejects = await Rejects.open(request.rejectsPath, request.file.path);
  const run = new Import(app, request, rejects, job);
  const place = { database, signal: job.signal, dataDir: app.platform.dataDir };
  try {
    if (!table) return await link.withSession(place, (session) => run.intoExisting(session));
    const result = await withStaging(link, place, (session, stagingName) => run.intoNew(session, table, stagingName()));
    app.emit(schemaChanged, { connectionId, database });
    return result;
  } catch (error) {
    await rejects.discard();
    throw withOutcome(error, run.outcome(), run.outcome() !== NOTHING);
  }
}
