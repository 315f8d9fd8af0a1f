import { toErrorInfo } from '@shared/base/error';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { Table } from '@shared/schema/model';
import type { ResolvedPlan } from '@shared/schema/plan';
import {
  type RowCheck,
  type RowFinding,
  type RowTrial,
  rowChecksOf,
  rowTrialsOf,
  wholeTable,
} from '@shared/schema/risk';
import type { App } from '../../connections/app';
import type { Link } from '../../connections/link';
import { isRefusal } from '../../connections/refusals';
import type { Session } from '../../connections/session';
import { EXAMPLES, runTrials } from './run-trials';
import { createTemporary } from './temporary-table';
import { runTrialsElsewhere } from './trials-elsewhere';

interface CheckOptions {
  /** For the values that cannot be converted where they are. */
  scratchConnectionId?: string;
  signal?: AbortSignal;
  onProgress?: (progress: { done: number; total: number }) => void;
}

/** The parts of a mode that decide what a value becomes. Strictness is left out, so that the server shows it. */
const CONVERTING_MODES = /^(NO_ZERO_(IN_)?DATE|ALLOW_INVALID_DATES|TIME_\w+_FRACTIONAL)$/;

async function answer(session: Session, { countSql, ...check }: RowCheck): Promise<RowFinding> {
  const finding: RowFinding = { ...check, count: 0, examples: { columns: [], rows: [] } };
  try {
    const count = Number((await session.rows(countSql))[0]?.[0]);
    if (count === 0) return finding;
    const { columns, rows } = await session.query(`${check.sql} LIMIT ${EXAMPLES}`);
    return { ...finding, count, examples: { columns: columns.map(({ name }) => name), rows } };
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return { ...finding, error: toErrorInfo(error).message };
  }
}

function byTable(trials: readonly RowTrial[]): Map<Table, RowTrial[]> {
  const groups = new Map<Table, RowTrial[]>();
  for (const trial of trials) groups.set(trial.table, [...(groups.get(trial.table) ?? []), trial]);
  return groups;
}

/** Readies the session to copy rows into temporary tables, or says why it cannot. */
async function prepareForTrials(session: Session, { profile }: Link): Promise<string | undefined> {
  if (profile.readOnly) return `${profile.name} is read-only.`;
  try {
    // At a higher level, copying a row would lock it against writers.
    await session.run('SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED');
    await createTemporary(session, 'tablesmith_trial', [], { numbered: true });
    const [[logsStatements] = []] = await session.rows("SELECT @@log_bin AND @@binlog_format = 'STATEMENT'");
    return logsStatements === '1' ? `${profile.name} would send the check to its replicas.` : undefined;
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return `The account of ${profile.name} may not create temporary tables.`;
  }
}

/** Asks the real rows what the plan would do to them. No real table is written, and aborting kills the query. */
export async function checkPlanRows(
  app: App,
  plan: ResolvedPlan,
  target: DatabaseRef,
  { signal, onProgress, scratchConnectionId }: CheckOptions = {},
): Promise<RowFinding[]> {
  const checks = rowChecksOf(plan);
  const trials = rowTrialsOf(plan);
  const link = await app.connections.link(target.connectionId);
  return link.withSession({ database: target.database, signal }, async (session) => {
    const findings: RowFinding[] = [];
    const report = (): void => onProgress?.({ done: findings.length, total: checks.length + trials.length });
    const sqlMode = session.sqlMode
      .split(',')
      .filter((part) => CONVERTING_MODES.test(part))
      .join();
    await session.run("SET sql_mode = ''");
    const obstacle = trials.length > 0 ? await prepareForTrials(session, link) : undefined;
    if (obstacle) {
      report();
      // No value leaves its server for a change that cannot hurt it.
      const tables = byTable(trials.filter(({ looksSafe }) => !looksSafe));
      const elsewhere = { session, link, target, obstacle, sqlMode, scratchConnectionId, signal };
      findings.push(...(await runTrialsElsewhere(app, [...tables.values()], elsewhere)));
    } else {
      for (const [table, own] of byTable(trials)) {
        report();
        findings.push(...(await runTrials({ session, source: wholeTable(table), sqlMode }, own)));
      }
    }
    for (const check of checks) {
      report();
      findings.push(await answer(session, check));
    }
    const places = new Map(plan.before.tables.map(({ name }, at) => [name, at]));
    return findings.toSorted((a, b) => (places.get(a.table) ?? 0) - (places.get(b.table) ?? 0));
  });
}
