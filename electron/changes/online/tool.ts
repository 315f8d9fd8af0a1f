import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { devNull } from 'node:os';
import { AppError, cancelledError } from '@shared/base/error';
import { Lexer } from '@shared/sql/lexer';
import type { Link } from '../../connections/link';
import type { Outcome, Session, StreamHandlers } from '../../connections/session';
import { childEnvironment } from '../../core/programs';
import { COPY_MODE, type RowMirror } from './mirror';
import { openRelay } from './relay';
import type { CopyNames } from './table-copy';

const TOOL = 'pt-online-schema-change';
const MAX_OUTPUT = 4000;

/** The tool reads names out of a list with these as its marks, and hands them to its driver in another. */
export function toolCanName(name: string): boolean {
  return !/[,;:=`\\]|^\s|\s$/.test(name);
}

export interface ToolRun {
  program: string;
  link: Link;
  names: CopyNames;
  mirror: RowMirror;
  /** The zone of the session that the ALTER was meant for. */
  timeZone: string;
  signal: AbortSignal;
  /** Makes the triggers. The tool reads the table's bounds only after that. */
  startMirroring(): Promise<void>;
  onCopied(rows: number): void;
}

function argumentsFor({ database, table, copy }: CopyNames, socketPath: string): string[] {
  return [
    // The user's option files could send it to another server, or have it swap the tables.
    ...['--config', devNull, '--defaults-file', devNull, '--host', 'localhost', '--socket', socketPath],
    ...['--execute', '--no-version-check', '--recursion-method', 'none', '--charset', 'utf8mb4'],
    ...['--new-table-name', copy, '--no-swap-tables', '--no-drop-triggers', '--no-drop-new-table'],
    ...['--alter-foreign-keys-method', 'none', '--force'],
    `D=${database},t=${table}`,
  ];
}

/** A chunk's bounds may be any bytes, so the statement is never decoded. */
function sourceOfChunk(sql: Buffer): Buffer {
  const lexer = new Lexer(sql.toString('latin1'));
  for (let token = lexer.next(); token; token = lexer.next())
    if (token.upper === 'FROM') return sql.subarray(token.start);
  throw new AppError('online-failed', `This version of ${TOOL} copies rows in a way that is not understood.`);
}

/**
 * Has the tool fill the copy. It chooses the chunks, paces them by the server's load and retries them. Its own
 * table and triggers, which rename constraints and drop or cut rows without a word, are replaced by ours.
 */
export async function fillCopy(request: ToolRun): Promise<void> {
  const { program, link, names, mirror, timeZone, signal } = request;
  let mirroring: Promise<void> | undefined;
  let refusal: unknown;

  async function openSession(): Promise<Session> {
    const session = await link.openSession({ database: names.database });
    await session.run(`SET sql_mode = '${COPY_MODE}', time_zone = ${session.quote(timeZone)}`).catch(async (error) => {
      await session.close();
      throw error;
    });
    return session;
  }
  async function write(session: Session, sql: Buffer, isTrigger: boolean): Promise<Outcome | undefined> {
    mirroring ??= request.startMirroring();
    await mirroring;
    if (isTrigger) return undefined;
    const outcome = await session.run(mirror.chunk(sourceOfChunk(sql)));
    refusal = undefined;
    request.onCopied(outcome.affectedRows);
    return outcome;
  }
  async function run(session: Session, sql: Buffer, handlers: StreamHandlers): Promise<Outcome | undefined> {
    const opening = sql.toString('latin1', 0, 40).trimStart();
    // It would refuse a table with triggers, which are ours to move.
    if (/^SHOW TRIGGERS\b/i.test(opening)) return session.stream('SHOW TRIGGERS WHERE FALSE', handlers);
    // Strict mode is the judge. The tool would also stop at the warning that a binary key's bounds draw.
    if (/^SHOW WARNINGS\b/i.test(opening)) return session.stream('SHOW WARNINGS LIMIT 0', handlers);
    const isTrigger = /^CREATE TRIGGER\b/i.test(opening);
    if (!isTrigger && !/^(?:INSERT|REPLACE)\b/i.test(opening))
      return /^(?:CREATE|ALTER|DROP|RENAME)\b/i.test(opening) ? undefined : session.stream(sql, handlers);
    return write(session, sql, isTrigger).catch((error: unknown) => {
      refusal = error;
      throw error;
    });
  }

  await using relay = await openRelay({ serverVersion: link.serverVersion, openSession, run });
  if (signal.aborted) throw cancelledError();
  // In a group of its own, Ctrl+C reaches only us. Should we die, it ends at its next statement.
  const child = spawn(program, argumentsFor(names, relay.socketPath), {
    // Perl reads its arguments as Latin-1 unless told otherwise.
    env: { ...childEnvironment(), PERL_UNICODE: 'A' },
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: true,
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text: string) => (output = (output + text).slice(-MAX_OUTPUT)));
  const stop = (): void => void child.kill('SIGKILL');
  signal.addEventListener('abort', stop);
  const [code] = await once(child, 'close').finally(() => signal.removeEventListener('abort', stop));
  if (signal.aborted) throw cancelledError();
  if (code === 0) return;
  // Its advice on what to drop is about names that were never made.
  const said = output.split('\n').filter((line) => line.trim() && !/^(?:Not dropping|DROP T)/.test(line));
  throw refusal ?? new AppError('online-failed', `${TOOL} stopped: ${said.slice(-4).join(' ')}`);
}
