import { AppError, toErrorInfo } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import { throttled } from '@shared/base/throttle';
import { has } from '@shared/sql/capabilities';
import { splitStatements } from '@shared/sql/splitter';
import { sameTableName, tableNameKey } from '@shared/sql/table-names';
import { withoutDefiner } from '@shared/transfer/definitions';
import { DumpStatement } from '@shared/transfer/restore/dump-statement';
import { ROW_STATEMENT } from '@shared/transfer/restore/statement-tokens';
import type { Session } from '../../../connections/session';
import type { Job } from '../../job';
import { type DumpText, readable, statementsOf } from '../dump-text';
import type { Destination } from './destination';
import type { Adjustments } from './remedies';
import type { Survey } from './survey';

const SYNTAX_ERROR = 1064;
const MOST_WARNINGS = 5;
const PROGRAM = /^(?:trigger|procedure|function|event|other)$/;
const AUTO_CREATE_USER = /,NO_AUTO_CREATE_USER\b|\bNO_AUTO_CREATE_USER\b,?/i;
const BINARY_LOG_HINT = 'The binary log is on. Have an administrator set log_bin_trust_function_creators.';
const GTID_HINT = 'Restore without the GTID lines (--skip-gtid), which only a new replica needs.';
const HINTS: Record<number, string> = {
  1046: 'Choose the database to restore into.',
  1153: "Raise the server's max_allowed_packet, then restore again.",
  1227: 'The statement needs an administrator. If it names a DEFINER, restore without definers (--skip-definers).',
  1418: BINARY_LOG_HINT,
  1419: BINARY_LOG_HINT,
  1449: 'Create that account, or restore without definers (--skip-definers).',
};

export interface Agreement extends Destination, Adjustments {
  chosen: string | undefined;
  survey: Survey;
}

function failureAt(error: unknown, { sql, topic }: DumpStatement, firstLine: number): AppError {
  const { code, message, errno = 0, sqlState, hint } = toErrorInfo(error);
  const line = firstLine + Number(/ at line (\d+)$/.exec(message)?.[1] ?? 1) - 1;
  const start = readable(sql.slice(0, 200))
    .split(/[\r\n]/)[0]
    ?.replace(/\b(IDENTIFIED|PASSWORD)\b.*/i, '$1')
    .slice(0, 80);
  const cause = message.replace(/ at line \d+$/, '');
  return new AppError(code, `The restore failed at line ${line} (${start} …): ${cause}`, {
    line,
    errno,
    sqlState,
    hint: (topic === 'gtid' ? GTID_HINT : HINTS[errno]) ?? hint ?? 'Correct the file or the cause, then restore again.',
  });
}

/** Sends a file's statements, changed as was agreed. */
export class Run {
  statements = 0;
  readonly notes: string[] = [];
  readonly #agreed: Agreement;
  #warned = 0;

  constructor(agreed: Agreement) {
    this.#agreed = agreed;
  }

  async send(session: Session, dump: DumpText, job: Job): Promise<void> {
    const progress = throttled(job.progress);
    for await (const { sql, line, delimiter } of statementsOf(dump, session)) {
      await this.#execute(session, sql, line, delimiter !== ';');
      progress({ step: 'Restoring', done: this.statements, unit: 'statement', fraction: dump.input.fraction() });
    }
    if (session.inTransaction) {
      throw new AppError('open-transaction', 'The file ends without committing its last transaction.', {
        hint: 'It may have been cut short. If it is whole, add COMMIT; at its end.',
      });
    }
    if (this.#warned > MOST_WARNINGS)
      this.notes.push(`${countOf(this.#warned - MOST_WARNINGS, 'more statement')} gave warnings.`);
  }

  /** Under another DELIMITER people write several statements as one. Only the server knows where a program ends. */
  async #execute(session: Session, sql: string, line: number, mayBeSeveral: boolean): Promise<void> {
    const statement = new DumpStatement(sql, session);
    const parts = mayBeSeveral ? splitStatements(sql, session.mode) : [];
    const inTurn = async (): Promise<void> => {
      for (const part of parts) await this.#execute(session, part.sql, line + part.line - 1, false);
    };
    const isSkipped = this.#skips(statement);
    if (parts.length > 1 && (isSkipped || !PROGRAM.test(statement.topic))) return inTurn();
    if (isSkipped) return;
    const sent = this.#adjusted(session, statement, line);
    try {
      const { warningCount } = await session.run(Buffer.from(sent, 'latin1'));
      this.statements++;
      if (warningCount === 0 || !ROW_STATEMENT.test(sql) || ++this.#warned > MOST_WARNINGS) return;
      const [[, , warning] = []] = await session.rows('SHOW WARNINGS LIMIT 1');
      this.notes.push(`Line ${line} gave ${countOf(warningCount, 'warning')}${warning ? `: ${warning}` : ''}.`);
    } catch (error) {
      const { code, errno } = toErrorInfo(error);
      if (errno === 1317 || code === 'cancelled' || code === 'session-closed') throw error;
      // A syntax error means that none of them ran.
      if (errno === SYNTAX_ERROR && parts.length > 1) return inTurn();
      throw failureAt(error, statement, line);
    }
  }

  #skips({ topic, subjects }: DumpStatement): boolean {
    const { skipped, ignoresUse } = this.#agreed;
    return skipped.has(topic) || (ignoresUse && topic === 'database' && subjects.length > 0);
  }

  #adjusted({ flavor, mode }: Session, statement: DumpStatement, line: number): string {
    const { survey, chosen = '', redirected, collations, keepDefiners } = this.#agreed;
    for (const { database, doubtful } of statement.mentions) {
      if (doubtful || survey.databases.has(tableNameKey(flavor, readable(database)))) continue;
      throw new AppError(
        'unchecked-database',
        `Line ${line} names ${readable(database)}, which the check did not see.`,
        {
          line,
          hint: 'The file may have changed meanwhile, or may work out its sql_mode as it runs.',
        },
      );
    }
    const isRedirected = (name: string): boolean =>
      redirected !== undefined && redirected !== chosen && sameTableName(flavor, readable(name), redirected);
    const sql = statement.rewritten({
      database: (name) => (isRedirected(name) ? Buffer.from(chosen).toString('latin1') : undefined),
      collation: (name) => collations.get(name),
    });
    // MySQL 8 always behaves as this mode asks, and refuses its name.
    if (statement.verb === 'SET' && has(flavor, 'neverCreatesUsersOnGrant') && /\bsql_mode\s*=/i.test(sql))
      return sql.replace(AUTO_CREATE_USER, '');
    return keepDefiners || ROW_STATEMENT.test(sql) ? sql : withoutDefiner(sql, mode);
  }
}
