import type { Encoding } from '@shared/schema/model';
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
}

export async function readVariables(session: Session, names: readonly string[]): Promise<Variables> {
  const list = names.map((name) => session.quote(name)).join();
  const rows = await session.rows(`SHOW SESSION VARIABLES WHERE Variable_name IN (${list})`);
  return Object.fromEntries(rows.map(([name, value]) => [name, value ?? '']));
}

export async function readTargetSettings(session: Session, database: string): Promise<TargetSettings> {
  const {
    log_bin,
    log_bin_trust_function_creators: trusts,
    ...variables
  } = await readVariables(session, ['log_bin', 'log_bin_trust_function_creators', ...OUTCOME_VARIABLES]);
  const [[charset, collation] = []] = await session.rows(
    `SELECT DEFAULT_CHARACTER_SET_NAME, DEFAULT_COLLATION_NAME FROM information_schema.SCHEMATA
      WHERE SCHEMA_NAME = ${session.quote(database)}`,
  );
  return {
    variables,
    binaryLog: log_bin !== 'ON' ? 'off' : trusts === 'ON' ? 'trusting' : 'on',
    encoding: charset && collation ? { charset, collation } : {},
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

/** Each vendor has modes that the other lacks. */
async function setKnownModes(session: Session, sqlMode: string): Promise<void> {
  const known: string[] = [];
  for (const mode of sqlMode.split(','))
    if (await trySet(session, 'sql_mode', [...known, mode].join())) known.push(mode);
}

/** Gives a session these values, and returns the names of those that its server or account does not allow. */
export async function adoptVariables(session: Session, wanted: Variables): Promise<string[]> {
  if (Object.keys(wanted).length === 0) return [];
  const own = await readVariables(session, Object.keys(wanted));
  const refused: string[] = [];
  for (const [name, value] of Object.entries(wanted)) {
    if ((own[name] ?? 'OFF') === value || (await trySet(session, name, value))) continue;
    if (name === 'sql_mode') await setKnownModes(session, value);
    else refused.push(name);
  }
  return refused;
}

/** The rules for primary keys that are on. */
export function keyRulesIn(variables: Variables): Variables {
  return Object.fromEntries(KEY_RULES.filter((name) => variables[name] === 'ON').map((name) => [name, 'ON']));
}

/** For building tables exactly as they are, though the rules would refuse a new one like them or add a key to it. */
export async function withoutKeyRules<T>(session: Session, work: () => Promise<T>): Promise<T> {
  const inForce = keyRulesIn(await readVariables(session, KEY_RULES));
  await adoptVariables(session, Object.fromEntries(Object.keys(inForce).map((name) => [name, 'OFF'])));
  try {
    return await work();
  } finally {
    if (!session.lost) await adoptVariables(session, inForce);
  }
}
