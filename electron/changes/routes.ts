import { applyPlan, assessRisk, checkRows, rehearse } from '@shared/contract/changes';
import { hasOnlineTool, onlineRefusals } from '@shared/contract/online';
import { ResolvedPlan } from '@shared/schema/plan';
import type { App } from '../connections/app';
import type { Router } from '../core/router';
import { applyToDatabase } from './apply';
import { findOnlineTool } from './online';
import { findOnlineRefusals } from './online-refusals';
import { rehearsePlan } from './rehearsal';
import { assessPlan } from './risk';
import { checkPlanRows } from './row-check';

export function register(router: Router, app: App): void {
  router.handle(rehearse, ({ plan, ...options }, { signal, progress }) =>
    rehearsePlan(app, ResolvedPlan.of(plan), { ...options, signal, onStage: progress }),
  );
  router.handle(assessRisk, ({ plan, ...options }, { signal }) =>
    assessPlan(app, ResolvedPlan.of(plan), { ...options, signal }),
  );
  router.handle(checkRows, ({ plan, target, scratchConnectionId }, { signal, progress }) =>
    checkPlanRows(app, ResolvedPlan.of(plan), target, { scratchConnectionId, signal, onProgress: progress }),
  );
  router.handle(hasOnlineTool, () => findOnlineTool() !== undefined);
  router.handle(onlineRefusals, (input, { signal }) => findOnlineRefusals(app, input, signal));
  router.handle(applyPlan, ({ plan, target, ...options }, { signal, progress }) =>
    applyToDatabase(app, ResolvedPlan.of(plan), target, { ...options, signal, onProgress: progress }),
  );
}
