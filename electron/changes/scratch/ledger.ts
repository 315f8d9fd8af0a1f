import { join } from 'node:path';
import { quoteId } from '@shared/sql/quote';
import { z } from 'zod';
import type { Link } from '../../connections/link';
import type { Session } from '../../connections/session';
import { JsonStore } from '../../core/json-store';

export const SCRATCH_PREFIX = 'tablesmith_scratch_';
/** An entry this old is for a database that was never made, or for a server that has gone. */
const FORGET_AFTER_MS = 365 * 24 * 60 * 60 * 1000;

const Entries = z.array(z.object({ name: z.string().regex(/^tablesmith_scratch_[\da-f]{16}$/), madeAt: z.number() }));

/** The scratch databases that this installation has made and not yet dropped. No other is ever dropped. */
export function scratchLedger(dataDir: string): JsonStore<z.infer<typeof Entries>> {
  return new JsonStore({ path: join(dataDir, 'scratch-databases.json'), version: 1, schema: Entries, initial: [] });
}

/** A server lock named after the database marks it as in use, and dies with its user's connection. */
export function claimSql(session: Session, name: string): string {
  return `SELECT GET_LOCK(${session.quote(name)}, 0)`;
}

export async function dropScratch(session: Session, dataDir: string, names: readonly string[]): Promise<void> {
  session.defer('SET foreign_key_checks = 0, lock_wait_timeout = 20');
  await session.batch(names.map((name) => `DROP DATABASE IF EXISTS ${quoteId(name)}`));
  await scratchLedger(dataDir).update((entries) =>
    entries.filter((entry) => !names.includes(entry.name) && Date.now() - entry.madeAt < FORGET_AFTER_MS),
  );
}

/** Drops what a crash left behind on this server. */
export async function sweepScratchDatabases(link: Link, dataDir: string): Promise<void> {
  const entries = link.profile.readOnly ? [] : await scratchLedger(dataDir).read();
  if (entries.length === 0) return;
  await link.withSession({}, async (session) => {
    const present = new Set((await session.rows(`SHOW DATABASES LIKE '${SCRATCH_PREFIX}%'`)).map(([name]) => name));
    for (const { name } of entries) {
      const isIdle = present.has(name) && (await session.rows(claimSql(session, name)))[0]?.[0] === '1';
      if (isIdle) await dropScratch(session, dataDir, [name]);
    }
  });
}
