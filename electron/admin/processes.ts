import type { Process } from '@shared/contract/admin';
import { withoutSecrets } from '@shared/sql/redact';
import { unlessDenied } from '../connections/refusals';
import type { Session } from '../connections/session';
import { lockWaits } from './lock-waits';

/** A bulk INSERT can be many megabytes, and the list is read every few seconds. */
const LONGEST_STATEMENT = 10_000;

const TRANSACTIONS =
  'SELECT trx_mysql_thread_id, TIMESTAMPDIFF(SECOND, trx_started, NOW()) FROM information_schema.INNODB_TRX';

export async function readProcesses(session: Session): Promise<{ processes: Process[]; limits: string[] }> {
  const rows = await session.rows(
    `SELECT ID, USER, HOST, DB, COMMAND, TIME, STATE, LEFT(INFO, ${LONGEST_STATEMENT})
      FROM information_schema.PROCESSLIST WHERE ID <> CONNECTION_ID()`,
  );
  // InnoDB gives times in the machine's zone, whatever the session's is.
  await session.run("SET time_zone = 'SYSTEM'");
  const transactions = await unlessDenied(session.rows(TRANSACTIONS));
  const ages = new Map(transactions?.map(([id, seconds]) => [id, Math.max(Number(seconds), 0)]));
  const processes = rows.map((row): Process => {
    const [id = '', user = '', host = '', database = '', command = '', time, state = '', statement = ''] = row.map(
      (cell) => cell ?? '',
    );
    return {
      id,
      user,
      host,
      database,
      command,
      seconds: Number(time),
      state,
      statement: withoutSecrets(statement, session.mode),
      transactionSeconds: ages.get(id) ?? null,
      blockedBy: [],
    };
  });
  if (!transactions) {
    return {
      processes,
      limits: ['Without the PROCESS privilege, this account sees only its own connections, and no locks.'],
    };
  }
  const { waits, limits } = await lockWaits(session, processes);
  const byId = new Map(processes.map((process) => [process.id, process]));
  for (const { waiting, ...blocker } of waits) {
    const blockers = byId.get(waiting)?.blockedBy;
    if (blockers && !blockers.some(({ id }) => id === blocker.id)) blockers.push(blocker);
  }
  return { processes, limits };
}
