import type { Original } from '@shared/admin/clone-sql';
import type { AccountName, AccountSettings } from '@shared/admin/model';
import { accountLabel, sameAccount } from '@shared/admin/names';
import { AppError } from '@shared/base/error';
import { has } from '@shared/sql/capabilities';
import { unlessDenied } from '../connections/refusals';
import type { Session } from '../connections/session';
import { readAccountAccess, readAccounts } from './accounts';

const TLS_KINDS: Record<string, AccountSettings['tls']> = { '': 'NONE', ANY: 'SSL', X509: 'X509' };

/** From the grant tables, as SHOW CREATE USER would bring the password's hash along. */
export async function readSettings(session: Session, account: AccountName): Promise<AccountSettings> {
  const isIt = `User = ${session.quote(account.user)} AND Host = ${session.quote(account.host)}`;
  const lifetime = has(session.flavor, 'globalPrivTable')
    ? `(SELECT JSON_VALUE(Priv, '$.password_lifetime') FROM mysql.global_priv WHERE ${isIt})`
    : 'password_lifetime';
  const certificate = ['ssl_cipher', 'x509_issuer', 'x509_subject'].map((name) => `CONVERT(${name} USING utf8mb4)`);
  const rows = await unlessDenied(
    session.rows(`SELECT ssl_type, ${certificate.join(', ')}, ${lifetime},
      max_user_connections, max_connections, max_questions, max_updates FROM mysql.user WHERE ${isIt}`),
  );
  if (!rows) {
    throw new AppError('no-privilege', "Without SELECT on the mysql database, an account's settings cannot be read.", {
      hint: 'Connect as an administrator.',
    });
  }
  if (!rows[0]) throw new AppError('no-account', `There is no account ${accountLabel(account)} any more.`);
  const [kind = '', cipher = '', issuer = '', subject = '', days = '', ...limits] = rows[0].map((cell) => cell ?? '');
  const [atOnce = 0, connections = 0, queries = 0, updates = 0] = limits.map(Number);
  return {
    limits: {
      MAX_USER_CONNECTIONS: atOnce,
      MAX_CONNECTIONS_PER_HOUR: connections,
      MAX_QUERIES_PER_HOUR: queries,
      MAX_UPDATES_PER_HOUR: updates,
    },
    tls: TLS_KINDS[kind] ?? { issuer, subject, cipher },
    passwordDays: /^\d+$/.test(days) ? Number(days) : null,
  };
}

export async function readOriginal(session: Session, account: AccountName): Promise<Original> {
  const settings = await readSettings(session, account);
  const { statements, access } = await readAccountAccess(session, account);
  const { plugin = '', locked = false } =
    (await readAccounts(session)).accounts.find((one) => sameAccount(one, account)) ?? {};
  return { account, statements, defaultRoles: access.defaultRoles, settings, plugin, locked };
}

/** The objects that run with this account's rights, such as `view shop.totals`. */
export async function readDefinedObjects(session: Session, { user, host }: AccountName): Promise<string[]> {
  const from = (table: string, kind: string, prefix: string, more = ''): string =>
    `SELECT ${kind}, ${prefix}_SCHEMA, ${prefix}_NAME FROM information_schema.${table}
      WHERE DEFINER = ${session.quote(`${user}@${host}`)} ${more}`;
  const asDefiner = "AND SECURITY_TYPE = 'DEFINER'";
  const results = await session.batch([
    from('VIEWS', "'view'", 'TABLE', asDefiner),
    from('ROUTINES', 'LOWER(ROUTINE_TYPE)', 'ROUTINE', asDefiner),
    from('TRIGGERS', "'trigger'", 'TRIGGER'),
    from('EVENTS', "'event'", 'EVENT'),
  ]);
  return results.flatMap(({ rows }) => rows.map(([kind, database, name]) => `${kind} ${database}.${name}`));
}
