import { createReadStream } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { AppError } from '@shared/base/error';
import type { BackupRestore } from '@shared/contract/backups';
import type { RestoreResult } from '@shared/contract/transfer';
import { quoteId } from '@shared/sql/quote';
import { tableNameKey } from '@shared/sql/table-names';
import type { App } from '../connections/app';
import type { Link } from '../connections/link';
import { createDatabase } from '../transfer/create-database';
import { openDump } from '../transfer/dump/dump-text';
import { restoreFile } from '../transfer/dump/restore/restore';
import type { Job } from '../transfer/job';
import { readBackup } from './folder';

/** Those of the tables that a foreign key joins to another of them. */
async function joinedTables(link: Link, database: string, tables: string[], signal: AbortSignal): Promise<string[]> {
  const keys = await link.withSession({ signal, anyDatabase: true }, (session) =>
    session.rows(
      `SELECT TABLE_NAME, REFERENCED_TABLE_NAME FROM information_schema.REFERENTIAL_CONSTRAINTS
       WHERE CONSTRAINT_SCHEMA = ${session.quote(database)} AND TABLE_NAME <> REFERENCED_TABLE_NAME`,
    ),
  );
  const among = new Set(tables.map((name) => tableNameKey(link.flavor, name)));
  const inner = keys.filter((ends) => ends.every((name) => among.has(tableNameKey(link.flavor, name ?? ''))));
  return [...new Set(inner.flat().flatMap((table) => table ?? []))];
}

/**
 * A dump replaces one table after another, and the server refuses a table whose key no longer fits one that is still
 * waiting its turn. So this lends the dump with those dropped first, as one file that is checked before any of it runs.
 */
async function withDropsFirst<T>(
  dataDir: string,
  path: string,
  tables: string[],
  work: (path: string) => Promise<T>,
): Promise<T> {
  if (tables.length === 0) return work(path);
  const { head } = await openDump(path);
  const opening = Buffer.from(head.slice(0, head.indexOf('\nDROP ') + 1), 'latin1');
  const drops = Buffer.from(tables.map((name) => `DROP TABLE IF EXISTS ${quoteId(name)};\n`).join(''));
  async function* parts(): AsyncGenerator<Buffer> {
    // Gzip files that are joined read as one.
    yield gzipSync(Buffer.concat([opening, drops]));
    yield* createReadStream(path);
  }
  const folder = await mkdtemp(join(dataDir, 'restoring-'));
  try {
    const whole = join(folder, basename(path));
    await writeFile(whole, parts());
    return await work(whole);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

export async function restoreFromBackup(app: App, request: BackupRestore, job: Job): Promise<RestoreResult> {
  const { connectionId, database, tables } = request;
  const backup = await readBackup(request.path);
  if (!backup) {
    throw new AppError('no-backup', `${request.path} is gone, or has changed since it was written.`, {
      hint: 'If it is there and you trust it, load it with "Restore a dump".',
    });
  }
  const link = await app.connections.link(connectionId);
  link.assertWritable();
  const existed = await link.withSession({ database, signal: job.signal }, async () => true).catch(() => false);
  // On a server that lacks this collation, the restore creates the database with its own.
  if (!existed) await createDatabase(link, database, backup.collation).catch(() => undefined);
  const joined = await joinedTables(link, database, tables ?? backup.tables, job.signal);
  const into = { connectionId, database, tables, createDatabase: !existed, ignoreUse: true, keepDefiners: true };
  return withDropsFirst(app.platform.dataDir, backup.path, joined, (path) => restoreFile(app, { ...into, path }, job));
}
