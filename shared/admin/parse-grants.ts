import { commaSeparated } from '../sql/comma-separated';
import { type Token, tokenize, tokenValue } from '../sql/lexer';
import type { SqlMode } from '../sql/quote';
import type { AccountAccess, AccountName, PrivilegeLevels, ScopeGrant } from './model';
import { sameScope } from './names';
import { GRANT_OPTION, privilegesAt } from './privileges';

type Parsed = Pick<AccountAccess, 'access' | 'restrictions' | 'statements' | 'hasOthers'>;

function accountAt([user, at, host]: readonly Token[], mode: SqlMode): AccountName {
  return { user: user ? tokenValue(user, mode) : '', host: at?.text === '@' && host ? tokenValue(host, mode) : '' };
}

/** Whether the tokens begin with this account. MariaDB also lists what comes through roles and PUBLIC, under their names. */
export function granteeAt(tokens: readonly Token[], account: AccountName, mode: SqlMode): boolean {
  const grantee = accountAt(tokens, mode);
  return grantee.user === account.user && Boolean(grantee.host) === Boolean(account.host);
}

/** MariaDB prints how the account logs in, hash and all, in its first grant. */
function withoutAuthentication(statement: string, tokens: readonly Token[]): string {
  const from = tokens.findIndex(({ upper }) => upper === 'IDENTIFIED');
  if (from < 0) return statement;
  const after = tokens.slice(from).find(({ upper }) => upper === 'REQUIRE' || upper === 'WITH');
  return `${statement.slice(0, tokens[from]?.start)}${after ? statement.slice(after.start) : ''}`.trim();
}

/** Null unless the statement grants on `*.*`, a database or a table. */
function scopeGrant(
  tokens: readonly Token[],
  on: number,
  to: number,
  levels: PrivilegeLevels,
  mode: SqlMode,
): ScopeGrant | null {
  const [database, dot, table, ...more] = tokens.slice(on + 1, to);
  if (!database || dot?.text !== '.' || !table || more.length > 0) return null;
  const part = (token: Token): string | null => (token.text === '*' ? null : tokenValue(token, mode));
  const scope = { database: part(database), table: part(table) };
  const privileges = commaSeparated(tokens.slice(1, on))
    .map((item) => item.map(({ upper }) => upper).join(' '))
    .filter((name) => name !== 'USAGE' && !name.includes('('))
    .flatMap((name) =>
      name === 'ALL PRIVILEGES' ? privilegesAt(scope, levels).filter((one) => one !== GRANT_OPTION) : name,
    );
  const mayGrant = tokens
    .slice(to)
    .some(({ upper }, index, rest) => upper === 'GRANT' && rest[index + 1]?.upper === 'OPTION');
  return { ...scope, privileges: mayGrant ? [...privileges, GRANT_OPTION] : privileges };
}

/** Reads the output of SHOW GRANTS for `account`. */
export function parseGrants(
  lines: readonly string[],
  account: AccountName,
  levels: PrivilegeLevels,
  mode: SqlMode,
): Parsed {
  const parsed: Parsed = {
    access: { grants: [], roles: [], defaultRoles: [] },
    restrictions: [],
    statements: [],
    hasOthers: false,
  };
  const { grants, roles, defaultRoles } = parsed.access;
  for (const line of lines) {
    const tokens = tokenize(line, { mode });
    const revokes = tokens[0]?.upper === 'REVOKE';
    const [on = -1, to = -1] = ['ON', revokes ? 'FROM' : 'TO'].map((word) =>
      tokens.findIndex(({ upper }) => upper === word),
    );
    parsed.statements.push(withoutAuthentication(line, tokens));
    if (tokens[0]?.upper === 'SET') {
      defaultRoles.push(accountAt(tokens.slice(3), mode));
      continue;
    }
    const restriction = revokes && scopeGrant(tokens, on, to, levels, mode);
    if (restriction) parsed.restrictions.push(restriction);
    const own = tokens[0]?.upper === 'GRANT' && granteeAt(tokens.slice(to + 1), account, mode);
    if (own && on < 0) {
      roles.push(...commaSeparated(tokens.slice(1, to)).map((role) => accountAt(role, mode)));
      continue;
    }
    const grant = own ? scopeGrant(tokens, on, to, levels, mode) : null;
    parsed.hasOthers ||= !grant || tokens.slice(0, on).some(({ text }) => text === '(');
    if (!grant) continue;
    const earlier = grants.find((other) => sameScope(other, grant));
    if (earlier) earlier.privileges = [...new Set([...earlier.privileges, ...grant.privileges])];
    else grants.push(grant);
  }
  return parsed;
}
