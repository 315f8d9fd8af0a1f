import type { Blocker, Process } from '@shared/contract/admin';
import { has } from '@shared/sql/capabilities';
import { unlessDenied } from '../connections/refusals';
import type { Session } from '../connections/session';

export interface Wait extends Blocker {
  waiting: string;
}

/** MariaDB gives every transaction that has only read the id 0, so the last column marks a holder that is a guess. */
const ROW_WAITS = `SELECT r.trx_mysql_thread_id, b.trx_mysql_thread_id, REPLACE(l.lock_table, '\`', ''), b.trx_id = 0
  FROM information_schema.INNODB_LOCK_WAITS w
  JOIN information_schema.INNODB_TRX r ON r.trx_requested_lock_id = w.requested_lock_id
  JOIN information_schema.INNODB_TRX b ON b.trx_id = w.blocking_trx_id AND b.trx_lock_structs > 0
    AND b.trx_mysql_thread_id <> r.trx_mysql_thread_id
  JOIN information_schema.INNODB_LOCKS l ON l.lock_id = w.requested_lock_id`;

const ROW_WAITS_MYSQL_8 = `SELECT r.PROCESSLIST_ID, b.PROCESSLIST_ID, CONCAT(l.OBJECT_SCHEMA, '.', l.OBJECT_NAME)
  FROM performance_schema.data_lock_waits w
  JOIN performance_schema.threads r ON r.THREAD_ID = w.REQUESTING_THREAD_ID
  JOIN performance_schema.threads b ON b.THREAD_ID = w.BLOCKING_THREAD_ID
  JOIN performance_schema.data_locks l ON l.ENGINE_LOCK_ID = w.REQUESTING_ENGINE_LOCK_ID`;

/** Locks that ordinary statements take, and that never conflict with each other. */
const WEAK = "('INTENTION_EXCLUSIVE', 'SHARED_HIGH_PRIO', 'SHARED_READ', 'SHARED_WRITE', 'SHARED_WRITE_LOW_PRIO')";

const METADATA_WAITS = `SELECT r.PROCESSLIST_ID, b.PROCESSLIST_ID,
    COALESCE(NULLIF(CONCAT_WS('.', w.OBJECT_SCHEMA, w.OBJECT_NAME), ''), 'the server')
  FROM performance_schema.metadata_locks w
  JOIN performance_schema.metadata_locks h ON h.OBJECT_TYPE = w.OBJECT_TYPE AND h.OBJECT_SCHEMA <=> w.OBJECT_SCHEMA
    AND h.OBJECT_NAME <=> w.OBJECT_NAME AND h.OWNER_THREAD_ID <> w.OWNER_THREAD_ID AND h.LOCK_STATUS = 'GRANTED'
  JOIN performance_schema.threads r ON r.THREAD_ID = w.OWNER_THREAD_ID
  JOIN performance_schema.threads b ON b.THREAD_ID = h.OWNER_THREAD_ID
  WHERE w.LOCK_STATUS = 'PENDING' AND NOT (w.LOCK_TYPE IN ${WEAK} AND h.LOCK_TYPE IN ${WEAK})`;

async function readWaits(session: Session, sql: string, kind: string): Promise<Wait[] | null> {
  const rows = await unlessDenied(session.rows(sql));
  return (
    rows?.map(([waiting, id, object, guessed]) => ({
      waiting: String(waiting),
      id: String(id),
      lock: `${kind} ${object}`,
      certain: guessed !== '1',
    })) ?? null
  );
}

/** Without performance_schema the server does not say who holds a metadata lock; its holder began before the wait did. */
function suspects(waiter: Process, processes: readonly Process[]): Wait[] {
  const isOlder = ({ transactionSeconds, statement, seconds, state }: Process): boolean =>
    !state.includes('metadata lock') && (transactionSeconds ?? (statement ? seconds : -1)) >= waiter.seconds;
  return processes
    .filter(isOlder)
    .map(({ id }) => ({ waiting: waiter.id, id, lock: 'a metadata lock', certain: false }));
}

export async function lockWaits(
  session: Session,
  processes: readonly Process[],
): Promise<{ waits: Wait[]; limits: string[] }> {
  const rowWaits = await readWaits(
    session,
    has(session.flavor, 'dataLockWaits') ? ROW_WAITS_MYSQL_8 : ROW_WAITS,
    'a row lock in',
  );
  const limits = rowWaits ? [] : ['Seeing who blocks whom needs SELECT on performance_schema.'];
  const stuck = processes.filter(({ state }) => /^Waiting for .*lock$|^User lock$/.test(state));
  const known = (stuck.length > 0 && (await readWaits(session, METADATA_WAITS, 'a lock on'))) || [];
  const unexplained = stuck.filter(
    ({ id, state }) => state.includes('metadata') && !known.some(({ waiting }) => waiting === id),
  );
  if (unexplained.length > 0) {
    limits.push(
      'This server does not say who holds a metadata lock, so those who may are marked with “?”. performance_schema, with its wait/lock/metadata/sql/mdl instrument on, would say.',
    );
  }
  return {
    waits: [...(rowWaits ?? []), ...known, ...unexplained.flatMap((waiter) => suspects(waiter, processes))],
    limits,
  };
}
