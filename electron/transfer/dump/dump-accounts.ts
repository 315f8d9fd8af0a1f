import { quoteAccount } from '@shared/admin/access-sql';
import type { AccountName } from '@shared/admin/model';
import { accountLabel, sameAccount } from '@shared/admin/names';
import { granteeAt, parseGrants } from '@shared/admin/parse-grants';
import { privilegeLevels } from '@shared/admin/privileges';
import { AppError } from '@shared/base/error';
import type { Account } from '@shared/contract/admin';
import { SYSTEM_DATABASES } from '@shared/contract/explorer';
import { inDependencyOrder } from '@shared/schema/model';
import { has } from '@shared/sql/capabilities';
import { tokenize } from '@shared/sql/lexer';
import { sameTableName } from '@shared/sql/table-names';
import { DumpStatement } from '@shared/transfer/restore/dump-statement';
import { coversDatabase, grantOf } from '@shared/transfer/restore/privileges';
import { readAccounts } from '../../admin/accounts';
import type { Session } from '../../connections/session';
import type { DumpPlan } from './dump-plan';

export interface DumpAccounts {
  count: number;
  /** What can run once the tables are there. A view is checked against its definer's rights as it is made. */
  beforeObjects: string[];
  /** Grants on views and routines. */
  afterObjects: string[];
  notes: string[];
}

type Which = 'related' | 'all';

interface Holder extends Account {
  /** Its own lines of SHOW GRANTS, without its password. */
  grants: string[];
  roles: AccountName[];
}

/** Every server has its own, and a restore must not bring a second administrator along unnoticed. */
const SERVERS_OWN = /^(?:root|mysql|mysql\..+|mariadb\.sys|debian-sys-maint|rdsadmin)$/;

async function readHolders(session: Session): Promise<Holder[]> {
  const { accounts: all, limits } = await readAccounts(session);
  if (limits.length > 0) {
    throw new AppError('no-privilege', 'Without SELECT on the mysql database, accounts cannot be dumped.', {
      hint: 'Connect as an administrator, or leave the accounts out.',
    });
  }
  const accounts = all.filter(({ user }) => !SERVERS_OWN.test(user));
  const shown = await session.batch(accounts.map((account) => `SHOW GRANTS FOR ${quoteAccount(account, session)}`));
  return accounts.map((account, at) => {
    const lines = shown[at]?.rows.map(([line]) => line ?? '') ?? [];
    const { statements, access } = parseGrants(lines, account, privilegeLevels([]), session.mode);
    const grants = statements.filter((sql) => {
      const tokens = tokenize(sql);
      const to = tokens.findIndex(({ upper }) => upper === 'TO' || upper === 'FROM' || upper === 'FOR');
      return granteeAt(tokens.slice(to + 1), account, session.mode) && !sql.startsWith('GRANT USAGE ON *.* TO PUBLIC');
    });
    return { ...account, grants, roles: access.roles };
  });
}

/** Those with a grant in these databases, directly or through a role, the definers of their objects, and their roles. */
function relatedTo(plans: readonly DumpPlan[], holders: readonly Holder[], session: Session): Holder[] {
  const definers = new Set(
    plans.flatMap(({ objects }) => objects.map(({ create }) => new DumpStatement(create, session).definer)),
  );
  const hasGrant = ({ grants }: Holder): boolean =>
    grants
      .flatMap((sql) => grantOf(tokenize(sql)))
      .some(
        ({ database, revokes }) =>
          database !== undefined &&
          !revokes &&
          plans.some((plan) => coversDatabase(session.flavor, database, plan.database)),
      );
  const holds = (holder: Holder, role: Holder): boolean => holder.roles.some((each) => sameAccount(each, role));
  // A set visits what is added to it meanwhile.
  const related = new Set(holders.filter(hasGrant));
  for (const role of related) for (const holder of holders) if (holds(holder, role)) related.add(holder);
  for (const holder of holders) if (definers.has(`${holder.user}@${holder.host || '%'}`)) related.add(holder);
  for (const holder of related) for (const role of holders) if (holds(holder, role)) related.add(role);
  return holders.filter((holder) => related.has(holder));
}

/** An account that is there already keeps its password. */
async function creations(session: Session, accounts: readonly Holder[]): Promise<string[]> {
  const isRole = ({ host }: Holder): boolean => !host && has(session.flavor, 'hostlessRoles');
  const users = accounts.filter((account) => !isRole(account));
  if (has(session.flavor, 'hashesAsHex')) await session.run('SET print_identified_with_as_hex = 1');
  const shown = await session.batch(users.map((user) => `SHOW CREATE USER ${quoteAccount(user, session)}`));
  return [
    ...accounts
      .filter((account) => isRole(account) && account.user !== 'PUBLIC')
      .map((role) => `CREATE ROLE IF NOT EXISTS ${quoteAccount(role, session)}`),
    ...shown.flatMap(({ rows }) => rows.map(([sql]) => (sql ?? '').replace(/^CREATE USER/, '$& IF NOT EXISTS'))),
  ];
}

/** When a grant can run. One on an object that the dump does not make would stop a restore. */
function stageOf(
  sql: string,
  plans: readonly DumpPlan[],
  { flavor }: Session,
  which: Which,
): 'before' | 'after' | undefined {
  const [{ database, name } = {}] = grantOf(tokenize(sql));
  if (database === undefined || name === undefined) return sql.startsWith('SET ') ? 'after' : 'before';
  const plan = plans.find((each) => sameTableName(flavor, each.database, database));
  // The server's own tables are there without being dumped, and monitoring accounts live on them.
  if (!plan) return which === 'all' && SYSTEM_DATABASES.includes(database) ? 'after' : undefined;
  const routine = / ON (PROCEDURE|FUNCTION|PACKAGE BODY|PACKAGE) /.exec(sql)?.[1];
  const isIt = (other: { name: string }): boolean =>
    routine ? other.name.toLowerCase() === name.toLowerCase() : sameTableName(flavor, other.name, name);
  if (!routine && [...plan.tables, ...plan.sequences].some(isIt)) return 'before';
  return plan.objects.some((object) => object.kind === (routine ?? 'VIEW') && isIt(object)) ? 'after' : undefined;
}

export async function readDumpAccounts(
  session: Session,
  plans: readonly DumpPlan[],
  which: Which,
): Promise<DumpAccounts> {
  const holders = await readHolders(session);
  const chosen = which === 'all' ? holders : relatedTo(plans, holders, session);
  const accounts = inDependencyOrder(chosen, ({ roles }) =>
    chosen.filter((other) => roles.some((role) => sameAccount(role, other))),
  );
  const grants = accounts.flatMap((account) =>
    account.grants.map((sql) => ({ sql, stage: stageOf(sql, plans, session, which) })),
  );
  const at = (wanted: string | undefined): string[] =>
    grants.filter(({ stage }) => stage === wanted).map(({ sql }) => sql);
  const names = accounts.map(accountLabel).join(', ');
  return {
    count: accounts.length,
    beforeObjects: [...(await creations(session, accounts)), ...at('before')],
    afterObjects: at('after'),
    notes: [
      names ? `The file holds the grants and password hashes of ${names}.` : 'There is no account to include.',
      ...at(undefined).map((sql) => `Left out, as its object is not in the dump: ${sql}`),
    ],
  };
}
