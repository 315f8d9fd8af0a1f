import { AppError, toErrorInfo } from '@shared/base/error';
import { throttled } from '@shared/base/throttle';
import type { RestoreRequest } from '@shared/contract/transfer';
import { has } from '@shared/sql/capabilities';
import { type Statement, splitStatements } from '@shared/sql/splitter';
import { sameTableName, tableNameKey } from '@shared/sql/table-names';
import { withoutDefiner } from '@shared/transfer/definitions';
import { DumpStatement } from '@shared/transfer/restore/dump-statement';
import { IndependentRows } from '@shared/transfer/restore/independent-rows';
import { ROW_STATEMENT } from '@shared/transfer/restore/statement-tokens';
import { travelOf } from '@shared/transfer/restore/travel';
import { Translator } from '@shared/transfer/translate/translator';
import type { Link } from '../../../connections/link';
import type { Session } from '../../../connections/session';
import type { Job } from '../../job';
import { type DumpText, readable, statementsOf } from '../dump-text';
import type { Destination } from './destination';
import { Lanes } from './lanes';
import type { Adjustments } from './remedies';
import { Selection } from './selection';
import { Sender } from './sender';
import type { Survey } from './survey';
import type { TablesInTheWay } from './tables-in-the-way';

const SYNTAX_ERROR = 1064;
const DEFAULT_JOBS = 4;
const PROGRAM = /^(?:trigger|procedure|function|event|other)$/;
const AUTO_CREATE_USER = /,NO_AUTO_CREATE_USER\b|\bNO_AUTO_CREATE_USER\b,?/i;

export interface Agreement extends Destination, Adjustments, Pick<TablesInTheWay, 'earlyDrops'> {
  chosen: string | undefined;
  survey: Survey;
  maxPacket: number;
}

/** Sends a file's statements, changed as was agreed. */
export class Run {
  readonly #session: Session;
  readonly #agreed: Agreement;
  readonly #job: Job;
  readonly #lanes: Lanes;
  readonly #sender: Sender;
  readonly #selection: Selection;
  readonly #translator: Translator | undefined;
  readonly #independent = new IndependentRows();

  constructor(link: Link, session: Session, request: RestoreRequest, agreed: Agreement, job: Job) {
    this.#session = session;
    this.#agreed = agreed;
    this.#job = job;
    this.#lanes = new Lanes(link, session, request.jobs ?? DEFAULT_JOBS, job.signal);
    this.#sender = new Sender(session, this.#lanes, agreed.maxPacket);
    this.#selection = new Selection(link.flavor, request);
    this.#translator = request.translate ? new Translator(link.flavor) : undefined;
  }

  get statements(): number {
    return this.#sender.statements;
  }

  get notes(): string[] {
    return this.#sender.notes;
  }

  async send(dump: DumpText): Promise<void> {
    const progress = throttled(this.#job.progress);
    try {
      for await (const piece of statementsOf(dump, this.#session)) {
        await this.#execute(piece);
        progress({ step: 'Restoring', done: this.statements, unit: 'statement', fraction: dump.input.fraction() });
      }
    } finally {
      // Whatever stopped the reading, a failure among the statements before it comes first.
      await this.#sender.flush().finally(() => this.#lanes.close());
    }
    if (this.#session.inTransaction) {
      throw new AppError('open-transaction', 'The file ends without committing its last transaction.', {
        hint: 'It may have been cut short. If it is whole, add COMMIT; at its end.',
      });
    }
  }

  /** Under another DELIMITER people write several statements as one. Only the server knows where a program ends. */
  async #execute({ sql, line, delimiter, skimmed }: Statement): Promise<void> {
    const { flavor, mode } = this.#session;
    const written = new DumpStatement(sql, { flavor, mode }, skimmed);
    const parts = delimiter === ';' ? [] : splitStatements(sql, mode);
    const inTurn = async (): Promise<void> => {
      for (const part of parts) await this.#execute({ ...part, line: line + part.line - 1, delimiter: ';' });
    };
    if (parts.length > 1 && !PROGRAM.test(written.topic)) return inTurn();
    if (!this.#selection.takes(written) || this.#skips(written)) return parts.length > 1 ? inTurn() : undefined;
    const statement = this.#translator ? written.withText(this.#translator.translate(written, mode)) : written;
    const outgoing = { statement, line, sql: this.#adjusted(this.#session, statement, line) };
    if (statement.verb === 'CREATE' && statement.topic === 'table') await this.#clearTheWay(line);
    if (this.#independent.follow(statement) && !this.#agreed.survey.looksBack)
      return this.#sender.addIndependent(outgoing);

    const travel = parts.length > 1 || this.#agreed.survey.looksBack ? 'alone' : travelOf(statement, mode);
    if (travel !== 'alone') {
      await this.#sender.add(outgoing);
      return travel === 'last' ? this.#sender.flush() : undefined;
    }
    await this.#sender.flush();
    await this.#sender.runAlone(outgoing).catch((error: unknown) => {
      // A syntax error means that none of them ran.
      if (toErrorInfo(error).errno !== SYNTAX_ERROR || parts.length < 2) throw error;
      return inTurn();
    });
  }

  async #clearTheWay(line: number): Promise<void> {
    const { earlyDrops } = this.#agreed;
    for (const drop of earlyDrops.get(line) ?? []) {
      const sql = Buffer.from(drop).toString('latin1');
      await this.#sender.add({ statement: new DumpStatement(sql, this.#session), line, sql });
    }
    earlyDrops.delete(line);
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
