import { AppError, fromErrorInfo, toErrorInfo } from '@shared/base/error';
import {
  inCreationOrder,
  namesIn,
  objectKey,
  objectsOf,
  type Plan,
  type Schema,
  type SchemaObject,
} from '@shared/schema/model';
import { changeSql } from '@shared/schema/plan';
import { printObject } from '@shared/schema/print';
import { isRefusal } from '../../connections/refusals';
import type { Session } from '../../connections/session';
import { prepareForDdl } from './ddl-session';
import { withoutKeyRules } from './settings';

/** On the target's own server a parent in another database is a real table, whose users queue behind a wait for it. */
const REAL_TABLE_WAIT_SECONDS = 3;
/** Cancelling stops only one of the requests that have been sent together. */
const AT_ONCE = 40;

/** Runs statements in order. A failure's `details` is `{ statement }`. */
export async function runStatements(session: Session, statements: readonly string[]): Promise<void> {
  try {
    await session.batch(statements);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    const info = toErrorInfo(error);
    const { index = 0, statement = statements[index] } = (info.details ?? {}) as { index?: number; statement?: string };
    throw fromErrorInfo({ ...info, details: { statement } });
  }
}

/**
 * Creates objects with the session's next call. One for which `mayFail` holds is passed over if the server refuses
 * it, and its key is then added to the set.
 */
export async function beginCreating(
  session: Session,
  objects: readonly SchemaObject[],
  mayFail: (key: string) => boolean,
): Promise<Set<string>> {
  const broken = new Set<string>();
  const { sqlMode } = session;
  for (const [at, object] of inCreationOrder(objects, (same) => same).entries()) {
    if (at > 0 && at % AT_ONCE === 0) await session.settle();
    const key = objectKey(object);
    const statements = changeSql({ kind: 'create-object', object }, { vendor: session.flavor.vendor });
    // A stored program is made in its own mode, which the last statement puts back.
    for (const [place, sql] of statements.entries()) {
      session.defer(sql, {
        sqlMode: place < statements.length - 1 ? object.sqlMode : sqlMode,
        optional: mayFail(key),
        onRefusal: () => broken.add(key),
      });
    }
  }
  return broken;
}

/** As `buildInScratch`, but it is the session's next call that waits for the outcome, and that fails. */
export async function beginBuilding(
  session: Session,
  schema: Schema,
  mayFail: (key: string) => boolean,
): Promise<Set<string>> {
  const options = { vendor: session.flavor.vendor };
  const lockWaitSeconds = reachesOut(schema) ? REAL_TABLE_WAIT_SECONDS : undefined;
  prepareForDdl(session, { checkKeys: false, lockWaitSeconds });
  const statements = [
    ...(schema.sequences ?? []).map((sequence) => printObject(sequence, options)),
    ...schema.tables.flatMap((table) => changeSql({ kind: 'create-table', table }, options)),
  ];
  await withoutKeyRules(session, async () =>
    statements.length > AT_ONCE ? runStatements(session, statements) : session.defer(statements),
  );
  return beginCreating(
    session,
    objectsOf(schema).filter(({ kind }) => kind !== 'sequence'),
    mayFail,
  );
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
  const broken = await beginBuilding(session, schema, mayFail);
  await session.settle();
  return broken;
}

/** Whether a foreign key has its parent in another database, which is not there to be checked. */
export function reachesOut(...schemas: Schema[]): boolean {
  return schemas.some(({ tables }) =>
    tables.some(({ foreignKeys }) => foreignKeys.some((key) => key.referencedDatabase)),
  );
}

/** Readies the session for a plan's own statements. */
export function prepareForPlan(session: Session, { before, after }: Plan): void {
  const outward = { checkKeys: false, lockWaitSeconds: REAL_TABLE_WAIT_SECONDS };
  prepareForDdl(session, reachesOut(before, after) ? outward : {});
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
