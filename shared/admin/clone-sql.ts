import { has } from '../sql/capabilities';
import { tokenize } from '../sql/lexer';
import { quoteString } from '../sql/quote';
import { defaultRolesSql, quoteAccount, type Target } from './access-sql';
import type { AccountName, AccountSettings } from './model';
import { granteeAt } from './parse-grants';
import { NO_SETTINGS, settingsClauses } from './settings-sql';

/** All that a clone takes from an account. Its password is no part of that. */
export interface Original {
  account: AccountName;
  /** SHOW GRANTS. */
  statements: string[];
  defaultRoles: AccountName[];
  settings: AccountSettings;
  plugin: string;
  locked: boolean;
}

/** Other plugins take no password, or need more than one, so their clones get the server's default. */
const PASSWORD_PLUGINS = ['mysql_native_password', 'caching_sha2_password', 'sha256_password', 'ed25519'];

function identifiedSql(plugin: string, password: string, { flavor, mode }: Target): string {
  const secret = quoteString(password, mode);
  if (!PASSWORD_PLUGINS.includes(plugin)) return `IDENTIFIED BY ${secret}`;
  if (has(flavor, 'identifiedVia')) return `IDENTIFIED VIA ${plugin} USING PASSWORD(${secret})`;
  return `IDENTIFIED WITH ${plugin} BY ${secret}`;
}

/** The same grant or partial revoke for another account. Nothing for a line that is about a role of the original. */
function regranted(statement: string, from: AccountName, who: string, { mode }: Target): string[] {
  const tokens = tokenize(statement, { mode });
  const at = tokens.findIndex(({ upper }) => upper === 'TO' || upper === 'FROM');
  if (at < 0 || !granteeAt(tokens.slice(at + 1), from, mode)) return [];
  const option = tokens.findIndex(({ upper }, index) => index > at && upper === 'OPTION');
  const ending = option < 0 ? '' : ` WITH ${tokens[option - 1]?.upper} OPTION`;
  const start = statement.slice(0, tokens[at]?.end);
  return start === 'GRANT USAGE ON *.* TO' && !ending ? [] : [`${start} ${who}${ending}`];
}

export function cloneStatements(original: Original, to: AccountName, password: string, target: Target): string[] {
  const who = quoteAccount(to, target);
  const clauses = [
    identifiedSql(original.plugin, password, target),
    ...settingsClauses(NO_SETTINGS, original.settings, target.mode),
  ];
  return [
    `CREATE USER ${who} ${clauses.join(' ')}`,
    ...(original.locked ? [`ALTER USER ${who} ACCOUNT LOCK`] : []),
    ...original.statements.flatMap((statement) => regranted(statement, original.account, who, target)),
    ...(original.defaultRoles.length > 0 ? [defaultRolesSql(who, original.defaultRoles, target)] : []),
  ];
}
