import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { escapeLike, qualifiedName } from '@shared/sql/quote';
import { z } from 'zod';
import type { Link } from '../connections/link';
import type { Session } from '../connections/session';
import { JsonStore } from '../core/json-store';

const PREFIX = '_tablesmith_part_';
const STAGED = /^_tablesmith_part_[\da-f]{12}_\d+$/;
/** An entry whose server is never seen again would otherwise stay for ever. */
const MOST_ENTRIES = 50;

/** `lock` begins the names of the tables, and is the name of a server lock that their maker holds while it lives. */
const Entry = z.object({ database: z.string(), lock: z.string().regex(/^_tablesmith_part_[\da-f]{12}$/) });
type Entry = z.infer<typeof Entry>;

function ledger(dataDir: string): JsonStore<Entry[]> {
  return new JsonStore({ path: join(dataDir, 'staging-tables.json'), version: 1, schema: z.array(Entry), initial: [] });
}

export function isStagingTable(name: string): boolean {
  return STAGED.test(name);
}

/** Tells whether there were any. */
async function dropStaged(session: Session, { database, lock }: Entry): Promise<boolean> {
  const found = await session.rows(
    `SELECT TABLE_NAME FROM information_schema.TABLES
     WHERE TABLE_SCHEMA = ${session.quote(database)} AND TABLE_NAME LIKE '${escapeLike(lock)}%' ESCAPE '!'`,
  );
  await session.batch(found.map(([table]) => `DROP TABLE IF EXISTS ${qualifiedName(database, table ?? '')}`));
  return found.length > 0;
}

async function forget(dataDir: string, { lock }: Entry): Promise<void> {
  await ledger(dataDir).update((entries) => entries.filter((entry) => entry.lock !== lock));
}

/** Drops the tables that an import or a copy was filling on this server when it, or the server, was killed. */
export async function sweepStagingTables(link: Link, dataDir: string): Promise<void> {
  const entries = link.profile.readOnly ? [] : await ledger(dataDir).read();
  if (entries.length === 0) return;
  await link.withSession({}, async (session) => {
    for (const entry of entries) {
      const [[abandoned] = []] = await session.rows(`SELECT IS_FREE_LOCK('${entry.lock}')`);
      if (abandoned === '1' && (await dropStaged(session, entry))) await forget(dataDir, entry);
    }
  });
}

/**
 * New tables are filled under a staging name and renamed when they are whole, so that no failure leaves a table
 * half made. `work` gets a session and a source of such names; whatever it has not renamed is dropped.
 */
export async function withStaging<Result>(
  link: Link,
  { database, signal, dataDir }: { database: string; signal: AbortSignal; dataDir: string },
  work: (session: Session, stagingName: () => string) => Promise<Result>,
): Promise<Result> {
  const entry = { database, lock: PREFIX + randomBytes(6).toString('hex') };
  // What cannot be cleared up now stays in the ledger for the next connection.
  const later = (): void => undefined;
  await sweepStagingTables(link, dataDir).catch(later);
  await ledger(dataDir).update((entries) => [...entries, entry].slice(-MOST_ENTRIES));
  let count = 0;
  try {
    return await link.withSession({ database, signal }, async (session) => {
      await session.run(`DO GET_LOCK('${entry.lock}', 0)`);
      // An account that may not drop tables learns so now, while there is nothing to leave behind.
      await session.run(`DROP TABLE IF EXISTS ${entry.lock}_0`);
      return await work(session, () => `${entry.lock}_${++count}`);
    });
  } finally {
    await link.withSession({}, (session) => dropStaged(session, entry)).then(() => forget(dataDir, entry), later);
  }
}
