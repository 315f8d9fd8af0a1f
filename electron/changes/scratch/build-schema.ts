import { AppError, fromErrorInfo, toErrorInfo } from '@shared/base/error';
import { inCreationOrder, namesIn, objectKey, objectsOf, type Plan, type Schema } from '@shared/schema/model';
import { changeSql } from '@shared/schema/plan';
import { printObject } from '@shared/schema/print';
import { isRefusal } from '../../connections/refusals';
import type { Session } from '../../connections/session';
import { prepareForDdl } from './ddl-session';
import { withoutKeyRules } from './settings';

/** On the target's own server a parent in another database is a real table, whose users queue behind a wait for it. */
const REAL_TABLE_WAIT_SECONDS = 3;

/** Runs statements in order. A failure's `details` is `{ statement }`. */
export async function runStatements(session: Session, statements: readonly string[]): Promise<void> {
  try {
    await session.batch(statements);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    const info = toErrorInfo(error);
    const statement = statements[(info.details as { index?: number } | undefined)?.index ?? 0];
    throw fromErrorInfo({ ...info, details: { statement } });
  }
}

/**
 * Creates a schema in the session's empty database. An object for which `mayFail` holds is passed over when the
 * server refuses it, as it does a view that is already broken; their keys come back.
 */
export async function buildInScratch(
  session: Session,
  schema: Schema,
  mayFail: (key: string) => boolean,
): Promise<Set<string>> {
  const options = { vendor: session.flavor.vendor };
  const lockWaitSeconds = reachesOut(schema) ? REAL_TABLE_WAIT_SECONDS : undefined;
  await prepareForDdl(session, { checkKeys: false, lockWaitSeconds });
  const sequences = (schema.sequences ?? []).map((sequence) => printObject(sequence, options));
  const tables = schema.tables.flatMap((table) => changeSql({ kind: 'create-table', table }, options));
  await withoutKeyRules(session, () => runStatements(session, [...sequences, ...tables]));
  const failed = new Set<string>();
  for (const object of inCreationOrder(objectsOf(schema), (same) => same)) {
    if (object.kind === 'sequence') continue;
    await runStatements(session, changeSql({ kind: 'create-object', object }, options)).catch((error: unknown) => {
      if (!isRefusal(error) || !mayFail(objectKey(object))) throw error;
      failed.add(objectKey(object));
    });
  }
  return failed;
}

/** Whether a foreign key has its parent in another database, which is not there to be checked. */
export function reachesOut(...schemas: Schema[]): boolean {
  return schemas.some(({ tables }) =>
    tables.some(({ foreignKeys }) => foreignKeys.some((key) => key.referencedDatabase)),
  );
}

/** Readies the session for a plan's own statements. */
export function prepareForPlan(session: Session, { before, after }: Plan): Promise<void> {
  const outward = { checkKeys: false, lockWaitSeconds: REAL_TABLE_WAIT_SECONDS };
  return prepareForDdl(session, reachesOut(before, after) ? outward : {});
}

/** An event starts as soon as it is created, and from a scratch database it could still reach real ones. */
export async function refuseLiveEvents(session: Session, { before, after }: Plan): Promise<void> {
  const events = [...before.events, ...after.events].filter(({ status = 'ENABLE' }) => status === 'ENABLE');
  if (events.length === 0 || (await session.rows('SELECT @@event_scheduler'))[0]?.[0] !== 'ON') return;
  const databases = (await session.rows('SHOW DATABASES')).map(([name]) => name?.toLowerCase() ?? '');
  const named = [...objectsOf(before), ...objectsOf(after)].map(({ body }) => namesIn(body));
  const reached = databases.find((database) => named.some((names) => names.has(database)));
  if (reached === undefined) return;
  throw new AppError(
    'live-event',
    `The event ${events[0]?.name} would run on this server, and could reach the real database ${reached}.`,
    {
      hint: 'Choose the sandbox, or a server whose event scheduler is off.',
    },
  );
}
