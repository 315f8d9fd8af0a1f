import type { DatabaseRef } from '@shared/contract/catalog';
import type { ChangeRisk, RiskReport } from '@shared/contract/changes';
import { LARGE_TABLE } from '@shared/contract/online';
import { subjectOf } from '@shared/schema/model';
import { changeSql, describeChange, keptTables, narrowPlan, type ResolvedPlan } from '@shared/schema/plan';
import { lossesOf, warningsOf } from '@shared/schema/risk';
import { tableNameKey } from '@shared/sql/table-names';
import type { App } from '../connections/app';
import type { Session } from '../connections/session';
import { onlineCommands } from './online-commands';
import { predictLocks } from './predict-locks';

type Size = NonNullable<ChangeRisk['size']>;

export async function readSizes(
  session: Session,
  database: string,
  tables: readonly string[],
): Promise<Map<string, Size>> {
  if (tables.length === 0) return new Map();
  const rows = await session.rows(
    `SELECT TABLE_NAME, TABLE_ROWS, DATA_LENGTH + INDEX_LENGTH FROM information_schema.TABLES
      WHERE TABLE_SCHEMA = ${session.quote(database)} AND TABLE_NAME IN (${tables.map((name) => session.quote(name)).join()})`,
  );
  const asked = new Map(tables.map((name) => [tableNameKey(session.flavor, name), name]));
  return new Map(
    rows.map(([name, count, bytes]) => [
      asked.get(tableNameKey(session.flavor, name ?? '')) ?? '',
      { rows: Number(count), bytes: Number(bytes) },
    ]),
  );
}

interface AssessOptions {
  target?: DatabaseRef;
  madeFor?: DatabaseRef;
  strict?: boolean | null;
  scratchConnectionId?: string;
  signal?: AbortSignal;
}

export async function assessPlan(
  app: App,
  whole: ResolvedPlan,
  { target, madeFor = target, strict, scratchConnectionId, signal }: AssessOptions,
): Promise<RiskReport> {
  const plan = narrowPlan(whole);
  const { changes } = plan;
  const link = target && (await app.connections.link(target.connectionId));
  const tables = plan.before.tables.map(({ name }) => name);
  const sizes =
    target && (await link?.withSession({ signal }, (session) => readSizes(session, target.database, tables)));
  const { locks, server } = await predictLocks(app, plan, changes, {
    connectionId: scratchConnectionId,
    target: madeFor,
    strict,
    signal,
  });
  const kept = keptTables(plan);

  const risks = changes.map((change, at): ChangeRisk => {
    const object = subjectOf(change);
    const lock = locks[at] ?? { level: 'unknown' };
    const exists = object.kind === 'table' && change.kind !== 'create-table';
    const nameNow = change.kind === 'drop-table' ? object.name : (kept.get(object.name)?.name ?? object.name);
    const size = exists ? sizes?.get(nameNow) : undefined;
    const blocksLong =
      lock.level === 'blocks-writes' && size && (size.rows >= LARGE_TABLE.rows || size.bytes >= LARGE_TABLE.bytes);
    return {
      object,
      summary: describeChange(change),
      statements: changeSql(change, { vendor: link?.flavor.vendor }),
      losses: lossesOf(change),
      warnings: warningsOf(change, plan),
      lock,
      size,
      onlineCommands:
        blocksLong && link && change.kind === 'alter-table'
          ? onlineCommands(change, plan, link.profile, target.database)
          : undefined,
    };
  });
  return { changes: risks, server };
}
