import { spelling } from '@shared/sql/spellings';
import type { Session } from '../connections/session';

/** Stops the server's own limits from cutting a long read short, or the client's pace from ending it. */
export async function prepareLongRead(session: Session): Promise<void> {
  const timeLimit = spelling(session.flavor.vendor, 'statementTimeLimit');
  await session.run(
    `SET net_write_timeout = 86400, wait_timeout = 86400, sql_select_limit = 18446744073709551615, ${timeLimit} = 0`,
  );
}

/** From here on the session sees every transactional table as it is now, with TIMESTAMPs in UTC. */
export async function startSnapshot(session: Session): Promise<void> {
  await prepareLongRead(session);
  await session.batch([
    "SET time_zone = '+00:00', sql_mode = '', sql_quote_show_create = 1",
    'SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ',
    // Not READ ONLY, which would refuse the temporary table through which MySQL shows an ENUM's emoji.
    'START TRANSACTION WITH CONSISTENT SNAPSHOT',
  ]);
}
