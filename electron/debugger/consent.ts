import { AppError, cancelledError } from '@shared/base/error';
import { SANDBOX_ID } from '@shared/contract/app';
import type { DebugRequest } from '@shared/contract/debugger';
import type { Escape, Reach } from '@shared/debugger/reach';
import { DEFAULT_SQL_MODE } from '@shared/sql/quote';
import { READ_ONLY_HINT } from '@shared/sql/read-only';
import { withoutSecrets } from '@shared/sql/redact';
import type { App } from '../connections/app';
import type { Link } from '../connections/link';

/** Engines whose rows are in the table itself. A copy of any other would lead to the same rows as the original. */
const OWN_ROWS = /^(InnoDB|MyISAM|Aria|MEMORY|CSV|ARCHIVE|BLACKHOLE|RocksDB)$/i;
const ROLLS_BACK = /^(InnoDB|RocksDB)$/i;

/** Refuses a run that the chosen kind of rows cannot hold. */
export function assertContained({ kind, rows }: DebugRequest, { tables, written }: Reach): void {
  if (rows === 'real' && kind === 'trigger') {
    throw new AppError('needs-copy', 'A trigger is debugged on a copy, since the real one is never altered.');
  }
  const [candidates, allowed] = rows === 'real' ? [written, ROLLS_BACK] : [tables, OWN_ROWS];
  const table = [...candidates].find(
    ({ options }) => !allowed.test(options.engine ?? (rows === 'real' ? '' : 'InnoDB')),
  );
  if (!table) return;
  const subject = `${table.name}, whose engine is ${table.options.engine ?? 'unknown'}`;
  if (rows === 'real') {
    throw new AppError('needs-copy', `It may write to ${subject}, and a rollback would not undo that.`, {
      hint: 'Debug it on a copy.',
    });
  }
  throw new AppError(
    'cannot-copy',
    `It uses ${subject}. Such a table holds no rows of its own, so it cannot be copied.`,
    {
      hint: 'Debug it on the real rows.',
    },
  );
}

function describeEscape({ place, reason, sql }: Escape): string {
  const shown = withoutSecrets(sql, DEFAULT_SQL_MODE);
  return `-- ${place}: ${reason}${shown && `\n${shown};`}`;
}

/** Asks before anything that can be felt outside the scratch database. `server` is where that will be. */
export async function obtainConsent(
  app: App,
  { name, rows }: DebugRequest,
  { escapes, written }: Reach,
  { target, server }: { target: Link; server: Link },
): Promise<void> {
  if (escapes.length === 0) {
    const tables = [...written].map((table) => table.name).join(', ');
    if (rows === 'real' && tables)
      await target.confirmDestructive(name, `-- It may write to and lock rows of ${tables}, until it is rolled back.`);
    return;
  }
  // A scratch server that the user has named may be the read-only one, under another name.
  if (target.profile.readOnly && !server.profile.id.startsWith(SANDBOX_ID)) {
    const [{ place, reason }] = escapes as [Escape];
    throw new AppError('read-only', `${target.profile.name} is read-only, and ${place} ${reason}.`, {
      hint: READ_ONLY_HINT,
    });
  }
  const isProduction =
    server.profile.production || (target.profile.production && !server.profile.id.startsWith(SANDBOX_ID));
  const agreed = await app.platform.ask({
    kind: 'confirm',
    title: `${name} can reach beyond the debugger`,
    message: `Whatever these statements do outside the scratch database happens for real on ${server.profile.name}, and may not be undone.`,
    detail: escapes.map(describeEscape).join('\n\n'),
    confirmLabel: 'Debug anyway',
    danger: true,
    typeToConfirm: isProduction ? name : undefined,
  });
  if (!agreed) throw cancelledError();
}
