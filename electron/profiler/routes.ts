import { AppError } from '@shared/base/error';
import * as routes from '@shared/contract/profiler';
import { mayHoldSecret } from '@shared/sql/redact';
import type { App } from '../connections/app';
import type { Router } from '../core/router';
import { profile } from './profile';
import { RunStore } from './runs';

function isPrivate({ sql, parameters }: routes.ProfiledStatement): boolean {
  return parameters.length > 0 || mayHoldSecret(sql);
}

export function register(router: Router, app: App): void {
  const runs = new RunStore(app.platform.dataDir);
  router.handle(routes.profileStatement, async (request, { signal }) => {
    const run = await profile(app, request, signal);
    await runs.put(run, isPrivate(request));
    return run;
  });
  router.handle(routes.tryIndexes, async (request, { signal, progress }) => {
    const run = (await runs.list()).find(({ id }) => id === request.runId);
    if (!run)
      throw new AppError('unknown-run', 'That run is no longer kept.', { hint: 'Profile the statement again.' });
    const { tryProposals } = await import('./trials');
    const tried = { ...run, trials: await tryProposals(app, request, run.wrote, { signal, progress }) };
    await runs.put(tried, isPrivate(request));
    return tried;
  });
  router.handle(routes.listRuns, () => runs.list());
  router.handle(routes.nameRun, ({ id, name }) => runs.name(id, name));
  router.handle(routes.deleteRuns, ({ ids }) => runs.delete(ids));
}
