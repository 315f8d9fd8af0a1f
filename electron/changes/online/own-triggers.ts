import { toErrorInfo } from '@shared/base/error';
import type { Trigger } from '@shared/schema/model';
import { changeSql } from '@shared/schema/plan';
import { quoteId } from '@shared/sql/quote';
import { readSchema } from '../../catalog/read-schema';
import { isRefusal } from '../../connections/refusals';
import type { Session } from '../../connections/session';
import { swapObstacle } from './obstacles';
import type { CopyNames } from './table-copy';

/** A trigger that the table had before the copy began. */
export type OwnTrigger = Trigger & { collation: string };

/** In their firing order. */
export async function readOwnTriggers(session: Session, { database, table, copy }: CopyNames): Promise<OwnTrigger[]> {
  const rows = await session.rows(
    `SELECT TRIGGER_NAME, COLLATION_CONNECTION FROM information_schema.TRIGGERS
      WHERE EVENT_OBJECT_SCHEMA = ${session.quote(database)} AND EVENT_OBJECT_TABLE = ${session.quote(table)}`,
  );
  const collations = new Map(rows.map(([name, collation]) => [name, collation ?? '']));
  if (collations.size === 0) return [];
  const { schema } = await readSchema(session, database, {
    only: ({ kind, name }) => kind === 'trigger' && collations.has(name) && !name.startsWith(copy),
  });
  return schema.triggers.map((trigger) => ({
    ...trigger,
    order: undefined,
    collation: collations.get(trigger.name) ?? '',
  }));
}

function createSql(session: Session, { collation, ...object }: OwnTrigger): string[] {
  return [
    `SET collation_connection = ${collation}`,
    ...changeSql({ kind: 'create-object', object }, { vendor: session.flavor.vendor, keepDefiner: true }),
    'SET NAMES utf8mb4',
  ];
}

/** Makes each trigger on the empty copy and drops it again, so that nothing is refused after the swap. */
export async function triggerObstacle(
  session: Session,
  { copy }: CopyNames,
  triggers: OwnTrigger[],
): Promise<string | undefined> {
  const unswappable = swapObstacle(session.flavor, triggers);
  if (unswappable) return unswappable;
  for (const trigger of triggers) {
    const name = `${copy}_trial`;
    try {
      await session.batch([...createSql(session, { ...trigger, name, table: copy }), `DROP TRIGGER ${quoteId(name)}`]);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      return `its trigger ${trigger.name} could not be made again (${toErrorInfo(error).message})`;
    }
  }
  return undefined;
}

/** Takes the triggers from the old table, and makes them on the new one with their definer, mode and order. */
export function triggerMoveSql(session: Session, triggers: OwnTrigger[]): string[] {
  return triggers.flatMap((trigger) => [`DROP TRIGGER ${quoteId(trigger.name)}`, ...createSql(session, trigger)]);
}
