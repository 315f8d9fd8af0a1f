import type { Access, AccountName } from '@shared/admin/model';
import { accountLabel, sameAccount } from '@shared/admin/names';
import { comparePatterns, matchesPattern } from '@shared/admin/patterns';
import type { Holder, RightsContext } from '@shared/admin/rights';
import { compareRights } from '@shared/admin/rights-change';
import { has } from '@shared/sql/capabilities';
import { isRefusal } from '../connections/refusals';
import type { Session } from '../connections/session';
import { readAccountAccess, readAccounts } from './accounts';

const PUBLIC: AccountName = { user: 'PUBLIC', host: '' };

/** Reads the value of `mandatory_roles`. */
function roleList(text: string): AccountName[] {
  const names = text.split(',').filter((name) => name.trim() !== '');
  return names.map((name) => {
    const [user = '', host = '%'] = name.split('@').map((part) => part.trim().replace(/^[`'"]|[`'"]$/g, ''));
    return { user, host };
  });
}

/** `roles` are those that the account has or is about to get. */
export async function readRightsContext(
  session: Session,
  account: AccountName,
  roles: readonly AccountName[],
): Promise<RightsContext> {
  const { flavor } = session;
  const limits: string[] = [];
  async function read(name: AccountName): Promise<Holder> {
    try {
      const { access, restrictions } = await readAccountAccess(session, name);
      return { name, grants: access.grants, roles: access.roles, restrictions };
    } catch (error) {
      if (!isRefusal(error)) throw error;
      limits.push(`This account may not read the grants of ${accountLabel(name)}, so what they give is left out.`);
      return { name, grants: [], roles: [], restrictions: [] };
    }
  }

  const { wildcards, restrictions } = await readAccountAccess(session, account);
  const [databases, settings] = await session.batch([
    'SHOW DATABASES',
    "SHOW GLOBAL VARIABLES WHERE Variable_name IN ('activate_all_roles_on_login', 'mandatory_roles')",
  ]);
  const variables = Object.fromEntries(settings?.rows ?? []);
  const allRolesActive = variables.activate_all_roles_on_login === 'ON';
  const everyones = has(flavor, 'publicRole') ? [PUBLIC] : roleList(allRolesActive ? variables.mandatory_roles : '');

  const holders: Holder[] = [];
  const waiting = [...roles, ...everyones];
  for (const name of waiting) {
    if (holders.some((holder) => sameAccount(holder.name, name))) continue;
    const holder = await read(name);
    holders.push(holder);
    waiting.push(...holder.roles);
  }

  const namesakes: Holder[] = [];
  const wider = (await readAccounts(session)).accounts
    .filter(({ user, host }) => user === account.user && host !== account.host && account.host !== '')
    .filter(({ host }) => matchesPattern(host, account.host) && comparePatterns(account.host, host, flavor) < 0)
    .sort((a, b) => comparePatterns(a.host, b.host, flavor));
  for (const { user, host } of wider) namesakes.push(await read({ user, host }));

  return {
    ...{ flavor, account, wildcards, restrictions, everyones, allRolesActive, namesakes, limits },
    roles: holders,
    databases: (databases?.rows ?? []).map(([name]) => name ?? ''),
  };
}

/** Even an edit that only grants can do this, by hiding a row. */
export async function losesRights(
  session: Session,
  { account, before, after }: { account: AccountName; before: Access; after: Access },
): Promise<boolean> {
  const { levels } = await readAccountAccess(session, account);
  const context = await readRightsContext(session, account, [...before.roles, ...after.roles]);
  return compareRights(before, after, context, levels).some(({ lost }) => lost.length > 0);
}
