import { AppError, toErrorInfo } from '@shared/base/error';
import type { FillProgress, FillRequest } from '@shared/contract/testdata';
import type { Table } from '@shared/schema/model';
import { readSchema } from '../catalog/read-schema';
import type { App } from '../connections/app';
import type { Session } from '../connections/session';
import type { CallContext } from '../core/router';
import { acceptedRelationships } from '../diagram/notes';
import { type FillTarget, type MadeRows, makeRows } from './make-rows';
import { insertSql } from './row-sql';

const ROWS_SHOWN = 5;
const ROWS_PER_INSERT = 250;

type Context = CallContext<FillProgress>;

function canRollBack({ options }: Table): boolean {
  return /^(innodb|rocksdb|tokudb|ndb)/i.test(options.engine ?? 'InnoDB');
}

async function withRows<Result>(
  app: App,
  request: FillRequest,
  context: Context,
  use: (made: readonly MadeRows[], target: FillTarget) => Result | Promise<Result>,
): Promise<Result> {
  const { connectionId, database } = request;
  const link = await app.connections.link(connectionId);
  return link.withSession({ database, signal: context.signal }, async (session) => {
    const { schema } = await readSchema(session, database);
    const relationships = await acceptedRelationships(app, { kind: 'database', connectionId, database }, schema);
    const target = { session, schema, relationships };
    return use(await makeRows(target, request, context), target);
  });
}

function opening(made: readonly MadeRows[]): string[] {
  return [...(made.some(({ pointsAhead }) => pointsAhead) ? ['SET foreign_key_checks = 0'] : []), 'START TRANSACTION'];
}

function excerpt(made: readonly MadeRows[]): string {
  const inserts = made.map(({ table, rows }) => {
    const more = rows.length > ROWS_SHOWN ? `\n-- and ${(rows.length - ROWS_SHOWN).toLocaleString('en')} more` : '';
    return `${insertSql(table, rows.slice(0, ROWS_SHOWN))};${more}`;
  });
  return [`${opening(made).join(';\n')};`, ...inserts, 'COMMIT;'].join('\n\n');
}

export function preview(
  app: App,
  request: FillRequest,
  context: Context,
): Promise<{ sql: string; warnings: string[] }> {
  return withRows(app, request, context, (made, { schema }) => {
    const warnings = made.flatMap(({ table }) => [
      ...(canRollBack(table)
        ? []
        : [`${table.name} uses ${table.options.engine}: if the fill fails, its rows cannot be taken back.`]),
      ...schema.triggers
        .filter((trigger) => trigger.table === table.name && trigger.event.includes('INSERT'))
        .map(({ name }) => `The trigger ${name} runs for each new row of ${table.name}.`),
    ]);
    return { sql: excerpt(made), warnings };
  });
}

async function insertAll(session: Session, made: readonly MadeRows[], { progress }: Context): Promise<number> {
  const total = made.reduce((sum, { rows }) => sum + rows.length, 0);
  const lasting: string[] = [];
  let done = 0;
  await session.batch(opening(made));
  for (const { table, rows } of made) {
    if (!canRollBack(table)) lasting.push(table.name);
    try {
      for (let start = 0; start < rows.length; start += ROWS_PER_INSERT) {
        const batch = rows.slice(start, start + ROWS_PER_INSERT);
        await session.run(insertSql(table, batch));
        done += batch.length;
        progress({ stage: 'inserting', done, total });
      }
    } catch (error) {
      // Giving the session back rolls the transaction back.
      const { code, message, errno } = toErrorInfo(error);
      const hint =
        lasting.length > 0
          ? `Rows that reached ${lasting.join(', ')} are still there, as that engine cannot roll back. The rest were taken back.`
          : 'Nothing was inserted.';
      throw new AppError(code, `Filling ${table.name} failed: ${message}`, { errno, hint });
    }
  }
  await session.run('COMMIT');
  return total;
}

export async function fill(app: App, request: FillRequest, context: Context): Promise<{ rows: number }> {
  const link = await app.connections.link(request.connectionId);
  link.assertWritable();
  return withRows(app, request, context, async (made, { session }) => {
    await link.confirmDestructive(request.database, excerpt(made));
    return { rows: await insertAll(session, made, context) };
  });
}
