import { quoteId } from '@shared/sql/quote';
import type { Link } from '../connections/link';

export function createDatabaseSql(database: string, collation?: string): string {
  return `CREATE DATABASE IF NOT EXISTS ${quoteId(database)} ${collation ? `COLLATE ${collation}` : 'CHARACTER SET utf8mb4'}`;
}

export async function createDatabase(link: Link, database: string, collation?: string): Promise<void> {
  await link.withSession({}, (session) => session.run(createDatabaseSql(database, collation)));
}
