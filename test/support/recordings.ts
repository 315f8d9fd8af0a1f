import { scratchDatabase, serverIs } from './mariadb';

const onMySql = await serverIs('mysql');

/** A CREATE TABLE that was recorded on MariaDB, as the server under test shows that same table. */
export async function asShownHere(recorded: Record<string, string>) {
  if (!onMySql) return { ...recorded };
  await using db = await scratchDatabase();
  await db.run(["SET sql_mode = '', foreign_key_checks = 0", ...Object.values(recorded)].join(';'));
  const shown: Record<string, string> = {};
  for (const name of await db.tables()) shown[name] = await db.showCreate(name);
  return shown;
}

/** The mode of a recording, without the part that MySQL 8 has dropped. */
export const modeHere = (recorded: string) => (onMySql ? recorded.replace(',NO_AUTO_CREATE_USER', '') : recorded);

/** MySQL's numbers for a table that is referred to, an unknown type, and a parent that is missing. */
const MYSQL_ERRORS = { 1451: 3730, 4161: 1064, 1005: 1824 };

export const errorHere = (recorded?: number) => (onMySql && MYSQL_ERRORS[recorded]) || recorded;
