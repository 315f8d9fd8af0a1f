import { quoteAccount } from '@shared/admin/access-sql';
import type { AccountAccess, AccountName } from '@shared/admin/model';
import { sameAccount } from '@shared/admin/names';
import { parseGrants } from '@shared/admin/parse-grants';
import { privilegeLevels } from '@shared/admin/privileges';
import type { Account } from '@shared/contract/admin';
import { has } from '@shared/sql/capabilities';
import type { Flavor } from '@shared/sql/flavor';
import { quoteId } from '@shared/sql/quote';
import { unlessDenied } from '../connections/refusals';
import type { Session } from '../connections/session';

/** User, host, whether it is a role, whether it is locked, its plugin, and whether its password was expired. */
function accountsQuery(flavor: Flavor): string {
  if (has(flavor, 'globalPrivTable')) {
    const flag = (name: string): string => `JSON_VALUE(Priv, '$.${name}') IN ('1', 'true')`;
    return `SELECT User, Host, ${flag('is_role')}, ${flag('account_locked')}, JSON_VALUE(Priv, '$.plugin'), JSON_VALUE(Priv, '$.password_last_changed') = '0' FROM mysql.global_priv`;
  }
  if (has(flavor, 'hostlessRoles')) return "SELECT User, Host, is_role = 'Y', 0, plugin, 0 FROM mysql.user";
  // MySQL keeps a role as a locked, expired account with no password.
  const isRole = "account_locked = 'Y' AND password_expired = 'Y' AND authentication_string = ''";
  return `SELECT User, Host, ${isRole}, account_locked = 'Y', plugin, password_expired = 'Y' FROM mysql.user`;
}

async function currentAccount(session: Session): Promise<AccountName> {
  const text = (await session.rows('SELECT CURRENT_USER()'))[0]?.[0] ?? '';
  return { user: text.slice(0, text.lastIndexOf('@')), host: text.slice(text.lastIndexOf('@') + 1) };
}

/** Whether the session has its privileges from `account`: as itself, or as a role that it has switched on. */
async function isOwnAccount(session: Session, account: AccountName): Promise<boolean> {
  if (sameAccount(account, await currentAccount(session))) return true;
  const roles = (await session.rows('SELECT CURRENT_ROLE()'))[0]?.[0] ?? '';
  return roles.includes(`${quoteId(account.user)}@${quoteId(account.host)}`);
}

/**
 * An account cannot grant back to itself. And where an earlier REVOKE took the grant option out of the table only,
 * the server holds the privilege twice, and a new GRANT of it is never stored.
 */
export async function canRegrant(session: Session, account: AccountName): Promise<boolean> {
  const withoutOption = await unlessDenied(
    session.rows(`SELECT PRIV FROM mysql.global_grants
      WHERE USER = ${session.quote(account.user)} AND HOST = ${session.quote(account.host)} AND WITH_GRANT_OPTION = 'N'`),
  );
  return withoutOption?.length === 0 && !(await isOwnAccount(session, account));
}

export async function readAccounts(session: Session): Promise<{ accounts: Account[]; limits: string[] }> {
  const own = await currentAccount(session);
  const rows = await unlessDenied(session.rows(`${accountsQuery(session.flavor)} ORDER BY 1, 2`));
  const accounts = (rows ?? [[own.user, own.host]]).map(([user, host, isRole, locked, plugin, expired]) => {
    const name = { user: user ?? '', host: host ?? '' };
    return {
      ...name,
      isRole: isRole === '1',
      locked: locked === '1' && isRole !== '1',
      expired: expired === '1' && isRole !== '1',
      plugin: plugin ?? '',
      current: sameAccount(name, own),
    };
  });
  return { accounts, limits: rows ? [] : ['Without SELECT on the mysql database, this account sees only itself.'] };
}

export async function readAccountAccess(session: Session, account: AccountName): Promise<AccountAccess> {
  const [grants, privileges, partialRevokes] = await session.batch([
    `SHOW GRANTS FOR ${quoteAccount(account, session)}`,
    'SHOW PRIVILEGES',
    "SHOW GLOBAL VARIABLES LIKE 'partial_revokes'",
  ]);
  const firstColumn = (rows: (string | null)[][] = []): string[] => rows.map(([cell]) => cell ?? '');
  const levels = privilegeLevels(firstColumn(privileges?.rows));
  const parsed = parseGrants(firstColumn(grants?.rows), account, levels, session.mode);
  const manyDefaultRoles = has(session.flavor, 'manyDefaultRoles');
  if (manyDefaultRoles) {
    const defaults = await unlessDenied(
      session.rows(`SELECT DEFAULT_ROLE_USER, DEFAULT_ROLE_HOST FROM mysql.default_roles
        WHERE USER = ${session.quote(account.user)} AND HOST = ${session.quote(account.host)}`),
    );
    parsed.access.defaultRoles = (defaults ?? []).map(([user, host]) => ({ user: user ?? '', host: host ?? '' }));
  }
  return { ...parsed, levels, wildcards: partialRevokes?.rows[0]?.[1] !== 'ON', manyDefaultRoles };
}
