import { AppError, toErrorInfo } from '@shared/base/error';
import type { Operation } from '@shared/contract/explorer';
import { isUnsafeToRename } from '@shared/schema/model';
import { has } from '@shared/sql/capabilities';
import { qualifiedName, quoteId } from '@shared/sql/quote';
import { sameTableName, storedTableName } from '@shared/sql/table-names';
import { showColumns } from '../catalog/column-facts';
import type { Link } from '../connections/link';
import type { Session } from '../connections/session';

/** Every other query on the table queues behind a statement that is waiting for its lock. */
const LOCK_WAIT_SECONDS = 10;
const LOCK_WAIT_TIMEOUT = 1205;
/** Otherwise an id of 0 would be renumbered, and a zero date refused, in a row or as a default. */
const COPYING_MODE = "SET SESSION sql_mode = 'NO_AUTO_VALUE_ON_ZERO,ALLOW_INVALID_DATES,NO_ENGINE_SUBSTITUTION'";

/** By way of a longer name, MariaDB makes room for the new names of the keys, and no key has to be dropped. */
async function renameSql(session: Session, database: string, name: string, to: string): Promise<string> {
  const [source, target] = [qualifiedName(database, name), qualifiedName(database, to)];
  const longer = qualifiedName(database, `${name}_tmp`);
  const inTwoSteps = `RENAME TABLE ${source} TO ${longer}, ${longer} TO ${target}`;
  if (name !== to && sameTableName(session.flavor, name, to)) {
    // Where case is kept but ignored, the new name is taken until the table has left it.
    if (storedTableName(session.flavor, to) !== name) return inTwoSteps;
    throw new AppError('same-name', `This server stores the names of tables in lower case, so ${to} is ${name}.`, {
      hint: 'Choose a name that differs in more than case.',
    });
  }
  const keys = await session.rows(`SELECT CONSTRAINT_NAME FROM information_schema.REFERENTIAL_CONSTRAINTS
    WHERE CONSTRAINT_SCHEMA = ${session.quote(database)} AND TABLE_NAME = ${session.quote(name)}`);
  const direct = `RENAME TABLE ${source} TO ${target}`;
  if (!has(session.flavor, 'fragileKeyRenames') || !keys.some(([key]) => isUnsafeToRename(name, key ?? '')))
    return direct;
  return sameTableName(session.flavor, longer, target) ? direct : inTwoSteps;
}

export async function statementsFor(session: Session, operation: Operation): Promise<string[]> {
  const { database } = operation;
  if (operation.do === 'drop-database') return [`DROP DATABASE ${quoteId(database)}`];
  if (operation.do === 'create-database') {
    return [
      `CREATE DATABASE ${quoteId(database)} ${operation.collation ? `COLLATE ${quoteId(operation.collation)}` : 'CHARACTER SET utf8mb4'}`,
    ];
  }
  const source = qualifiedName(database, operation.name);
  if (operation.do === 'drop') return [`DROP ${operation.kind.toUpperCase()} ${source}`];
  if (operation.do === 'truncate') return [`TRUNCATE TABLE ${source}`];
  const target = qualifiedName(database, operation.to);
  if (operation.do === 'rename') return [await renameSql(session, database, operation.name, operation.to)];

  const create = `CREATE TABLE ${target} LIKE ${source}`;
  if (!operation.withRows) return [COPYING_MODE, create];
  const stored = (await showColumns(session, source)).filter((column) => !column.generated);
  const columns = stored.map((column) => quoteId(column.name)).join(', ');
  return [COPYING_MODE, create, `INSERT INTO ${target} (${columns})\nSELECT ${columns} FROM ${source}`];
}

export async function performOperation(link: Link, operation: Operation, signal: AbortSignal): Promise<void> {
  link.assertWritable();
  const statements = await link.withSession({ signal }, (session) => statementsFor(session, operation));
  if (operation.do !== 'create-database' && operation.do !== 'duplicate') {
    await link.confirmDestructive('name' in operation ? operation.name : operation.database, statements.join(';\n'));
  }
  let created = false;
  try {
    await link.withSession({ signal }, async (session) => {
      await session.run(`SET SESSION lock_wait_timeout = ${LOCK_WAIT_SECONDS}`);
      for (const statement of statements) {
        await session.run(statement);
        created ||= statement.startsWith('CREATE TABLE');
      }
    });
  } catch (error) {
    if (operation.do === 'duplicate' && created) {
      // A copy without all its rows would pass for a whole one.
      await link.withSession({}, (session) =>
        session.run(`DROP TABLE ${qualifiedName(operation.database, operation.to)}`),
      );
    }
    if (toErrorInfo(error).errno !== LOCK_WAIT_TIMEOUT) throw error;
    throw new AppError('locked', `Another session was still using it after ${LOCK_WAIT_SECONDS} seconds.`, {
      hint: "Commit or roll back open transactions, or find the session in the server's process list, then try again.",
    });
  }
}
