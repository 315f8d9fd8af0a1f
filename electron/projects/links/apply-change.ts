import { schemaChanged } from '@shared/contract/app';
import type { ApplyResult } from '@shared/contract/changes';
import type { applyChange } from '@shared/contract/project-links';
import type { RunReport } from '@shared/contract/projects';
import { keysIn } from '@shared/projects/outcome';
import { holdsAll } from '@shared/projects/standing';
import { findNamed, type Plan, type Rename, type Schema } from '@shared/schema/model';
import { narrowPlan, ResolvedPlan, restrictedTo } from '@shared/schema/plan';
import type { z } from 'zod';
import { applyToDatabase } from '../../changes/apply';
import type { App } from '../../connections/app';
import { loadProject } from '../detect';
import { migrate } from '../run';
import { readLive } from './standing';
import { storedLink, updateLink } from './store';

/** As much of a plan as took effect before it stopped. */
function partDone({ before, after, renames }: Plan, live: Schema): Plan {
  const happened = (rename: Rename): boolean => {
    const holders = rename.kind === 'table' ? live.tables : (findNamed(live.tables, rename.table)?.columns ?? []);
    const named = (name: string): boolean => holders.some((holder) => holder.name === name);
    return named(rename.to) && !named(rename.from);
  };
  const keys = new Set([...keysIn(before), ...keysIn(after)]);
  return { before, after: restrictedTo(live, keys), renames: renames.filter(happened) };
}

export async function applyAfterPending(
  app: App,
  { plan: given, target, pending, ...options }: z.output<typeof applyChange.input>,
  { signal, progress }: { signal: AbortSignal; progress(value: { done: number; total: number }): void },
): Promise<{ report?: RunReport; result?: ApplyResult }> {
  const link = await storedLink(app, target);
  let report: RunReport | undefined;
  if (link && pending.length > 0) {
    const project = await loadProject(app, link.dir);
    const only = { run: pending, record: [] };
    const command = { action: 'up', all: true } as const;
    const { online } = options;
    const request = { target, command, only, online, groups: project.settings.groups, signal };
    report = await migrate(app, project, { ...request, onProgress: (step) => step.online && progress(step) });
    if (report.steps.some(({ outcome }) => outcome !== 'done')) return { report };
  }
  const plan = narrowPlan(ResolvedPlan.of(given));
  const noted = link?.unsaved ?? [];
  const stand = noted.length === 0 || holdsAll(noted, await readLive(app, target, signal));
  const result = await applyToDatabase(app, plan, target, { ...options, signal, onProgress: progress });
  if (link && result.ran.length > 0) {
    const done = result.failure ? partDone(plan, await readLive(app, target)) : plan;
    const { before, after, renames, steps } = done;
    const note = ResolvedPlan.of(done).changes.length > 0 ? [{ before, after, renames, steps }] : [];
    await updateLink(app, target, ({ unsaved = [] }) => ({ unsaved: [...(stand ? unsaved : []), ...note] }));
    // The window has heard of the change before it was noted.
    app.emit(schemaChanged, target);
  }
  return { report, result };
}
