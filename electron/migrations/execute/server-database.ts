import { isAscii, isUtf8 } from 'node:buffer';
import { AppError } from '@shared/base/error';
import { emptyReply } from '@shared/codeigniter/migration';
import { type Database, isRefusal, type Reply } from '@shared/forge/connection';
import { isRead } from '@shared/forge/reads';
import type { Budget } from '@shared/php/budget';
import { fromText, toText } from '@shared/php/bytes';
import { overLimit } from '@shared/php/errors';
import { readOnlyRefusal } from '@shared/sql/read-only';
import { collectInto, type Result } from '../../connections/protocol/results';
import type { Lead, Session } from '../../connections/session';
import type { StepLog } from './step-log';

const MAX_RESULT_MB = 256;
const LOCK_WAIT_TIMEOUT = 1205;
const INVALID_STRING = 1300;
const MAX_STATEMENTS = 1_000_000;
/** The server's warnings for a value that it cut, clamped, zeroed or replaced instead of refusing it. */
const DATA_CHANGED = new Set([1048, 1263, 1264, 1265, 1292, INVALID_STRING, 1366, 1406]);

/** Sends a file's statement in the runner's stead, to watch what it does. The SQL is bytes. */
export type Intercept = <T>(sql: string, line: number | undefined, send: (sql: string) => Promise<T>) => Promise<T>;

/** Holds a statement back until something else has been done, or has `send` put that in front of it. */
export type Gate = <T>(session: Session, sql: string, send: (lead?: Lead) => Promise<T>) => Promise<T>;

/** Resolves to whether it carried out an ALTER in another way than on this session. */
export type HandOver = (session: Session, sql: string, warn: (message: string) => void) => Promise<boolean>;

/** What the databases of one run share. */
export interface RunState {
  log: StepLog;
  /** Of the file that is running. */
  budget?: Budget;
  signal?: AbortSignal;
  /** In a preview: something has been held back that the real run would have written by now. */
  behind: boolean;
  /** Throws for a statement that must not be sent. */
  guard?(sql: string): void;
  intercept?: Intercept;
  gate?: Gate;
  handOver?: HandOver;
}

/** Asking for warnings takes a round trip, and MariaDB has one for most of Forge's new tables. */
function mayCutData(sql: string): boolean {
  const [, definition] = /^\s*CREATE\s+TABLE\s(.*)/is.exec(sql) ?? [];
  if (definition !== undefined) return /\b(?:SELECT|TABLE|VALUES)\b/i.test(definition);
  return !isRead(sql) && !/^\s*DROP\s/i.test(sql);
}

type Answer = Reply & { warningCount: number };

async function ask(session: Session, sql: string, signal?: AbortSignal, lead?: Lead): Promise<Answer> {
  const results: Result[] = [];
  const collect = collectInto(results, () => (buffer, start, end) => buffer.toString('latin1', start, end));
  const bytes = Buffer.from(sql, 'latin1');
  let size = 0;
  await session.stream(isAscii(bytes) ? sql : bytes, {
    ...collect,
    signal,
    lead,
    onRow(buffer, start, end): void {
      size += end - start + 100;
      if (size > MAX_RESULT_MB * 1024 * 1024) throw overLimit(`${MAX_RESULT_MB} MB for the rows of one query`);
      collect.onRow?.(buffer, start, end);
    },
  });
  const result = results[0] as Result;
  // The frameworks count the rows that an UPDATE changed, and our sessions those that it matched.
  const affectedRows = Number(/Changed: (\d+)/.exec(result.info)?.[1] ?? result.affectedRows);
  return { ...result, affectedRows, columns: result.columns.map(({ name }) => fromText(name)) };
}

/** The real thing: a migration's statements go to a session, and into the log. */
export class ServerDatabase implements Database {
  readonly isPreview = false;
  readonly name: string;
  readonly #session: Session;
  readonly #state: RunState;

  constructor(session: Session, state: RunState) {
    this.name = fromText(session.database ?? '');
    this.#session = session;
    this.#state = state;
  }

  get noBackslashEscapes(): boolean {
    return this.#session.mode.noBackslashEscapes;
  }

  async send(sql: string): Promise<Reply> {
    const { log, guard, intercept, budget } = this.#state;
    if (log.count >= MAX_STATEMENTS) throw overLimit('a million statements');
    guard?.(toText(sql));
    log.sending(sql);
    if (await this.#state.handOver?.(this.#session, toText(sql), (message) => this.warn(message))) {
      log.sent();
      return emptyReply(sql);
    }
    const send = (text: string): Promise<Answer> => this.#ask(text);
    const reply = await (intercept?.(sql, log.line(), send) ?? send(sql)).catch(async (error: unknown) => {
      throw isRefusal(error) && error.errno === LOCK_WAIT_TIMEOUT ? await this.#namingBlockers(error, sql) : error;
    });
    log.sent();
    budget?.allowForRows(reply.rows.length);
    if (reply.warningCount > 0 && mayCutData(sql)) await this.#reportCutData(sql);
    return reply;
  }

  async #namingBlockers({ code, errno, sqlState }: AppError, sql: string): Promise<AppError> {
    const { describeBlockers } = await import('../../changes/blockers');
    const names = toText(sql.slice(0, 1000)).match(/(?<=`)[^`\s]+(?=`)|[\w$]+/g) ?? [''];
    const blockers = await describeBlockers(this.#session, this.#session.database ?? '', names);
    return new AppError(code, `Gave up waiting for a lock. ${blockers}`, {
      errno,
      sqlState,
      hint: 'Commit or end that connection first.',
    });
  }

  async #reportCutData(sql: string): Promise<void> {
    // MySQL remarks on every literal that is not UTF-8, though a binary column takes it whole. A text column adds 1366.
    const remarksOnLiteral = !isUtf8(Buffer.from(sql, 'latin1')) && !/\b(?:CONVERT|CAST)\s*\(/i.test(sql);
    const warnings = (await this.#session.rows('SHOW WARNINGS')).filter(
      ([level, code]) =>
        level === 'Warning' && DATA_CHANGED.has(Number(code)) && !(remarksOnLiteral && Number(code) === INVALID_STRING),
    );
    const [first] = warnings;
    if (!first) return;
    const cause = this.#session.sqlMode.includes('STRICT_') ? 'the statement ignores errors' : 'strict mode is off';
    this.warn(
      `Data was cut or changed because ${cause}: ${first[2]}${warnings.length > 1 ? ', and more like it' : ''}.`,
    );
  }

  lookUp(sql: string): Promise<Reply> {
    return this.#ask(sql);
  }

  #ask(sql: string): Promise<Answer> {
    const { gate, signal } = this.#state;
    const send = (lead?: Lead): Promise<Answer> => ask(this.#session, sql, signal, lead);
    return gate ? gate(this.#session, sql, send) : send();
  }

  warn(message: string): void {
    this.#state.log.remark('warnings', message);
  }
}

/** A dry run: reads go to the session, if there is one, and everything else only into the log. */
export class PreviewDatabase implements Database {
  readonly isPreview = true;
  readonly name: string;
  readonly noBackslashEscapes: boolean;
  readonly #session: Session | undefined;
  readonly #state: RunState;

  constructor(session: Session | undefined, state: RunState) {
    this.name = fromText(session?.database ?? '');
    this.noBackslashEscapes = session?.mode.noBackslashEscapes ?? false;
    this.#session = session;
    this.#state = state;
  }

  async send(sql: string): Promise<Reply> {
    const { log } = this.#state;
    log.sending(sql);
    log.sent();
    if (isRead(sql) && readOnlyRefusal(toText(sql)) === null) return this.lookUp(sql);
    this.#state.behind = true;
    return emptyReply(sql, () =>
      log.remark('uncertain', 'It uses the outcome of a write, which a dry run does not make.'),
    );
  }

  async lookUp(sql: string): Promise<Reply> {
    const { log, behind, signal, budget } = this.#state;
    if (!this.#session) {
      log.remark('uncertain', 'It asks the database, and none is chosen, so the answer is taken to be empty.');
      return emptyReply(sql);
    }
    const doubt = (): void =>
      log.remark(
        'uncertain',
        'It asks the database, and the answer depends on earlier steps, which a preview does not run.',
      );
    if (behind) doubt();
    try {
      const reply = await ask(this.#session, sql, signal);
      budget?.allowForRows(reply.rows.length);
      return reply;
    } catch (error) {
      if (!isRefusal(error) || !behind) throw error;
      return emptyReply(sql);
    }
  }

  warn(message: string): void {
    this.#state.log.remark('warnings', message);
  }
}
