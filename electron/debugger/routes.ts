import * as routes from '@shared/contract/debugger';
import type { App } from '../connections/app';
import type { Router } from '../core/router';
import { readProgram } from './describe';
import { record } from './record';

export function register(router: Router, app: App): void {
  const running = new Map<string, AbortController>();
  router.handle(routes.describeProgram, async (ref, { signal }) =>
    (await app.connections.link(ref.connectionId)).withSession({ signal }, (session) => readProgram(session, ref)),
  );
  router.handle(routes.recordRun, async (request, { signal, progress }) => {
    const stopper = new AbortController();
    running.set(request.runId, stopper);
    try {
      return await record(app, request, { signal, stop: stopper.signal, progress });
    } finally {
      running.delete(request.runId);
    }
  });
  router.handle(routes.stopRun, ({ runId }) => running.get(runId)?.abort());
}
