import { isCancelled, toErrorInfo } from '@shared/base/error';
import { throttled } from '@shared/base/throttle';
import { type Findings, findValue, type Hit, type Wanted } from '@shared/contract/finder';
import type { ColumnFacts } from '@shared/rows/table-facts';
import { quoteId } from '@shared/sql/quote';
import { readColumnFacts } from '../catalog/column-facts';
import type { App } from '../connections/app';
import { isRefusal } from '../connections/refusals';
import type { Session } from '../connections/session';
import type { Router } from '../core/router';
import { conditionFor } from './conditions';

/** One pass over the table serves all its columns. */
async function searchTable(session: Session, table: string, columns: ColumnFacts[], wanted: Wanted): Promise<Hit[]> {
  const tried = columns.flatMap((column) => {
    const where = conditionFor(column, wanted, session);
    return where ? [{ table, column: column.name, type: column.type, where }] : [];
  });
  if (tried.length === 0) return [];
  const [counts = []] = await session.rows(
    `SELECT ${tried.map(({ where }) => `SUM(${where})`).join(', ')} FROM ${quoteId(table)}`,
  );
  return tried.map((hit, index) => ({ ...hit, rows: Number(counts[index]) })).filter(({ rows }) => rows > 0);
}

export function register(router: Router, { connections }: App): void {
  router.handle(findValue, async ({ connectionId, database, wanted, views }, { signal, progress }) => {
    const link = await connections.link(connectionId);
    const found: Findings = { hits: [], skipped: [], done: 0, total: 0 };
    const report = throttled(progress, { catchUp: true });
    const searching = link.withSession({ database, signal }, async (session) => {
      // A view may call a function, and a search must change nothing.
      await session.batch(['SET SESSION lock_wait_timeout = 10', 'SET SESSION TRANSACTION READ ONLY']);
      const listed = await session.rows('SHOW FULL TABLES');
      const tables = listed.filter(([, type]) => type !== 'SEQUENCE' && (views || type !== 'VIEW'));
      const columns = await readColumnFacts(session, database);
      found.total = tables.length;
      for (const table of tables.map(([name]) => name ?? '')) {
        report({ ...found, current: table });
        const known = columns.get(table);
        try {
          if (known) found.hits.push(...(await searchTable(session, table, known, wanted)));
          else found.skipped.push({ table, reason: 'Its columns could not be read.' });
        } catch (error) {
          if (signal.aborted || !isRefusal(error)) throw error;
          found.skipped.push({ table, reason: toErrorInfo(error).message });
        }
        found.done++;
      }
    });
    await searching.catch((error: unknown) => {
      if (!isCancelled(error) || found.total === 0) throw error;
    });
    return found;
  });
}
