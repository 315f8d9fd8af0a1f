import type { Direction } from '@shared/base/direction';
import { AppError, toErrorInfo } from '@shared/base/error';
import type { Application } from '@shared/codeigniter/application';
import { type MigrationSource, runMigration } from '@shared/codeigniter/migration';
import { Connection } from '@shared/forge/connection';
import { DIALECTS } from '@shared/forge/dialects';
import { fromText, toText } from '@shared/php/bytes';
import { StatementSplitter } from '@shared/sql/splitter';
import type { Session } from '../../connections/session';
import { pacer } from '../../core/pacer';
import type { DatabaseGroup } from './database-group';
import { parseAhead } from './parse-ahead';
import { PreviewDatabase, type RunState, ServerDatabase } from './server-database';
import { adoptSettings } from './session-mode';
import { StepLog } from './step-log';

interface ExecutorOptions extends Pick<RunState, 'signal' | 'guard' | 'gate' | 'intercept' | 'handOver'> {
  preview?: boolean;
  /** For a preview of a file that has pending ones before it. */
  behind?: boolean;
}

/** Runs migration code, file after file, as one process of the framework would: its connections and caches last. */
export class Executor {
  readonly #application: Application;
  readonly #preview: boolean;
  readonly #state: RunState;
  readonly #groups = new Map<string, { connection: Connection; session?: Session }>();

  constructor(application: Application, { preview = false, behind = false, ...hooks }: ExecutorOptions = {}) {
    this.#application = application;
    this.#preview = preview;
    this.#state = { log: new StepLog({ id: '', name: '' }, 'up'), behind, ...hooks };
  }

  hasGroup(name: string): boolean {
    return this.#groups.has(name);
  }

  /** Only a preview can do without a session. */
  async addGroup(group: DatabaseGroup, session: Session | undefined): Promise<void> {
    const { framework } = this.#application;
    if (session) adoptSettings(session, framework, group);
    const database =
      session && !this.#preview ? new ServerDatabase(session, this.#state) : new PreviewDatabase(session, this.#state);
    const connection = new Connection(database, DIALECTS[framework], {
      ...group,
      prefix: fromText(group.prefix ?? ''),
    });
    this.#groups.set(group.name, { connection, session });
  }

  /** As a new process starts: the framework's runner has listed the tables, looking for its own. */
  async startAfresh(): Promise<void> {
    for (const { connection } of this.#groups.values()) connection.resetCache();
    if (!this.#preview) await this.#connect(this.#application.defaultGroup).listTables();
    // A setting that is refused must stop the run, not a file that may pass over errors.
    for (const { session } of this.#groups.values()) await session?.settle();
  }

  #connect(group: string): Connection {
    const found = this.#groups.get(group) ?? this.#groups.get(toText(group));
    if (!found) throw new AppError('unknown-group', `No database is chosen for the group ${toText(group)}.`);
    return found.connection;
  }

  async #runScript(script: string, log: StepLog): Promise<void> {
    const { connection, session } = this.#groups.get(this.#application.defaultGroup) ?? {};
    const splitter = new StatementSplitter(session?.mode);
    splitter.push(script);
    splitter.end();
    for (let next = splitter.next(); next; next = splitter.next()) {
      const { sql, line } = next;
      log.line = () => line;
      await connection?.database.send(fromText(sql)).catch((error: unknown) => {
        const { code, message, ...rest } = toErrorInfo(error);
        throw new AppError(code, message, { ...rest, line });
      });
      if (session) splitter.mode = session.mode;
    }
  }

  /** Throws what stopped the file; `log` has what it did until then. */
  async run(code: MigrationSource | string, direction: Direction, log: StepLog): Promise<void> {
    const state = this.#state;
    state.log = log;
    try {
      if (typeof code === 'string') await this.#runScript(code, log);
      else {
        const surroundings = {
          application: this.#application,
          connect: (group: string) => this.#connect(group),
          warn: (message: string) => log.remark('warnings', message),
          print: (text: string) => log.print(text),
          pause: pacer(state.signal),
        };
        await parseAhead(code.source);
        await runMigration(code, direction, surroundings, ({ budget, position, leftAt }) => {
          state.budget = budget;
          log.line = () => (position.file === code.path ? position.line : leftAt.get(code.path));
        });
      }
      if ([...this.#groups.values()].some(({ session }) => session?.inTransaction)) {
        throw new AppError('open-transaction', 'It ends with a transaction still open.');
      }
      await this.#restoreAutocommit();
    } catch (error) {
      await this.#rollBack(log);
      throw error;
    } finally {
      for (const { connection } of this.#groups.values()) connection.endOfFile();
    }
  }

  /** A dump turns it off, and each later file would then end inside a transaction that it never began. */
  async #restoreAutocommit(): Promise<void> {
    for (const { session } of this.#groups.values()) {
      if (session && !session.autocommit) await session.run('SET autocommit = 1');
    }
  }

  async #rollBack(log: StepLog): Promise<void> {
    for (const { session } of this.#groups.values()) {
      if (!session?.inTransaction) continue;
      await session.run('ROLLBACK');
      log.remark('warnings', 'Its open transaction was rolled back, so the row changes inside it did not take effect.');
    }
  }
}
