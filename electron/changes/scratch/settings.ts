import type { Encoding } from '@shared/schema/model';
import { has } from '@shared/sql/capabilities';
import { isRefusal } from '../../connections/refusals';
import type { BinaryLog } from '../../connections/sandbox/scratch-sandboxes';
import type { Session } from '../../connections/session';

/** They decide what becomes of a table without a primary key, in whichever session makes it. */
const KEY_RULES = ['sql_generate_invisible_primary_key', 'sql_require_primary_key'];
/** Session variables that change what a statement does. Each server has some of them. */
const OUTCOME_VARIABLES = [
  ...KEY_RULES,
  'sql_mode',
  'explicit_defaults_for_timestamp',
  'default_storage_engine',
  'innodb_strict_mode',
  'old_alter_table',
  'alter_algorithm',
];

export type Variables = Record<string, string>;

/** What a scratch database takes from the real one. */
export interface TargetSettings {
  variables: Variables;
  binaryLog: BinaryLog;
  encoding: Encoding;
  /** The server takes no writes, as a replica. */
  readOnly: boolean;
}

function variablesSql(session: Session, names: readonly string[]): string {
  return `SHOW SESSION VARIABLES WHERE Variable_name IN (${names.map((name) => session.quote(name)).join()})`;
}

function variablesIn(rows: (string | null)[][] = []): Variables {
  return Object.fromEntries(rows.map(([name, value]) => [name, value ?? '']));
}

export async function readTargetSettings(session: Session, database: string): Promise<TargetSettings> {
  const [shown, schemata] = await session.batch([
    variablesSql(session, ['read_only', 'log_bin', 'log_bin_trust_function_creators', ...OUTCOME_VARIABLES]),
    `SELECT DEFAULT_CHARACTER_SET_NAME, DEFAULT_COLLATION_NAME FROM information_schema.SCHEMATA
      WHERE SCHEMA_NAME = ${session.quote(database)}`,
  ]);
  const {
    read_only = 'OFF',
    log_bin,
    log_bin_trust_function_creators: trusts,
    ...variables
  } = variablesIn(shown?.rows);
  const [charset, collation] = schemata?.rows[0] ?? [];
  return {
    variables,
    binaryLog: log_bin !== 'ON' ? 'off' : trusts === 'ON' ? 'trusting' : 'on',
    encoding: charset && collation ? { charset, collation } : {},
    readOnly: read_only !== 'OFF',
  };
}

async function trySet(session: Session, name: string, value: string): Promise<boolean> {
  try {
    await session.run(`SET SESSION ${name} = ${session.quote(value)}`);
    return true;
  } catch (error) {
    if (isRefusal(error)) return false;
    throw error;
  }
}

/** As much of `sqlMode` as the session's server knows. Each vendor has modes that the other lacks. */
export async function knownModes(session: Session, sqlMode: string): Promise<string> {
  if (sqlMode === session.sqlMode || (await trySet(session, 'sql_mode', sqlMode))) return sqlMode;
  const known: string[] = [];
  for (const mode of sqlMode.split(','))
    if (await trySet(session, 'sql_mode', [...known, mode].join())) known.push(mode);
  return known.join();
}

/** Gives a session those of the values that its server and account allow, with its next statement. */
export function adoptVariables(session: Session, { sql_mode: sqlMode, ...others }: Variables): void {
  for (const [name, value] of Object.entries(others))
    session.defer(`SET SESSION ${name} = ${session.quote(value)}`, { optional: true });
  if (sqlMode !== undefined) session.defer(`SET SESSION sql_mode = ${session.quote(sqlMode)}`, { sqlMode });
}

/** The rules for primary keys that are on. */
export function keyRulesIn(variables: Variables): string[] {
  return KEY_RULES.filter((name) => variables[name] === 'ON');
}

/** Those of the rules that are off in this session, and that its server or account does not let it switch on. */
export async function refusedKeyRules(session: Session, rules: readonly string[]): Promise<string[]> {
  const own = variablesIn(await session.rows(variablesSql(session, rules)));
  const refused: string[] = [];
  for (const name of rules) if (own[name] !== 'ON' && !(await trySet(session, name, 'ON'))) refused.push(name);
  return refused;
}

let suspensions = 0;

/** For building tables exactly as they are, though the rules would refuse a new one like them or add a key to it. */
export async function withoutKeyRules<T>(session: Session, work: () => Promise<T>): Promise<T> {
  // The server remembers what they were, which saves asking it.
  const rules = has(session.flavor, 'primaryKeyRules') ? KEY_RULES : [];
  const kept = rules.map((name) => [name, `@tablesmith_rule_${suspensions++}`]);
  for (const [name, was] of kept) session.defer(`SET ${was} = @@${name}, SESSION ${name} = OFF`, { optional: true });
  try {
    return await work();
  } finally {
    for (const [name, was] of kept) session.defer(`SET SESSION ${name} = ${was}`, { optional: true });
  }
}
