import { throttled } from '@shared/base/throttle';
import type { RowsRequest, RowsResult, TableDifferences } from '@shared/contract/compare-rows';
import type { CompareRequest } from '@shared/contract/transfer';
import { canRollBack } from '@shared/relations/trigger-writes';
import { LOADING_MODE } from '@shared/transfer/dump-format';
import type { CompareResult } from '@shared/transfer/results';
import { differenceCount, totalCounts } from '@shared/transfer/summaries';
import type { App } from '../../connections/app';
import type { Job } from '../job';
import { type OutputFile, writeWholeFile } from '../output-file';
import { type Comparisons, withComparisons } from './comparisons';
import { describeChange } from './row-statements';
import { sideEffects, stepsOf } from './steps';
import type { TableComparison } from './table-comparison';

const LISTED = { perTable: 500, inAll: 10_000, atLeast: 20 };
const SHOWN_SCRIPT = 512 * 1024;

/** Foreign keys are off so that no delete cascades into another table. Strict mode refuses a value that does not fit. */
export const WRITING_SETUP = `SET time_zone = '+00:00', sql_mode = 'STRICT_ALL_TABLES,${LOADING_MODE}', foreign_key_checks = 0`;
const SCRIPT_HEAD = `SET NAMES utf8mb4;
SET @old_time_zone = @@time_zone, @old_sql_mode = @@sql_mode, @old_foreign_key_checks = @@foreign_key_checks;
${WRITING_SETUP};
START TRANSACTION;
`;
const SCRIPT_FOOT = `COMMIT;
SET time_zone = @old_time_zone, sql_mode = @old_sql_mode, foreign_key_checks = @old_foreign_key_checks;
`;

async function listed(comparison: TableComparison, most: number): Promise<TableDifferences> {
  const { name: table, pair, same, counts, chunks, differentChunks, digest } = comparison;
  const differences: TableDifferences['differences'] = [];
  for await (const change of comparison.changes('delete', 'update', 'insert')) {
    if (differences.push({ ...describeChange(pair, change), id: change.id }) >= most) break;
  }
  return { table, key: pair.key, notes: pair.notes, same, counts, chunks, differentChunks, digest, differences };
}

/** Writes the script to `file`, and gives it too unless it is too long to show. */
async function writeScript(
  { schema, tables }: Comparisons,
  file: OutputFile | undefined,
  job: Job,
): Promise<string | undefined> {
  const progress = throttled(job.progress);
  let script = SCRIPT_HEAD;
  let done = 0;
  await file?.write(SCRIPT_HEAD);
  for await (const { sql } of stepsOf(schema, tables)) {
    if (script.length <= SHOWN_SCRIPT) script += `${sql};\n`;
    else if (!file) break;
    await file?.write(`${sql};\n`);
    progress({ step: 'Reading the rows that differ', done: ++done, unit: 'statement' });
  }
  await file?.write(SCRIPT_FOOT);
  return script.length <= SHOWN_SCRIPT ? script + SCRIPT_FOOT : undefined;
}

function cautions({ schema, tables }: Comparisons): string[] {
  const lasting = tables.filter((each) => differenceCount(each) > 0 && !canRollBack(each.pair.table));
  const effects = new Set(sideEffects(schema, tables).map(({ trigger, table }) => `${trigger} writes to ${table}`));
  return [
    ...(effects.size > 0 ? [`Triggers of the target will fire: ${[...effects].join(', ')}.`] : []),
    ...(lasting.length > 0 ? [`Changes to ${lasting.map(({ name }) => name).join(', ')} cannot be rolled back.`] : []),
  ];
}

/** Finds the rows that differ, and writes the script that makes the target match the source. It changes neither. */
export function compareDatabases(
  app: App,
  request: RowsRequest & { scriptPath?: string },
  job: Job,
): Promise<RowsResult> {
  const compare = (file?: OutputFile): Promise<RowsResult> =>
    withComparisons(app, request, job, async (comparisons) => {
      const differing = comparisons.tables.filter((each) => differenceCount(each) > 0).length;
      const most = Math.max(LISTED.atLeast, Math.min(LISTED.perTable, LISTED.inAll / differing));
      const tables: TableDifferences[] = [];
      for (const each of comparisons.tables) tables.push(await listed(each, most));
      return {
        tables,
        unpaired: comparisons.unpaired,
        notes: [...comparisons.notes, ...cautions(comparisons)],
        counts: totalCounts(tables),
        same: tables.reduce((sum, { same }) => sum + same, 0),
        script: differing > 0 ? await writeScript(comparisons, file, job) : '',
      };
    });
  return request.scriptPath ? writeWholeFile(request.scriptPath, job.signal, compare) : compare();
}

/** The same for one table, where `from` is the target. */
export async function compareTables(app: App, request: CompareRequest, job: Job): Promise<CompareResult> {
  const {
    from: { table: own, ...target },
    to: { table: other, ...source },
    key,
    scriptPath,
  } = request;
  const {
    tables,
    unpaired: _unpaired,
    ...whole
  } = await compareDatabases(app, { source, target, table: { source: other, target: own, key }, scriptPath }, job);
  const { table: _table, digest: _digest, differences, ...result } = tables[0] as TableDifferences;
  return { ...result, ...whole, differences: differences.map(({ id: _id, ...difference }) => difference) };
}
