import { quoteAccount } from '@shared/admin/access-sql';
import { actionStatements, endangeredName, isPreparation, withMaskedPassword } from '@shared/admin/action-sql';
import { cloneStatements } from '@shared/admin/clone-sql';
import type { AccountName, Action } from '@shared/admin/model';
import { accountLabel } from '@shared/admin/names';
import { AppError, isCancelled, toErrorInfo } from '@shared/base/error';
import type { ServerMessage } from '@shared/contract/admin';
import { has } from '@shared/sql/capabilities';
import type { Link } from '../connections/link';
import type { Session } from '../connections/session';
import { warnUser } from '../core/notices';
import type { CallContext } from '../core/router';
import { readOriginal } from './account-settings';
import { canRegrant, readAccountAccess } from './accounts';
import { losesRights } from './rights';

const HINTS: Record<number, string> = {
  1094: 'That connection has already ended.',
  1205: 'Another connection is using the table. Find it under Processes, or try again later.',
  1231: 'Check the values that this variable allows.',
  1232: 'Give a value of the same kind as the present one. A size may end in K, M or G.',
  1238: "Set it in the server's option file and restart the server.",
  1396: 'An account of that name may already exist, or may have been dropped.',
  3892: "Changing your own password needs the present one. In a query tab, add REPLACE 'present password'.",
};

async function statementsFor(action: Action, session: Session): Promise<string[]> {
  const { flavor, mode, proxied } = session;
  if (action.do === 'clone-account')
    return cloneStatements(await readOriginal(session, action.account), action.to, action.password, { flavor, mode });
  const mayMatter = action.do === 'change-access' && has(flavor, 'dynamicPrivileges');
  const cannotRegrant = mayMatter && !(await canRegrant(session, action.account));
  const restrictions = mayMatter ? (await readAccountAccess(session, action.account)).restrictions : [];
  return actionStatements(action, { flavor, mode, proxied, cannotRegrant, restrictions });
}

export function preview(link: Link, action: Action): Promise<string[]> {
  return link.withSession({}, (session) => statementsFor(withMaskedPassword(action), session));
}

async function messagesOf(session: Session, sql: string): Promise<ServerMessage[]> {
  const { rows, warningCount } = await session.query(sql);
  if (isPreparation(sql)) return [];
  if (rows.length > 0)
    return rows.map(([table, , level, text]) => ({ subject: table ?? '', level: level ?? '', text: text ?? '' }));
  // The server rounds or caps a variable's value with no more than a warning.
  const warnings = warningCount > 0 ? await session.rows('SHOW WARNINGS') : [];
  return warnings.map(([level, , text]) => ({ subject: '', level: level ?? '', text: text ?? '' }));
}

/** None of these statements can be rolled back, so a failure says how far it got. */
function explain(error: unknown, action: Action, done: number): unknown {
  if (isCancelled(error)) return error;
  const { code, message, hint, errno, sqlState } = toErrorInfo(error);
  const ran =
    action.do === 'change-access' && done > 0
      ? `The ${done === 1 ? 'statement' : `${done} statements`} before it took effect.`
      : '';
  return new AppError(code, message, {
    errno,
    sqlState,
    hint: [HINTS[errno ?? 0] ?? hint, ran].filter(Boolean).join(' '),
  });
}

async function nameToConfirm(link: Link, action: Action): Promise<string | null> {
  const name = endangeredName(action);
  if (name !== null || action.do !== 'change-access' || !link.profile.production) return name;
  return (await link.withSession({}, (session) => losesRights(session, action))) ? accountLabel(action.account) : null;
}

/** A clone with some of its grants, or without its partial revokes, would pass for a whole one. */
async function dropClone(link: Link, account: AccountName): Promise<void> {
  await link
    .withSession({}, (session) => session.run(`DROP USER ${quoteAccount(account, session)}`))
    .catch(() =>
      warnUser(`${accountLabel(account)} was only partly cloned and could not be dropped. Drop it yourself.`),
    );
}

export async function perform(
  link: Link,
  action: Action,
  { signal, progress }: CallContext<{ done: number; total: number }>,
): Promise<ServerMessage[]> {
  link.assertWritable();
  const endangered = await nameToConfirm(link, action);
  if (endangered !== null) await link.confirmDestructive(endangered, (await preview(link, action)).join(';\n'));
  const server = action.do === 'kill' ? action.server : undefined;
  let begun = false;
  const running = link.withSession({ signal, server }, async (session) => {
    const statements = await statementsFor(action, session);
    const messages: ServerMessage[] = [];
    for (const [done, sql] of statements.entries()) {
      progress({ done, total: statements.length });
      messages.push(
        ...(await messagesOf(session, sql).catch((error: unknown) => Promise.reject(explain(error, action, done)))),
      );
      begun = true;
    }
    return messages;
  });
  return running.catch(async (error: unknown) => {
    if (begun && action.do === 'clone-account') await dropClone(link, action.to);
    const { code, message, hint } = toErrorInfo(error);
    if (code !== 'other-server' && code !== 'server-unknown') throw error;
    throw new AppError(code, `Nothing was killed. ${message}`, { hint });
  });
}
