import { type Flavor, parseFlavor } from '../sql/flavor';

export const DUMP_TITLE = 'Tablesmith dump, format 1';

/** The mode that tables and rows are loaded under: zeros stay zeros, and whatever a table held is accepted. */
export const LOADING_MODE = 'NO_AUTO_VALUE_ON_ZERO,ALLOW_INVALID_DATES,NO_ENGINE_SUBSTITUTION';

const SETTINGS = { time_zone: "'+00:00'", sql_mode: `'${LOADING_MODE}'`, foreign_key_checks: '0' };
const SAVED = [...Object.keys(SETTINGS), 'character_set_client', 'character_set_results', 'collation_connection'];

/** Puts a session into the state that a dump's tables and rows are loaded in. */
export const LOADING_SETUP = `SET ${Object.entries(SETTINGS)
  .map(([name, value]) => `${name} = ${value}`)
  .join(', ')}`;

/** The statements that every dump of ours begins with, and the one that it ends with. */
export const DUMP_OPENING: readonly string[] = [
  `SET ${SAVED.map((name) => `@old_${name} = @@${name}`).join(',\n    ')}`,
  'SET NAMES utf8mb4',
  LOADING_SETUP,
];
export const DUMP_CLOSING = `SET ${SAVED.map((name) => `${name} = @old_${name}`).join(',\n    ')}`;

/** A name may hold a line end, after which a comment would be SQL. */
export function comment(text: string): string {
  return `-- ${text.replace(/\p{Cc}/gu, ' ')}\n`;
}

/** The server that a dump was made from, where its first lines say. */
export function dumpedFrom(head: string): Flavor | undefined {
  const version = /^-- Server(?::| version:?)\s+(.*\d+\.\d+.*)$/m.exec(head.slice(0, 2000))?.[1];
  return version === undefined ? undefined : parseFlavor(version);
}
