import * as routes from '@shared/contract/routines';
import type { App } from '../connections/app';
import type { Router } from '../core/router';
import { performCall } from './call';
import { callStatements } from './call-sql';
import { readRoutine } from './describe';

export function register(router: Router, app: App): void {
  router.handle(routes.describeRoutine, async (ref, { signal }) =>
    (await app.connections.link(ref.connectionId)).withSession({ signal }, (session) => readRoutine(session, ref)),
  );
  router.handle(routes.previewCall, async (call, { signal }) =>
    (await app.connections.link(call.connectionId)).withSession({ signal }, async (session) =>
      Object.values(callStatements(call, await readRoutine(session, call), session)).flat(),
    ),
  );
  router.handle(routes.callRoutine, (call, { signal }) => performCall(app, call, signal));
}
