import { AppError } from '@shared/base/error';
import { throttled } from '@shared/base/throttle';
import type { DumpRequest } from '@shared/contract/transfer';
import { describeFlavor } from '@shared/sql/flavor';
import { quoteId } from '@shared/sql/quote';
import { type NameRule, sameTableName, tableNameKey } from '@shared/sql/table-names';
import { comment, DUMP_CLOSING, DUMP_OPENING, DUMP_TITLE, LOADING_SETUP } from '@shared/transfer/dump-format';
import type { DumpResult, TableChecksum } from '@shared/transfer/results';
import type { App } from '../../connections/app';
import type { Session } from '../../connections/session';
import { createDatabaseSql } from '../create-database';
import type { Job } from '../job';
import { type OutputFile, writeWholeFile } from '../output-file';
import { type DumpObject, dropStatement, inObjectOrder } from './dump-objects';
import { type DumpPlan, type DumpSelection, type Finished, withDumpPlans } from './dump-plan';
import { streamInserts } from './insert-encoder';

function script(...statements: readonly (string | false | undefined)[]): string {
  return statements.map((sql) => (sql ? `${sql};\n` : '')).join('');
}

export function objectScript(object: DumpObject, drop: boolean): string {
  const { kind, setup, create, after } = object;
  const compound = kind !== 'VIEW' && kind !== 'SEQUENCE';
  const body = compound ? `DELIMITER ;;\n${create}\n;;\nDELIMITER ;\n` : script(create, after);
  return `\n${script(drop && dropStatement(object), setup)}${body}`;
}

/** Reports rows against the server's estimate of their number. */
export function rowProgress(plans: readonly DumpPlan[], verb: string, job: Job): (table: string, rows: number) => void {
  const total = plans.flatMap(({ tables }) => tables).reduce((sum, { estimate }) => sum + estimate, 0);
  const progress = throttled(job.progress);
  return (table, done) =>
    progress({
      step: `${verb} ${table}`,
      done,
      unit: 'row',
      fraction: total > 0 ? Math.min(done / total, 0.99) : undefined,
    });
}

export function planCounts(...plans: DumpPlan[]): Pick<DumpResult, 'tables' | 'objects' | 'notes'> {
  return {
    tables: plans.flatMap(({ tables }) => tables).length,
    objects: plans.flatMap(({ sequences, objects }) => [...sequences, ...objects]).length,
    notes: plans.flatMap(({ database, notes }) =>
      notes.map((note) => (plans.length > 1 ? `${database}: ${note}` : note)),
    ),
  };
}

function selectionsOf(request: DumpRequest, rule: NameRule): DumpSelection[] {
  const { database: first, moreDatabases = [], where = [], tables, contents, keepDefiners } = request;
  const databases = [...new Map([first, ...moreDatabases].map((name) => [tableNameKey(rule, name), name])).values()];
  if (tables && databases.length > 1) {
    throw new AppError('bad-input', 'Tables can be chosen only in a dump of one database.', {
      hint: 'Dump the databases whole, or each by itself.',
    });
  }
  const stray = where.find(({ database = first }) => !databases.some((name) => sameTableName(rule, name, database)));
  if (stray) {
    const message = `There is a condition on ${stray.database}.${stray.table}, but that database is not in the dump.`;
    throw new AppError('no-such-table', message, { hint: 'Add the database, or take the condition away.' });
  }
  return databases.map((database) => ({
    database,
    tables,
    contents,
    keepDefiners,
    filters: where.filter((filter) => sameTableName(rule, filter.database ?? first, database)),
  }));
}

/** One dump. Every table comes before any other object, as a view may read another of the databases. */
class Dump {
  readonly #session: Session;
  readonly #plans: DumpPlan[];
  readonly #request: DumpRequest;
  readonly #file: OutputFile;
  readonly #checksums: TableChecksum[] = [];
  #entered: string | undefined;
  #rows = 0;

  constructor(session: Session, plans: DumpPlan[], request: DumpRequest, file: OutputFile) {
    this.#session = session;
    this.#plans = plans;
    this.#request = request;
    this.#file = file;
  }

  async write(finished: Finished, job: Job): Promise<Omit<DumpResult, 'bytes'>> {
    const [file, plans, request] = [this.#file, this.#plans, this.#request];
    const accounts =
      request.accounts &&
      (await (await import('./dump-accounts')).readDumpAccounts(this.#session, plans, request.accounts));
    const counts = planCounts(...plans);
    const notes = [...counts.notes, ...(accounts?.notes ?? [])];
    await this.#opening(notes);
    for (const sequence of plans.flatMap(({ sequences }) => sequences)) await this.#object(sequence);
    const progress = rowProgress(plans, 'Dumping', job);
    for (const plan of plans) await this.#tables(plan, finished, progress);

    if (accounts?.count) await file.write(`\n${script(...accounts.beforeObjects)}`);
    for (const object of inObjectOrder(plans.flatMap(({ objects }) => objects))) await this.#object(object);
    if (accounts?.afterObjects.length) await file.write(`\n${script(LOADING_SETUP, ...accounts.afterObjects)}`);
    await file.write(`\n${script(DUMP_CLOSING)}\n${comment(`Dump completed on ${new Date().toISOString()}`)}`);
    return {
      ...counts,
      notes,
      rows: this.#rows,
      ...(this.#isSeveral && { databases: plans.length }),
      ...(accounts && { accounts: accounts.count }),
      ...(request.checksums && { checksums: this.#checksums }),
    };
  }

  get #isSeveral(): boolean {
    return this.#plans.length > 1;
  }

  async #opening(notes: readonly string[]): Promise<void> {
    const head = [
      DUMP_TITLE,
      `${this.#isSeveral ? 'Databases' : 'Database'}: ${this.#plans.map(({ database }) => database).join(', ')}`,
      `Server: ${describeFlavor(this.#session.flavor)}`,
    ];
    await this.#file.write(`${[...head, ...notes].map(comment).join('')}\n${script(...DUMP_OPENING)}`);
    if (!this.#isSeveral || this.#request.contents === 'data') return;
    const creations = this.#plans.map(({ database, collation }) => createDatabaseSql(database, collation));
    await this.#file.write(`\n${script(...creations)}`);
  }

  /** A dump of one database names none, so that it can be loaded into any. */
  async #enter(database: string): Promise<void> {
    if (!this.#isSeveral || this.#entered === database) return;
    this.#entered = database;
    await this.#file.write(`\nUSE ${quoteId(database)};\n`);
  }

  async #object(object: DumpObject): Promise<void> {
    await this.#enter(object.database);
    await this.#file.write(objectScript(object, true));
  }

  async #tables(plan: DumpPlan, finished: Finished, progress: (table: string, rows: number) => void): Promise<void> {
    const [session, file] = [this.#session, this.#file];
    const { database } = plan;
    await this.#enter(database);
    if (this.#isSeveral) await session.run(`USE ${quoteId(database)}`);
    for (const table of plan.tables) {
      const drop = dropStatement({ kind: 'TABLE', name: table.name });
      await file.write(this.#request.contents === 'data' ? '\n' : `\n${script(drop, table.create)}`);
      const before = this.#rows;
      this.#rows += await streamInserts(session, table, table.name, (statement, done, release) => {
        progress(table.name, before + done);
        file.write(statement, release);
        return file.write(';\n');
      });
      if (this.#request.checksums)
        this.#checksums.push(...(await (await import('./checksums')).checksumOf(session, database, table)));
      await finished(database, table.name);
    }
  }
}

export async function dumpToFile(
  app: App,
  request: DumpRequest,
  job: Job,
  { isSecret = request.accounts !== undefined } = {},
): Promise<DumpResult> {
  const link = await app.connections.link(request.connectionId);
  const fill = async (file: OutputFile): Promise<Omit<DumpResult, 'bytes'>> =>
    withDumpPlans(link, selectionsOf(request, link.flavor), job.signal, (session, plans, finished) =>
      new Dump(session, plans, request, file).write(finished, job),
    );
  return writeWholeFile(request.path, job.signal, fill, isSecret);
}
