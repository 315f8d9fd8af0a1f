import { randomBytes } from 'node:crypto';
import { escapeLike, qualifiedName } from '@shared/sql/quote';
import type { Link } from '../connections/link';
import type { Session } from '../connections/session';

const PREFIX = '_tablesmith_part_';
const STAGED = /^(_tablesmith_part_[\da-f]{12})_\d+$/;

export function isStagingTable(name: string): boolean {
  return STAGED.test(name);
}

/** Drops staging tables whose maker has gone: it held a lock of their name for as long as it was connected. */
async function dropStaged(session: Session, database: string | undefined, own?: string): Promise<void> {
  const found = await session.rows(
    `SELECT TABLE_SCHEMA, TABLE_NAME FROM information_schema.TABLES
     WHERE TABLE_NAME LIKE '${escapeLike(PREFIX)}%' ESCAPE '!'${database ? ` AND TABLE_SCHEMA = ${session.quote(database)}` : ''}`,
  );
  for (const [schema, table] of found) {
    const lock = STAGED.exec(table ?? '')?.[1];
    if (!lock || (lock !== own && (await session.rows(`SELECT IS_FREE_LOCK('${lock}')`))[0]?.[0] !== '1')) continue;
    await session.run(`DROP TABLE IF EXISTS ${qualifiedName(schema, table ?? '')}`);
  }
}

/** Clears up after an import or a copy that was killed. What cannot be dropped now is tried again next time. */
export async function sweepStagingTables(link: Link, database?: string, own?: string): Promise<void> {
  if (link.profile.readOnly) return;
  await link.withSession({}, (session) => dropStaged(session, database, own)).catch(() => undefined);
}

/**
 * New tables are filled under a staging name and renamed when they are whole, so that no failure leaves a table
 * half made. `work` gets a session and a source of such names; whatever it has not renamed is dropped.
 */
export async function withStaging<Result>(
  link: Link,
  { database, signal }: { database: string; signal: AbortSignal },
  work: (session: Session, stagingName: () => string) => Promise<Result>,
): Promise<Result> {
  const lock = PREFIX + randomBytes(6).toString('hex');
  let count = 0;
  try {
    return await link.withSession({ database, signal }, async (session) => {
      await session.run(`DO GET_LOCK('${lock}', 0)`);
      // An account that may not drop tables learns so now, while there is nothing to leave behind.
      await session.run(`DROP TABLE IF EXISTS ${lock}_0`);
      return await work(session, () => `${lock}_${++count}`);
    });
  } finally {
    await sweepStagingTables(link, database, lock);
  }
}
