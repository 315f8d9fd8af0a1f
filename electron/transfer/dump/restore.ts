import { AppError, toErrorInfo } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import { throttled } from '@shared/base/throttle';
import { schemaChanged } from '@shared/contract/app';
import type { RestoreRequest, RestoreResult } from '@shared/contract/transfer';
import { isName, tokenize, tokenValue } from '@shared/sql/lexer';
import { type Statement, StatementSplitter, splitStatements } from '@shared/sql/splitter';
import { withoutDefiner } from '@shared/transfer/definitions';
import type { App } from '../../connections/app';
import type { Link } from '../../connections/link';
import type { Session } from '../../connections/session';
import { requireConsent } from '../consent';
import { createDatabase } from '../create-database';
import { type Job, withOutcome } from '../job';
import { assertWhole, type DumpText, openDump, readable } from './dump-text';

const ROW_STATEMENT = /^(?:INSERT|REPLACE)\b/i;
const SYNTAX_ERROR = 1064;
const MOST_WARNINGS = 5;
const BINARY_LOG_HINT = 'The binary log is on. Have an administrator set log_bin_trust_function_creators.';
const GTID_HINT = 'Remove the GTID_PURGED statement from the file, or have mysqldump leave it out.';
const HINTS: Record<number, string> = {
  1046: 'Choose the database to restore into.',
  1153: "Raise the server's max_allowed_packet, then restore again.",
  1227: 'The statement needs an administrator. If it names a DEFINER, restore without definers (--skip-definers).',
  1231: 'If the value is NO_AUTO_CREATE_USER, which MySQL 8 lacks, remove that word from the file.',
  1273: 'The dump comes from another kind of server. Change the collation in the file to one that this server has.',
  1418: BINARY_LOG_HINT,
  1419: BINARY_LOG_HINT,
  1840: GTID_HINT,
  3546: GTID_HINT,
  1449: 'Create that account, or restore without definers (--skip-definers).',
};

/** The database that a USE, or a CREATE, ALTER or DROP DATABASE, is about. */
function databaseNamed(sql: string, session: Session): string | undefined {
  const tokens = tokenize(sql, session, 8);
  const words = tokens.map(({ upper }) => upper).join(' ');
  const opening = /^(?:USE |(?:CREATE (?:OR REPLACE )?|ALTER |DROP )(?:DATABASE|SCHEMA) (?:IF (?:NOT )?EXISTS )?)/.exec(
    words,
  )?.[0];
  const name = opening ? tokens[opening.split(' ').length - 1] : undefined;
  const isOption = name?.kind === 'word' && /^(?:DEFAULT|CHARACTER|CHARSET|COLLATE)$/.test(name.upper);
  return isName(name) && !isOption ? readable(tokenValue(name, session.mode)) : undefined;
}

class Restore {
  readonly #app: App;
  readonly #link: Link;
  readonly #request: RestoreRequest;
  statements = 0;
  readonly notes: string[] = [];
  /** Databases besides the chosen one that the file has been allowed to name. */
  readonly #others = new Set<string>();
  #warned = 0;

  constructor(app: App, link: Link, request: RestoreRequest) {
    this.#app = app;
    this.#link = link;
    this.#request = request;
  }

  async run(session: Session, dump: DumpText, job: Job): Promise<void> {
    const splitter = new StatementSplitter(session.mode);
    const progress = throttled(job.progress);
    const drain = async (): Promise<void> => {
      for (let statement = splitter.next(); statement; statement = splitter.next()) {
        await this.#execute(session, statement);
        splitter.mode = session.mode;
        progress({ step: 'Restoring', done: this.statements, unit: 'statement', fraction: dump.input.fraction() });
      }
    };
    for await (const text of dump) {
      splitter.push(text);
      await drain();
    }
    splitter.end();
    await drain();
    if (session.inTransaction) {
      throw new AppError('open-transaction', 'The file ends without committing its last transaction.', {
        hint: 'It may have been cut short. If it is whole, add COMMIT; at its end.',
      });
    }
    if (this.#warned > MOST_WARNINGS)
      this.notes.push(`${countOf(this.#warned - MOST_WARNINGS, 'more statement')} gave warnings.`);
  }

  async #execute(session: Session, { sql, line }: Statement): Promise<void> {
    const hasRows = ROW_STATEMENT.test(sql);
    if (!hasRows && !(await this.#admit(databaseNamed(sql, session), line))) return;
    const sent = hasRows || this.#request.keepDefiners ? sql : withoutDefiner(sql, session.mode);
    try {
      const { warningCount } = await session.run(Buffer.from(sent, 'latin1'));
      this.statements++;
      if (!hasRows || warningCount === 0 || ++this.#warned > MOST_WARNINGS) return;
      const [[, , warning] = []] = await session.rows('SHOW WARNINGS LIMIT 1');
      this.notes.push(`Line ${line} gave ${countOf(warningCount, 'warning')}${warning ? `: ${warning}` : ''}.`);
    } catch (error) {
      const { code, message, errno = 0, sqlState, hint } = toErrorInfo(error);
      if (errno === 1317 || code === 'cancelled' || code === 'session-closed') throw error;
      // Under another DELIMITER, people write several statements as one. A syntax error means that none of them ran.
      const parts = errno === SYNTAX_ERROR ? splitStatements(sql, session.mode) : [];
      if (parts.length > 1) {
        for (const part of parts) await this.#execute(session, { ...part, line: line + part.line - 1 });
        return;
      }
      const within = Number(/ at line (\d+)$/.exec(message)?.[1] ?? 1) - 1;
      const start = readable(sql.slice(0, 200))
        .split(/[\r\n]/)[0]
        ?.replace(/\b(IDENTIFIED|PASSWORD)\b.*/i, '$1')
        .slice(0, 80);
      const cause = message.replace(/ at line \d+$/, '');
      throw new AppError(code, `The restore failed at line ${line + within} (${start} …): ${cause}`, {
        line: line + within,
        errno,
        sqlState,
        hint: HINTS[errno] ?? hint ?? 'Correct the file or the cause, then restore again.',
      });
    }
  }

  /** A file that names another database would otherwise overwrite it while the user thinks of the chosen one. */
  async #admit(named: string | undefined, line: number): Promise<boolean> {
    const { database, ignoreUse } = this.#request;
    if (named === undefined) return true;
    if (database && ignoreUse) {
      if (this.#others.add(named).size === 1) return false;
      throw new AppError(
        'several-databases',
        `Line ${line} names a second database, ${named}, and both cannot go into ${database}.`,
        {
          line,
          hint: 'Let the file choose its databases, or dump each one by itself.',
        },
      );
    }
    if (named === database || this.#others.has(named)) return true;
    if (database) {
      await requireConsent(this.#app, {
        title: `The file is for the database ${named}`,
        message: `Line ${line} names ${named}, so going on changes ${named} and not ${database}. To load it into ${database}, ignore the database that the file names${this.#app.platform.kind === 'cli' ? ' (--ignore-use)' : ''}.`,
        confirmLabel: `Restore into ${named}`,
      });
    }
    await this.#link.confirmDestructive(named);
    this.#others.add(named);
    this.notes.push(`The file chose the database ${named}.`);
    return true;
  }
}

export async function restoreFile(app: App, request: RestoreRequest, job: Job): Promise<RestoreResult> {
  const { connectionId, database, path } = request;
  const dump = await openDump(path, request.encoding);
  if (!dump.head.trim()) throw new AppError('empty-file', `${path} is empty.`, { hint: 'Make the dump again.' });
  const link = await app.connections.link(connectionId);
  const restore = new Restore(app, link, request);
  try {
    link.assertWritable();
    await assertWhole(dump, path, job);
    await link.confirmDestructive(database ?? link.profile.name);
    if (database && request.createDatabase) await createDatabase(link, database);
    await link.withSession({ database, signal: job.signal }, (session) => restore.run(session, dump, job));
  } catch (error) {
    const done = `${countOf(restore.statements, 'statement')} had run, and only an open transaction is rolled back.`;
    throw withOutcome(error, restore.statements > 0 ? done : 'Nothing was restored.', restore.statements > 0);
  } finally {
    if (restore.statements > 0) app.emit(schemaChanged, { connectionId });
  }
  const converted = dump.convertedFrom ? [`The file was read as ${dump.convertedFrom} (--encoding changes that).`] : [];
  return { statements: restore.statements, notes: [...converted, ...restore.notes] };
}
