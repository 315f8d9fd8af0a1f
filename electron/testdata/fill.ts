import { AppError, isCancelled, toErrorInfo } from '@shared/base/error';
import type { FillProgress, FillRequest, FillResult } from '@shared/contract/testdata';
import { triggersOn, triggerWrites } from '@shared/relations/trigger-writes';
import type { Schema, Table } from '@shared/schema/model';
import { readSchema } from '../catalog/read-schema';
import type { App } from '../connections/app';
import type { CallContext } from '../core/router';
import { acceptedRelationships } from '../diagram/notes';
import { type Made, makeRows } from './make-rows';
import { insertSql } from './row-sql';
import { lastingTables, RowStore } from './row-store';
import { type FillTarget, tableNamed } from './table-plan';

const ROWS_SHOWN = 5;
/** A value that does not fit is refused rather than cut, and an id of 0 stays 0. */
const STRICT = "SET sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES', 'NO_AUTO_VALUE_ON_ZERO')";

type Context = CallContext<FillProgress>;

async function withTarget<Result>(
  app: App,
  { connectionId, database }: FillRequest,
  { signal }: Context,
  use: (target: FillTarget) => Promise<Result>,
): Promise<Result> {
  const link = await app.connections.link(connectionId);
  return link.withSession({ database, signal }, async (session) => {
    const { schema } = await readSchema(session, database);
    const relationships = await acceptedRelationships(app, { kind: 'database', connectionId, database }, schema);
    return use({ session, schema, relationships });
  });
}

function excerpt({ tables }: Made): string {
  const inserts = tables
    .filter(({ rows }) => rows.length > 0)
    .map(({ table, rows, pointsAhead }) => {
      const more = rows.length > ROWS_SHOWN ? `\n-- and ${(rows.length - ROWS_SHOWN).toLocaleString('en')} more` : '';
      const insert = `${insertSql(table, rows.slice(0, ROWS_SHOWN))};${more}`;
      return pointsAhead ? `SET foreign_key_checks = 0;\n${insert}\nSET foreign_key_checks = 1;` : insert;
    });
  return ['START TRANSACTION;', ...inserts, 'COMMIT;'].join('\n\n');
}

function warningsAbout(schema: Schema, table: Table): string[] {
  const writes = triggerWrites(schema, table.name, 'INSERT');
  return [
    ...lastingTables(schema, table).map(
      ({ name, options }) => `${name} uses ${options.engine}: if the fill fails, its rows cannot be taken back.`,
    ),
    ...triggersOn(schema, table.name, 'INSERT').map(
      ({ name }) => `The trigger ${name} runs for each new row of ${table.name}.`,
    ),
    ...writes
      .filter(({ event }) => event === 'INSERT')
      .map(({ trigger, table: fed }) => `The rows that ${trigger} adds to ${fed} take the place of made-up ones.`),
  ];
}

export function preview(
  app: App,
  request: FillRequest,
  context: Context,
): Promise<{ sql: string; warnings: string[] }> {
  return withTarget(app, request, context, async (target) => {
    const made = await makeRows(target, request, context);
    const warnings = made.tables.flatMap(({ table }) => warningsAbout(target.schema, table));
    return { sql: excerpt(made), warnings: [...new Set([...made.notes, ...warnings])] };
  });
}

/** The same failure, with what it left behind. Giving the session back rolls the transaction back. */
function withOutcome(error: unknown, { lasting }: RowStore): unknown {
  const { code, message, hint, ...extras } = toErrorInfo(error);
  if (code === 'connection-lost' || (isCancelled(error) && lasting.size === 0)) return error;
  const outcome =
    lasting.size > 0
      ? `Rows that reached ${[...lasting].join(', ')} are still there, as that engine cannot roll back. The rest were taken back.`
      : 'Nothing was inserted.';
  return new AppError(isCancelled(error) ? 'cancelled-part-way' : code, message, {
    ...extras,
    hint: hint ? `${hint} ${outcome}` : outcome,
  });
}

export async function fill(app: App, request: FillRequest, context: Context): Promise<FillResult> {
  const link = await app.connections.link(request.connectionId);
  link.assertWritable();
  return withTarget(app, request, context, async (target) => {
    const { session, schema } = target;
    const store = new RowStore(session, schema);
    try {
      // Where a failure cannot be undone, or the user is to see the SQL, every row is first made without inserting it.
      const isLasting = request.tables.some(({ name }) => lastingTables(schema, tableNamed(schema, name)).length > 0);
      if (isLasting || link.profile.production) {
        await link.confirmDestructive(request.database, excerpt(await makeRows(target, request, context)));
      }
      await session.batch([STRICT, 'START TRANSACTION']);
      const { tables, notes } = await makeRows(target, request, context, store);
      await store.commit();
      return { rows: tables.reduce((sum, { rows }) => sum + rows.length, 0), ...(notes.length > 0 && { notes }) };
    } catch (error) {
      throw withOutcome(error, store);
    }
  });
}
