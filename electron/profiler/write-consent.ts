import { AppError, cancelledError } from '@shared/base/error';
import { tokenize } from '@shared/sql/lexer';
import { withoutSecrets } from '@shared/sql/redact';
import { readTables, type TableReference } from '@shared/sql/table-references';
import type { Link } from '../connections/link';
import type { Session } from '../connections/session';
import type { Platform } from '../core/platform';

const SHOWN_LENGTH = 2000;
const MOST_NAMED = 5;

/** The tables of these databases that a rollback does not reach. */
async function tablesWithoutTransactions(
  session: Session,
  databases: readonly string[],
): Promise<{ database: string; table: string; engine: string }[]> {
  if (databases.length === 0) return [];
  return session.records(`SELECT t.TABLE_SCHEMA AS \`database\`, t.TABLE_NAME AS \`table\`, t.ENGINE AS \`engine\`
    FROM information_schema.TABLES t JOIN information_schema.ENGINES e ON e.ENGINE = t.ENGINE
    WHERE t.TABLE_SCHEMA IN (${databases.map((name) => session.quote(name)).join(', ')})
      AND t.TABLE_TYPE <> 'SEQUENCE' AND (e.TRANSACTIONS <> 'YES' OR e.SAVEPOINTS <> 'YES') LIMIT 100000`);
}

/** The INTO of an INSERT or a REPLACE may be left out. */
function tablesNamedIn(sql: string, session: Session): TableReference[] {
  const tokens = tokenize(sql, session);
  const target = tokens.find(
    ({ upper }) => !/^(INSERT|REPLACE|LOW_PRIORITY|DELAYED|HIGH_PRIORITY|IGNORE|INTO)$/.test(upper),
  );
  const inserts = /^(INSERT|REPLACE)$/.test(tokens[0]?.upper ?? '');
  return readTables(inserts ? tokenize(`INSERT INTO ${sql.slice(target?.start)}`, session) : tokens).references;
}

/** Throws unless the user lets a statement that may write be executed and rolled back. */
export async function confirmWrite(platform: Platform, link: Link, session: Session, sql: string): Promise<void> {
  link.assertWritable();
  const named = tablesNamedIn(sql, session).map(({ database = session.database, table }) => ({ database, table }));
  const databases = [session.database, ...named.map(({ database }) => database)].filter((name) => name !== null);
  const lasting = await tablesWithoutTransactions(session, [...new Set(databases)]);
  const key = ({ database, table }: (typeof named)[number]): string => `${database}.${table}`.toLowerCase();
  const reached = lasting.find((table) => named.some((each) => key(each) === key(table)));
  if (reached) {
    throw new AppError(
      'cannot-roll-back',
      `${reached.table} uses ${reached.engine}, which cannot roll back, so the statement was not executed.`,
      {
        hint: 'Profile a SELECT with the same conditions, or the statement on a copy of the database.',
      },
    );
  }
  const listed =
    lasting
      .slice(0, MOST_NAMED)
      .map(({ table }) => table)
      .join(', ') + (lasting.length > MOST_NAMED ? ' or others' : '');
  const { name, production } = link.profile;
  const agreed = await platform.ask({
    kind: 'confirm',
    title: production ? `${name} is a production server` : 'Execute a statement that writes?',
    message: [
      'To profile this statement, the server executes it and then rolls it back. Until then it holds its locks, and the AUTO_INCREMENT and sequence numbers that it takes stay used.',
      lasting.length > 0 ? `What a trigger, view or function writes to ${listed} cannot be rolled back.` : [],
    ]
      .flat()
      .join(' '),
    detail: withoutSecrets(sql, session.mode).slice(0, SHOWN_LENGTH),
    confirmLabel: 'Execute and roll back',
    danger: true,
    typeToConfirm: production ? (named[0]?.table ?? session.database ?? name) : undefined,
  });
  if (!agreed) throw cancelledError();
}
