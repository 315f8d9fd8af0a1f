import { has } from '@shared/sql/capabilities';
import { type Flavor, parseFlavor } from '@shared/sql/flavor';
import { ask, exchange, withinPatience } from './protocol/exchange';
import { COMMAND, type Wire } from './protocol/wire';

const TRACKED = 'autocommit,character_set_client,sql_mode,time_zone';

/** Puts a new or reset connection into the state that every session starts in. Returns the server's version. */
export async function setUpSession(wire: Wire, readOnly: boolean): Promise<string> {
  const [, , [[version, sqlMode, timeZone, maxPacket, lowerCase] = []]] = await Promise.all([
    ask(wire, 'SET NAMES utf8mb4, autocommit = 1'),
    // Older servers and some proxies have no tracking.
    ask(wire, `SET session_track_schema = 1, session_track_system_variables = '${TRACKED}'`).catch(() => undefined),
    ask(wire, 'SELECT VERSION(), @@sql_mode, @@time_zone, @@max_allowed_packet, @@lower_case_table_names'),
    readOnly && ask(wire, 'SET SESSION TRANSACTION READ ONLY'),
  ]);
  wire.state.variables = new Map([
    ['character_set_client', 'utf8mb4'],
    ['sql_mode', sqlMode ?? ''],
    ['time_zone', timeZone ?? ''],
    ['max_allowed_packet', maxPacket ?? 'Infinity'],
    ['lower_case_table_names', lowerCase ?? '0'],
  ]);
  wire.vendor = parseFlavor(version ?? '').vendor;
  return version ?? '';
}

export async function selectDatabase(wire: Wire, database: string): Promise<void> {
  await exchange(wire, COMMAND.useDatabase, database).done;
  wire.state.database = database;
}

/** Rolls back, and drops locks, variables and temporary tables. */
export async function resetSession(wire: Wire, readOnly: boolean): Promise<void> {
  await Promise.all([exchange(wire, COMMAND.reset, '').done, setUpSession(wire, readOnly)]);
}

/** MySQL 8 otherwise answers with the row counts and sizes that it first gave, for a day. */
export async function askForFreshStatistics(wire: Wire, flavor: Flavor): Promise<void> {
  // Some proxies and forks lack the variable.
  if (has(flavor, 'cachedStatistics'))
    await withinPatience(wire, ask(wire, 'SET information_schema_stats_expiry = 0')).catch(() => undefined);
}
