import type { RunReport } from '@shared/contract/projects';
import { lossesIn } from '@shared/projects/wording';
import type { App } from '../../connections/app';
import type { Project } from '../detect';
import { migrate, type RunRequest } from './runner';

function heldBack(reason: string): RunReport {
  return { steps: [], warnings: [`Auto-migrate is holding back: ${reason}`] };
}

/** Runs the pending files without asking, but only where a dry run shows nothing that a person should look at. */
export async function autoMigrate(app: App, project: Project, given: Omit<RunRequest, 'command'>): Promise<RunReport> {
  const request: RunRequest = { ...given, command: { action: 'up', all: true, configuredOnly: true } };
  for (const { connectionId } of [request.target, ...Object.values(request.groups ?? {})]) {
    const { name, production } = await app.connections.profile(connectionId);
    if (production) return heldBack(`${name} is marked as production.`);
  }
  const { steps, warnings } = await migrate(app, project, { ...request, dryRun: true, onProgress: undefined });
  const wanted = steps.filter(({ outcome }) => outcome !== 'skipped');
  if (wanted.length === 0) return { steps: [], warnings: [] };
  if (warnings[0]) return heldBack(warnings[0]);
  for (const step of wanted) {
    const { name, outcome, statements, uncertain } = step;
    const own = [...step.warnings, ...lossesIn(step)];
    if (outcome !== 'done') return heldBack(`${name} cannot be run.`);
    if (own[0]) return heldBack(`${name}: ${own[0]}`);
    // A skeleton would be recorded as applied before it is written.
    if (statements.length === 0 && uncertain.length === 0) return heldBack(`${name} does nothing yet.`);
  }
  return migrate(app, project, { ...request, expected: steps.map(({ direction, id }) => `${direction} ${id}`) });
}
