import { LARGE_TABLE, type OnlineRequest } from '@shared/contract/online';
import { needsReview, Replay } from '@shared/projects/replay';
import { factsOf } from '@shared/projects/statement-facts';
import type { Plan, Schema, Table } from '@shared/schema/model';
import { type AlterStatement, readAlterStatement } from '@shared/sql/alter-statement';
import { has } from '@shared/sql/capabilities';
import type { Flavor } from '@shared/sql/flavor';
import { findTable } from '@shared/sql/table-names';
import { readSchema } from '../../catalog/read-schema';
import type { Session } from '../../connections/session';
import { findLarge } from './alter-online';
import { referenceObstacle } from './children';
import { RowMirror } from './mirror';
import { describeObstacle, NAMED_CHECK, statementObstacle, swapObstacle, tableObstacle } from './obstacles';

interface Foreseen {
  message: string;
  /** The statement's change, which is refused only if it blocks writes. Without one, it is refused in any case. */
  plan?: Plan;
}

function obstacleIn(
  before: Schema,
  original: Table,
  altered: Table,
  { columnFates }: AlterStatement,
  flavor: Flavor,
): string | undefined {
  const children = before.tables.map((child) => ({
    child,
    keys: child.foreignKeys.filter((key) => !key.referencedDatabase && key.referencedTable === original.name),
  }));
  const keepsNamedCheck = original.checks.some(
    ({ name }) => !name.startsWith(`${original.name}_chk_`) && altered.checks.some((check) => check.name === name),
  );
  return (
    tableObstacle(original) ??
    // A statement that names no engine leaves the table's own.
    tableObstacle({ ...altered, options: { ...original.options, ...altered.options } }) ??
    new RowMirror(original, altered, columnFates).obstacle ??
    (keepsNamedCheck && has(flavor, 'databaseWideCheckNames') ? NAMED_CHECK : undefined) ??
    referenceObstacle(original, altered, columnFates, children) ??
    swapObstacle(
      flavor,
      before.triggers.filter(({ table }) => table === original.name),
    )
  );
}

/** Follows statements through a database's schema, and finds the ALTERs of large tables that no copy could take. */
export async function foreseeObstacles(
  session: Session,
  database: string,
  statements: readonly string[],
  { minRows = LARGE_TABLE.rows }: OnlineRequest,
): Promise<Foreseen[]> {
  const { mode, flavor } = session;
  const steps = statements.filter(needsReview).map((sql) => {
    const alter = readAlterStatement(sql, { mode, flavor });
    return {
      sql,
      alter: alter && !alter.runsAsWritten && (alter.database ?? database) === database ? alter : undefined,
    };
  });
  const large = new Set<string>();
  for (const table of new Set(steps.flatMap(({ alter }) => alter?.table ?? []))) {
    const found = await findLarge(session, database, table, minRows);
    if (found) large.add(found.name);
  }
  if (large.size === 0) return [];

  const replay = new Replay((await readSchema(session, database)).schema);
  const foreseen: Foreseen[] = [];
  for (const { sql, alter } of steps) {
    const before = replay.plan.after;
    replay.review(sql);
    const { after } = replay.plan;
    const original = alter && findTable(before, before.tables, alter.table);
    if (original && large.has(original.name)) {
      const altered = findTable(after, after.tables, original.name);
      const obstacle =
        statementObstacle(alter, { database, table: original.name }) ??
        (altered && obstacleIn(before, original, altered, alter, flavor));
      const plan = alter.renamesTable ? undefined : { before, after, renames: factsOf(sql).renames };
      if (obstacle) foreseen.push({ message: describeObstacle(original.name, obstacle), plan });
    }
    // A later table of the same name starts empty.
    for (const name of large) if (!findTable(after, after.tables, name)) large.delete(name);
  }
  return foreseen;
}
