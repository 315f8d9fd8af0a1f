import { createHash } from 'node:crypto';
import { AppError, toErrorInfo } from '@shared/base/error';
import { qualifiedName } from '@shared/sql/quote';
import { tableNameKey } from '@shared/sql/table-names';
import type { Result, Session } from '../../connections/session';
import type { Project } from '../detect';
import { NO_SUCH_TABLE, tableOptions } from './history-table';

const LOCK_ROW = "lock_name = 'migration_process'";
const DUPLICATE_KEY = 1062;

function lockTable({ prefix, historyTable }: Project, session: Session): string {
  return qualifiedName(session.database, `${prefix}${historyTable}_lock`);
}

/** MySQL allows a lock's name 64 characters. */
function lockName(session: Session): string {
  return `'tablesmith-migrate-${createHash('sha1')
    .update(tableNameKey(session.flavor, session.database ?? ''))
    .digest('hex')}'`;
}

export async function isRunUnderWay(session: Session): Promise<boolean> {
  return (await session.rows(`SELECT IS_FREE_LOCK(${lockName(session)})`))[0]?.[0] === '0';
}

/** Only CodeIgniter 4 has a lock row. */
function lockRowQuestions(project: Project, session: Session): string[] {
  return project.kind === 'ci4' ? [`SELECT 1 FROM ${lockTable(project, session)} WHERE ${LOCK_ROW}`] : [];
}

function showsLockRow(reply: Result | AppError | undefined): boolean {
  if (!(reply instanceof AppError)) return Boolean(reply?.rows.length);
  if (reply.errno === NO_SUCH_TABLE) return false;
  throw reply;
}

export async function hasLockRow(project: Project, session: Session): Promise<boolean> {
  return showsLockRow((await session.tryEach(lockRowQuestions(project, session)))[0]);
}

function lockRowError({ prefix, historyTable }: Project): AppError {
  return new AppError(
    'migrations-locked',
    `${prefix}${historyTable}_lock holds CodeIgniter's lock row, so nothing was run.`,
    {
      hint: 'Another run may be under way. If none is, clear the lock (tablesmith migrate unlock) and try again.',
    },
  );
}

/** The lock belongs to the session, so it ends with a crash too. `work` is told whether there is a lock row. */
async function withServerLock<T>(
  project: Project,
  session: Session,
  work: (hasRow: boolean) => Promise<T>,
): Promise<T> {
  const name = lockName(session);
  const [lock, row] = await session.tryEach([`SELECT GET_LOCK(${name}, 0)`, ...lockRowQuestions(project, session)]);
  if (lock instanceof AppError) throw lock;
  if (lock?.rows[0]?.[0] !== '1') {
    throw new AppError(
      'migrations-locked',
      `Another run of migrations is under way on ${session.database}, so nothing was run.`,
      { hint: 'Wait for it to end, then try again.' },
    );
  }
  try {
    return await work(showsLockRow(row));
  } finally {
    if (!session.lost) await session.run(`DO RELEASE_LOCK(${name})`);
  }
}

/** Keeps other runs out: ours by a lock on the server, and CodeIgniter 4's by its lock row where the project uses one. */
export function withRunLock<T>(project: Project, session: Session, work: () => Promise<T>): Promise<T> {
  return withServerLock(project, session, async (hasRow) => {
    if (!project.usesLockRow) {
      if (hasRow) throw lockRowError(project);
      return work();
    }
    const table = lockTable(project, session);
    await session
      .batch([
        `CREATE TABLE IF NOT EXISTS ${table} (id BIGINT NOT NULL AUTO_INCREMENT, lock_name VARCHAR(255) NOT NULL UNIQUE,
          acquired_at INTEGER NOT NULL, PRIMARY KEY (id)) ${tableOptions(project)}`,
        `INSERT INTO ${table} SET ${LOCK_ROW}, acquired_at = UNIX_TIMESTAMP()`,
      ])
      .catch((error: unknown) => {
        throw toErrorInfo(error).errno === DUPLICATE_KEY ? lockRowError(project) : error;
      });
    try {
      return await work();
    } finally {
      if (!session.lost) await session.run(`DELETE FROM ${table} WHERE ${LOCK_ROW}`);
    }
  });
}

export function clearLockRow(project: Project, session: Session): Promise<void> {
  return withServerLock(project, session, async (hasRow) => {
    if (hasRow) await session.run(`DELETE FROM ${lockTable(project, session)} WHERE ${LOCK_ROW}`);
  });
}
