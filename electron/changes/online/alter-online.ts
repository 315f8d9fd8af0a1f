import { AppError } from '@shared/base/error';
import { LARGE_TABLE, type OnlineRequest } from '@shared/contract/online';
import { readAlterStatement } from '@shared/sql/alter-statement';
import { qualifiedName } from '@shared/sql/quote';
import type { App } from '../../connections/app';
import type { Link } from '../../connections/link';
import type { Session } from '../../connections/session';
import { findProgram } from '../../core/programs';
import type { Listeners } from './alteration';

interface OnlineOptions extends OnlineRequest {
  lockWaitSeconds?: number;
  signal?: AbortSignal;
}

/** Resolves to false for a statement that the caller is to run itself: it is no ALTER of a large table that blocks. */
type OnlineAlter = (link: Link, session: Session, sql: string, listeners: Listeners) => Promise<boolean>;

export function findOnlineTool(): string | undefined {
  return findProgram('pt-online-schema-change');
}

/** The table as the server spells it, with its estimated rows, if it is large. */
export async function findLarge(
  session: Session,
  database: string,
  table: string,
  minRows: number,
): Promise<{ name: string; rows: number } | undefined> {
  const [[name, rows, bytes] = []] = await session.rows(
    `SELECT TABLE_NAME, TABLE_ROWS, DATA_LENGTH + INDEX_LENGTH FROM information_schema.TABLES
      WHERE TABLE_SCHEMA = ${session.quote(database)} AND TABLE_NAME = ${session.quote(table)}
      AND TABLE_TYPE IN ('BASE TABLE', 'SYSTEM VERSIONED')`,
  );
  if (!name) return undefined;
  if (Number(rows) >= minRows || Number(bytes) >= LARGE_TABLE.bytes) return { name, rows: Number(rows) };
  // The estimate can be far too low for a table that has just been filled.
  const past = await session.rows(`SELECT 1 FROM ${qualifiedName(database, name)} LIMIT 1 OFFSET ${minRows - 1}`);
  return past.length > 0 ? { name, rows: minRows } : undefined;
}

async function isTemporary(session: Session, database: string, table: string): Promise<boolean> {
  const [[, definition] = []] = await session.rows(`SHOW CREATE TABLE ${qualifiedName(database, table)}`);
  return definition?.startsWith('CREATE TEMPORARY') ?? false;
}

/** Throws at once where the tool is not installed, so call it before anything runs. */
export function onlineAlter(app: App, options: OnlineOptions): OnlineAlter {
  const { minRows = LARGE_TABLE.rows, lockWaitSeconds = 5 } = options;
  const program = findOnlineTool();
  if (!program)
    throw new AppError('no-online-tool', 'pt-online-schema-change is not installed, so nothing was run.', {
      hint: 'Install Percona Toolkit (the package percona-toolkit) on this machine, and put it on the PATH.',
    });
  const quitting = new AbortController();
  const signal = AbortSignal.any([quitting.signal, ...(options.signal ? [options.signal] : [])]);
  let underWay: Promise<boolean> | undefined;
  app.onShutdown(() => {
    quitting.abort();
    return underWay?.catch(() => undefined);
  });

  return async (link, caller, sql, listeners) => {
    const statement = readAlterStatement(sql, { mode: caller.mode, flavor: caller.flavor });
    const database = statement?.database ?? caller.database;
    if (!statement || statement.runsAsWritten || !database) return false;
    const large = await link.withSession({ signal }, (own) => findLarge(own, database, statement.table, minRows));
    if (!large || (await isTemporary(caller, database, large.name))) return false;
    const { alterThroughCopy } = await import('./alteration');
    const job = { ...listeners, program, link, caller, statement, rows: large.rows, lockWaitSeconds, signal };
    underWay = alterThroughCopy(job, database, large.name);
    return underWay;
  };
}
