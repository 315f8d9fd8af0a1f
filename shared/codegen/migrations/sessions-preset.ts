import { EMPTY_SCHEMA } from '../../schema/model';
import { parseTable } from '../../schema/parse';
import { quoteId } from '../../sql/quote';
import type { MigrationSettings } from './settings';
import type { MigrationContent } from './write';

export const SESSIONS_NAME = 'create_ci_sessions_table';

/** The table of CodeIgniter's database session driver. With `matchIP` set, it wants the address in the key. */
export function sessionsMigration(
  { format, prefix = '' }: MigrationSettings,
  matchIp: boolean,
  name = 'ci_sessions',
): MigrationContent {
  // CodeIgniter 3 stores a Unix time.
  const time = ['ci4', 'sql'].includes(format)
    ? 'TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP'
    : 'INT(10) UNSIGNED NOT NULL DEFAULT 0';
  const table = parseTable(`CREATE TABLE ${quoteId(prefix + name)} (
    id VARCHAR(128) NOT NULL,
    ip_address VARCHAR(45) NOT NULL,
    \`timestamp\` ${time},
    data BLOB NOT NULL,
    PRIMARY KEY (${matchIp ? 'id, ip_address' : 'id'}),
    KEY \`timestamp\` (\`timestamp\`)
  )`);
  return { plan: { before: EMPTY_SCHEMA, after: { ...EMPTY_SCHEMA, tables: [table] }, renames: [] } };
}
