import { matchesPattern } from '../../admin/patterns';
import { has } from '../../sql/capabilities';
import type { Flavor } from '../../sql/flavor';
import { type LexOptions, type Token, tokenize, tokenValue } from '../../sql/lexer';
import { type NameRule, sameTableName, tableNameKey } from '../../sql/table-names';
import type { DumpStatement } from './dump-statement';

/** Without a database it is one of the whole server. Without a name, that of any object there will do. */
export interface Need {
  privilege: string;
  database?: string;
  name?: string;
}

const ON_TABLES: Record<string, string[]> = {
  CREATE: ['CREATE'],
  ALTER: ['ALTER'],
  DROP: ['DROP'],
  TRUNCATE: ['DROP'],
  RENAME: ['ALTER'],
  INSERT: ['INSERT'],
  LOAD: ['INSERT'],
  REPLACE: ['INSERT', 'DELETE'],
  UPDATE: ['UPDATE'],
  DELETE: ['DELETE'],
};

/** What a statement certainly takes on each of its subjects. The server may ask for more. */
export function privilegesFor({ topic, verb, tokens }: DumpStatement): string[] {
  const head = tokens.slice(1, 4).map(({ upper }) => upper);
  const replaces = verb === 'CREATE' && head[1] === 'REPLACE' ? ['DROP'] : [];
  switch (topic) {
    case 'database':
    case 'table':
      if (head.includes('TEMPORARY')) return verb === 'CREATE' ? ['CREATE TEMPORARY TABLES'] : [];
      if (head.includes('INDEX') && verb !== 'ALTER') return ['INDEX'];
      return [...(ON_TABLES[verb] ?? []), ...replaces];
    case 'lock':
      return verb === 'LOCK' ? ['LOCK TABLES', 'SELECT'] : ['ALTER'];
    case 'view':
      return verb === 'DROP' ? ['DROP'] : ['CREATE VIEW', ...replaces];
    case 'procedure':
    case 'function':
      return [verb === 'CREATE' ? 'CREATE ROUTINE' : 'ALTER ROUTINE'];
    case 'trigger':
    case 'event':
      return [topic.toUpperCase()];
    default:
      return [];
  }
}

interface Grant {
  revokes: boolean;
  privileges: string[];
  /** Each is absent for `*`. */
  database?: string;
  name?: string;
}

/** Nothing for a line that grants a role or a proxy. */
export function grantOf(tokens: readonly Token[]): Grant[] {
  const on = tokens.findIndex(({ upper }) => upper === 'ON');
  const dot = tokens.findIndex(({ text }, at) => at > on && text === '.');
  if (on < 0 || dot < 0) return [];
  const part = (token: Token | undefined): string | undefined =>
    token && token.text !== '*' ? tokenValue(token) : undefined;
  const list = tokens.slice(1, on).map(({ upper }) => upper);
  // A grant on some columns counts as one on their table.
  const privileges = list
    .join(' ')
    .replace(/ \(.*?\)/g, '')
    .split(' , ');
  const revokes = tokens[0]?.upper === 'REVOKE';
  return [{ revokes, privileges, database: part(tokens[dot - 1]), name: part(tokens[dot + 1]) }];
}

/** Whether the database of a grant, which may have wildcards, takes this one in. */
export function coversDatabase(rule: NameRule, pattern: string, database: string): boolean {
  return matchesPattern(tableNameKey(rule, pattern), tableNameKey(rule, database));
}

/** Reads an account's own SHOW GRANTS, which includes its active roles. In doubt, the account has the privilege. */
export function privilegeTest(
  lines: readonly string[],
  options: LexOptions & { flavor: Flavor },
): (need: Need) => boolean {
  const { flavor } = options;
  const grants = lines.flatMap((line) => grantOf(tokenize(line, options)));
  const covers = (grant: Grant, { database, name }: Need): boolean => {
    if (grant.database === undefined) return true;
    if (database === undefined) return false;
    const isSame = sameTableName(flavor, grant.database, database);
    if (grant.name === undefined) return isSame || (!grant.revokes && coversDatabase(flavor, grant.database, database));
    return isSame && (name === undefined || grant.name.toLowerCase() === name.toLowerCase());
  };
  return (need) => {
    if (need.privilege === 'REFERENCES' && !has(flavor, 'referencesPrivilege')) return true;
    const fitting = grants.filter(
      (grant) =>
        grant.privileges.some((each) => each === need.privilege || each === 'ALL PRIVILEGES') && covers(grant, need),
    );
    const revoked = fitting.some(({ revokes }) => revokes);
    return fitting.some(({ revokes, database }) => !revokes && !(revoked && database === undefined));
  };
}
