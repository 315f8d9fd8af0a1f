import { isCancelled, toErrorInfo } from '@shared/base/error';
import type { DatabaseRef } from '@shared/contract/catalog';
import { LARGE_TABLE } from '@shared/contract/online';
import { Lineage, type TableMove } from '@shared/projects/lint/lineage';
import type { LintFinding, RanFile, RanStatement } from '@shared/projects/lint/model';
import { type Evidence, planOnRealTable, withEvidence } from '@shared/projects/lint/real-rows';
import type { Schema } from '@shared/schema/model';
import { ResolvedPlan } from '@shared/schema/plan';
import { rowChecksOf, rowTrialsOf } from '@shared/schema/risk';
import { quoteId } from '@shared/sql/quote';
import { findTable } from '@shared/sql/table-names';
import { readSizes } from '../../changes/risk';
import { checkPlanRows } from '../../changes/row-check';
import type { App } from '../../connections/app';
import type { BuildOptions } from '../scratch';

export interface RealDatabase {
  target: DatabaseRef;
  schema: Schema;
  /** The ids of the files that it has run. */
  applied: Set<string>;
  /** It has yet to run some of the files that come before the linted ones. */
  isBehind: boolean;
}

type Size = Pick<Evidence, 'size' | 'isLarge'>;

/** The server's estimate can be a day old, so rows are counted up to the point where a table is large. */
async function sizeOf(
  app: App,
  { connectionId, database }: DatabaseRef,
  table: string,
  signal?: AbortSignal,
): Promise<Size> {
  const link = await app.connections.link(connectionId);
  return link.withSession({ database, signal }, async (session) => {
    const { rows = 0, bytes = 0 } = (await readSizes(session, database, [table])).get(table) ?? {};
    const [[text] = []] = await session.rows(
      `SELECT COUNT(*) FROM (SELECT 1 FROM ${quoteId(table)} LIMIT ${LARGE_TABLE.rows}) AS head`,
    );
    const counted = Number(text);
    const size = { rows: counted < LARGE_TABLE.rows ? counted : Math.max(counted, rows), bytes };
    return { size, isLarge: size.rows >= LARGE_TABLE.rows || bytes >= LARGE_TABLE.bytes };
  });
}

/** Adds a database's sizes to the findings and, for the files that it has yet to run, what its rows say. */
export async function askRealDatabase(
  app: App,
  { target, schema, applied, isBehind }: RealDatabase,
  ups: readonly RanFile[],
  given: readonly LintFinding[],
  { scratchConnectionId, signal }: BuildOptions,
): Promise<{ findings: LintFinding[]; notes: string[] }> {
  const findings = new Set(given);
  const notes = new Set<string>();
  const sizes = new Map<string, Size>();

  async function weigh(statement: RanStatement, move: TableMove, isPending: boolean): Promise<void> {
    const real = findTable(schema, schema.tables, move.tracked.origin ?? '');
    if (!real) return;
    const own = [...findings].filter(
      ({ file, line, statement: sql, table, size }) =>
        file === statement.file &&
        line === statement.line &&
        sql === statement.sql &&
        table === move.before?.name &&
        !size,
    );
    const drafted = isPending ? planOnRealTable(move, statement, schema) : undefined;
    const plan = drafted && ResolvedPlan.of(drafted);
    const asksRows = plan && rowChecksOf(plan).length + rowTrialsOf(plan).length > 0;
    if (own.length === 0 && !asksRows && !move.update?.everyRow) return;
    const size = sizes.get(real.name) ?? (await sizeOf(app, target, real.name, signal));
    sizes.set(real.name, size);
    const rows = asksRows ? await checkPlanRows(app, plan, target, { scratchConnectionId, signal }) : [];
    const evidence = { ...size, rows: isPending ? rows : undefined, stale: isBehind || move.wasRewritten };
    for (const finding of own) findings.delete(finding);
    for (const finding of withEvidence(own, statement, move, evidence)) findings.add(finding);
  }

  let pending: Lineage | undefined;
  for (const { id, before, statements } of ups) {
    const isPending = !applied.has(id);
    if (isPending) pending ??= new Lineage(before);
    else notes.add('The database has already run some of these files, so its rows were not checked for those.');
    const lineage = (isPending && pending) || new Lineage(before);
    for (const statement of statements) {
      for (const move of lineage.follow(statement)) {
        await weigh(statement, move, isPending).catch((error: unknown) => {
          if (isCancelled(error)) throw error;
          notes.add(`The rows of ${move.tracked.origin} could not be checked. ${toErrorInfo(error).message}`);
        });
      }
    }
  }
  return { findings: [...findings], notes: [...notes] };
}
