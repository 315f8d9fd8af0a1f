import { AppError, toErrorInfo } from '@shared/base/error';
import { throttled } from '@shared/base/throttle';
import type { AppliedRows, ApplyRowsRequest } from '@shared/contract/compare-rows';
import { canRollBack, type TriggerWrite } from '@shared/relations/trigger-writes';
import type { Schema } from '@shared/schema/model';
import { differenceCount, pendingSummary, totalCounts } from '@shared/transfer/summaries';
import type { App } from '../../connections/app';
import type { Session } from '../../connections/session';
import { requireConsent } from '../consent';
import { type Job, withOutcome } from '../job';
import { prepareLongRead } from '../snapshot';
import { WRITING_SETUP } from './compare-rows';
import { withComparisons } from './comparisons';
import { watchReferences } from './reference-watch';
import { ALLOW_TRIGGERS, lockChosenRows, watchRows } from './row-watch';
import { type Step, sideEffects, stepsOf } from './steps';
import type { TableComparison } from './table-comparison';

const SHOWN = { statements: 30, characters: 300 };
const BATCH = { statements: 200, characters: 256 * 1024 };

/** Refuses what a rollback would not take back, and what could not be checked before the commit. */
function refuseUnsafe(
  schema: Schema,
  tables: readonly TableComparison[],
  effects: readonly TriggerWrite[],
  allowTriggers: boolean,
): void {
  const written = new Set([...tables.map(({ name }) => name), ...effects.map(({ table }) => table)]);
  const lasting = schema.tables.find((table) => written.has(table.name) && !canRollBack(table));
  if (lasting) {
    const trigger = effects.find(({ table }) => table === lasting.name)?.trigger;
    const subject = trigger ? `${lasting.name}, which ${trigger} writes to,` : lasting.name;
    throw new AppError(
      'cannot-roll-back',
      `${subject} uses ${lasting.options.engine}, so a failure could not be taken back.`,
      {
        hint: 'Leave those differences out (--skip-table), or save the script and run it yourself.',
      },
    );
  }
  const outside = effects.find((write) => write.outside);
  if (!outside || allowTriggers) return;
  throw new AppError(
    'trigger-effects',
    `The trigger ${outside.trigger} reaches ${outside.table}, in another database.`,
    {
      hint: `Leave its table out, or ${ALLOW_TRIGGERS}.`,
    },
  );
}

async function excerpt(steps: AsyncIterable<Step>): Promise<string> {
  const lines: string[] = [];
  for await (const { sql } of steps) {
    if (lines.length === SHOWN.statements) return `${lines.join('\n')}\n-- and more`;
    lines.push(sql.length > SHOWN.characters ? `${sql.slice(0, SHOWN.characters)}…` : `${sql};`);
  }
  return lines.join('\n');
}

async function runSteps(session: Session, steps: AsyncIterable<Step>, total: number, job: Job): Promise<void> {
  const progress = throttled(job.progress);
  let batch: Step[] = [];
  let [size, done] = [0, 0];
  async function send(): Promise<void> {
    try {
      await session.batch(batch.map(({ sql }) => sql));
    } catch (error) {
      const { code, message, errno, details } = toErrorInfo(error);
      if (errno === undefined || job.signal.aborted) throw error;
      const { table } = batch[(details as { index?: number } | undefined)?.index ?? 0] ?? {};
      const hint = code === 'ER_DUP_ENTRY' ? 'Choose the difference of the row that holds this value too.' : undefined;
      throw new AppError(code, `Changing ${table} failed: ${message}`, { errno, hint });
    }
    done += batch.length;
    [batch, size] = [[], 0];
    progress({ step: 'Applying', done, unit: 'statement', fraction: Math.min(1, done / total) });
  }
  for await (const step of steps) {
    size += step.sql.length;
    if (batch.push(step) >= BATCH.statements || size >= BATCH.characters) await send();
  }
  if (batch.length > 0) await send();
}

/** Applies the chosen differences in one transaction, which is committed only if nothing else has changed in it. */
export async function applyDifferences(app: App, request: ApplyRowsRequest, job: Job): Promise<AppliedRows> {
  const { target, allowTriggers = false } = request;
  const { database } = target;
  const link = await app.connections.link(target.connectionId);
  link.assertWritable();
  let isCommitting = false;
  const applying = withComparisons(app, request, job, async ({ schema, tables: all, notes }) => {
    const tables = all.filter((each) => differenceCount(each) > 0);
    const counts = totalCounts(tables);
    if (tables.length === 0) return { counts, notes };
    const effects = sideEffects(schema, tables);
    refuseUnsafe(schema, tables, effects, allowTriggers);
    const detail = await excerpt(stepsOf(schema, tables));
    const message = `${pendingSummary({ counts })}, in ${tables.map(({ name }) => name).join(', ')}.`;
    if (link.profile.production) await link.confirmDestructive(database, `-- ${pendingSummary({ counts })}\n${detail}`);
    else
      await requireConsent(app, { title: `Change the rows of ${database}?`, message, detail, confirmLabel: 'Apply' });

    return link.withSession({ database, signal: job.signal }, async (session) => {
      await prepareLongRead(session);
      await session.batch([
        WRITING_SETUP,
        'SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ',
        'START TRANSACTION',
      ]);
      // The snapshot starts with the first plain read, after the locks. Other people's later changes are not in it.
      for (const each of tables) await lockChosenRows(session, each);
      const checkRows = await watchRows(session, tables, effects, allowTriggers);
      const written = new Set([...tables.map(({ name }) => name), ...effects.map(({ table }) => table)]);
      const checkReferences = await watchReferences(session, database, written);
      await runSteps(session, stepsOf(schema, tables), differenceCount({ counts }), job);
      const outcome = await checkRows();
      await checkReferences();
      job.signal.throwIfAborted();
      isCommitting = true;
      await session.run('COMMIT');
      return { counts, notes: [...notes, ...outcome] };
    });
  });
  return applying.catch((error: unknown) => {
    if (toErrorInfo(error).code === 'consent-needed') throw error;
    throw withOutcome(
      error,
      isCommitting ? 'Compare again to see whether the changes were made.' : 'Nothing was changed.',
      isCommitting,
    );
  });
}
