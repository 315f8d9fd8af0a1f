import { loadSchema } from '@shared/contract/catalog';
import type { Change, Rename, Vendor } from '@shared/schema/model';
import { parseSchema } from '@shared/schema/parse';
import { changesToSql } from '@shared/schema/plan';
import { testApp } from './app';
import { type ScratchDatabase, scratchDatabase } from './mariadb';
import { id } from './random-schemas';

const USUAL_COLLATIONS = { latin1: 'latin1_swedish_ci', utf8mb3: 'utf8mb3_general_ci', utf8mb4: 'utf8mb4_0900_ai_ci' };

/** How MySQL shows a column's collation depends on how the column came by it, so each is given in full. */
export function withCollationsInFull(text: string) {
  const [, charset, stated] = /^\) .*?CHARSET=(\w+)(?: COLLATE=(\w+))?/m.exec(text) ?? [];
  return text.replace(
    /^( {2}`(?:[^`]|``)+` (?:\w*(?:char\(\d+\)|text)|(?:enum|set)\(.*?'\)))(?: CHARACTER SET (\w+))?(?: COLLATE (\w+))?/gm,
    (_, column, own, collation) =>
      `${column} COLLATE ${collation ?? (own ? (USUAL_COLLATIONS[own] ?? own) : (stated ?? USUAL_COLLATIONS[charset] ?? charset))}`,
  );
}

/** Secondary indexes and constraints may stand in any order; columns may not. */
function comparableTable(text: string) {
  const lines = withCollationsInFull(text)
    .replace(/ AUTO_INCREMENT=\d+/, '')
    // The same as the default. MySQL shows it or not, depending on how the table was last altered.
    .replaceAll(' ON UPDATE RESTRICT', '')
    .split('\n')
    .map((line) => line.replace(/,$/, ''));
  const isKey = (line: string) => /^ {2}[A-Z]/.test(line);
  return [...lines.filter((line) => !isKey(line)), ...lines.filter(isKey).sort()].join('\n');
}

/** A database's definitions in the server's own words, read with none of the product's code. */
export async function serverText(db: ScratchDatabase) {
  const texts: string[] = [];
  for (const [name, type] of await db.rows('SHOW FULL TABLES')) {
    const text = (await db.rows(`SHOW CREATE TABLE ${id(name)}`))[0]![1];
    texts.push(type === 'VIEW' ? text : comparableTable(text));
  }
  const programs = await db.rows(`
    SELECT CONCAT_WS(' ', TRIGGER_NAME, ACTION_TIMING, EVENT_MANIPULATION, EVENT_OBJECT_TABLE, ACTION_ORDER, ACTION_STATEMENT)
      FROM information_schema.TRIGGERS WHERE EVENT_OBJECT_SCHEMA = DATABASE();
    SELECT CONCAT_WS(' ', ROUTINE_NAME, DTD_IDENTIFIER, IS_DETERMINISTIC, SQL_DATA_ACCESS, ROUTINE_DEFINITION)
      FROM information_schema.ROUTINES WHERE ROUTINE_SCHEMA = DATABASE();
    SELECT CONCAT_WS(' ', EVENT_NAME, INTERVAL_VALUE, INTERVAL_FIELD, STARTS, STATUS, EVENT_DEFINITION)
      FROM information_schema.EVENTS WHERE EVENT_SCHEMA = DATABASE()`);
  // MySQL keeps the semicolon after an event that came amid other statements.
  return [...texts, ...programs.flat(2).map((text) => text.replace(/;$/, ''))].sort().join('\n\n');
}

export async function runChanges(db: ScratchDatabase, changes: readonly Change[], vendor?: Vendor) {
  for (const statement of changesToSql(changes, { vendor })) {
    await db.run(statement).catch((error) => {
      throw new Error(`${error.message}\nin: ${statement}`);
    });
  }
}

/** `await using live = await liveSchema(sql)`: a database with these definitions, and the services connected to it. */
export async function liveSchema(sql = '', options: Parameters<typeof testApp>[0] = {}, given?: ScratchDatabase) {
  const db = given ?? (await scratchDatabase());
  if (sql) await db.run(sql);
  const host = testApp(options);
  const target = { connectionId: host.connect(db.url), database: db.name };
  const load = () => host.call(loadSchema, { source: { kind: 'database', ...target } });
  return {
    db,
    host,
    target,
    load,
    /** From the database as it is now to the schema of a script. */
    planTo: async (goal: string, renames: Rename[] = []) => ({
      before: (await load()).schema,
      after: parseSchema(goal).schema,
      renames,
    }),
    async [Symbol.asyncDispose]() {
      await host[Symbol.asyncDispose]();
      await db[Symbol.asyncDispose]();
    },
  };
}
