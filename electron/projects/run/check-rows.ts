import type { checkRunRows } from '@shared/contract/projects';
import { concernsValues } from '@shared/projects/narrowings';
import { ResolvedPlan } from '@shared/schema/plan';
import type { RowFinding } from '@shared/schema/risk';
import type { z } from 'zod';
import { checkPlanRows } from '../../changes/row-check';
import type { App } from '../../connections/app';

/** Asks the real rows about each narrowing of a run, and then about the change that follows it. */
export async function checkRowsOfRun(
  app: App,
  { narrowings, plan, target, scratchConnectionId }: z.output<typeof checkRunRows.input>,
  { signal, progress }: { signal: AbortSignal; progress(value: { done: number; total: number }): void },
): Promise<RowFinding[]> {
  const options = { scratchConnectionId, signal, onProgress: progress };
  const findings: RowFinding[] = [];
  for (const each of narrowings) {
    const found = await checkPlanRows(app, ResolvedPlan.of(each), target, options);
    // A table that is narrowed twice has its first columns in both plans.
    const isNew = ({ table, description }: RowFinding): boolean =>
      !findings.some((known) => known.table === table && known.description === description);
    findings.push(...found.filter(concernsValues).filter(isNew));
  }
  return plan ? [...findings, ...(await checkPlanRows(app, ResolvedPlan.of(plan), target, options))] : findings;
}
