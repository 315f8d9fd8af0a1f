import { has } from '../sql/capabilities';
import { qualifiedName, quoteId, quoteString } from '../sql/quote';
import { accessStatements, quoteAccount, type Target, takesAway } from './access-sql';
import type { Action } from './model';
import { accountLabel } from './names';
import { settingsClauses } from './settings-sql';

/** While a statement waits for a table, every other query on that table queues behind it. */
const BOUNDED_WAIT = 'SET SESSION lock_wait_timeout = 10';
/** Rebuilding checks the table's definition and rows again, and MySQL's default mode refuses zero dates. */
const READY_TO_REBUILD = `${BOUNDED_WAIT}, sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION'`;

/** `512M` is how option files spell a size, but SET takes only the number. */
function variableValue(value: string | null, { mode }: Target): string {
  if (value === null) return 'DEFAULT';
  if (/^-?\d+(?:\.\d+)?$/.test(value.trim())) return value.trim();
  const [, digits, unit] = /^(\d+)([KMGT])$/i.exec(value.trim()) ?? [];
  if (!digits || !unit) return quoteString(value, mode);
  return String(BigInt(digits) * 1024n ** BigInt('KMGT'.indexOf(unit.toUpperCase()) + 1));
}

/** A clone needs more than its action says, so it has `cloneStatements`. */
export function actionStatements(action: Exclude<Action, { do: 'clone-account' }>, target: Target): string[] {
  const who = 'account' in action ? quoteAccount(action.account, target) : '';
  const password = 'password' in action ? quoteString(action.password, target.mode) : '';
  switch (action.do) {
    case 'kill':
      // A proxy would take a bare number for one of its own.
      return [`KILL ${action.statementOnly ? 'QUERY' : 'CONNECTION'} ${target.proxied ? `(${action.id})` : action.id}`];
    case 'set-variable':
      return [`SET ${action.persist ? 'PERSIST' : 'GLOBAL'} ${action.name} = ${variableValue(action.value, target)}`];
    case 'maintain':
      return [
        action.operation === 'OPTIMIZE' ? READY_TO_REBUILD : BOUNDED_WAIT,
        ...action.tables.map((table) => `${action.operation} TABLE ${qualifiedName(action.database, table)}`),
      ];
    case 'drop-index':
      return [
        READY_TO_REBUILD,
        `ALTER TABLE ${qualifiedName(action.database, action.table)} DROP INDEX ${quoteId(action.index)}`,
      ];
    case 'create-user':
      return [`CREATE USER ${who}${action.password ? ` IDENTIFIED BY ${password}` : ''}`];
    case 'create-role':
      return [`CREATE ROLE ${quoteString(action.name, target.mode)}`];
    case 'set-password':
      // MariaDB's ALTER USER would also switch the account to mysql_native_password.
      return [
        has(target.flavor, 'alterUserKeepsPlugin')
          ? `ALTER USER ${who} IDENTIFIED BY ${password}`
          : `SET PASSWORD FOR ${who} = PASSWORD(${password})`,
      ];
    case 'lock':
      return [`ALTER USER ${who} ACCOUNT ${action.locked ? 'LOCK' : 'UNLOCK'}`];
    case 'expire-password':
      return [`ALTER USER ${who} PASSWORD EXPIRE`];
    case 'rename-account':
      return [`RENAME USER ${who} TO ${quoteAccount(action.to, target)}`];
    case 'change-settings': {
      const clauses = settingsClauses(action.before, action.after, target.mode);
      return clauses.length > 0 ? [`ALTER USER ${who} ${clauses.join(' ')}`] : [];
    }
    case 'drop-account':
      return [`DROP ${action.isRole ? 'ROLE' : 'USER'} ${who}`];
    case 'change-access':
      return accessStatements(action.account, action.before, action.after, target);
  }
}

/** What the server has to say about these is no news of the action. */
export function isPreparation(sql: string): boolean {
  return sql === BOUNDED_WAIT || sql === READY_TO_REBUILD;
}

export function withMaskedPassword(action: Action): Action {
  return 'password' in action && action.password ? { ...action, password: '********' } : action;
}

/** The name to type in production mode, or null for an action that takes nothing away. */
export function endangeredName(action: Action): string | null {
  switch (action.do) {
    case 'kill':
      return action.id;
    case 'set-variable':
      return action.name;
    case 'maintain':
      if (action.operation !== 'OPTIMIZE') return null;
      return action.tables.length > 1 ? action.database : (action.tables[0] as string);
    case 'drop-index':
      return action.index;
    case 'create-user':
    case 'create-role':
    case 'clone-account':
      return null;
    case 'lock':
      return action.locked ? accountLabel(action.account) : null;
    case 'change-access':
      return takesAway(action.before, action.after) ? accountLabel(action.account) : null;
    case 'set-password':
    case 'expire-password':
    case 'rename-account':
    case 'change-settings':
    case 'drop-account':
      return accountLabel(action.account);
  }
}
