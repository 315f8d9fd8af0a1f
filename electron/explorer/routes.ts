import { schemaChanged } from '@shared/contract/app';
import * as routes from '@shared/contract/explorer';
import { readCollations } from '../catalog/collations';
import type { App } from '../connections/app';
import type { Session } from '../connections/session';
import type { Router } from '../core/router';
import { readDatabases, readObjects, searchObjects } from './listing';
import { performOperation, statementsFor } from './operations';
import { scriptFor } from './scripts';
import { readTableParts } from './table-parts';

export function register(router: Router, app: App): void {
  async function withSession<T>(
    connectionId: string,
    signal: AbortSignal,
    work: (session: Session) => Promise<T>,
  ): Promise<T> {
    return (await app.connections.link(connectionId)).withSession({ signal }, work);
  }

  router.handle(routes.listDatabases, ({ connectionId }, { signal }) =>
    withSession(connectionId, signal, readDatabases),
  );
  router.handle(routes.listCollations, ({ connectionId }, { signal }) =>
    withSession(connectionId, signal, readCollations),
  );
  router.handle(routes.listObjects, ({ connectionId, database }, { signal }) =>
    withSession(connectionId, signal, (session) => readObjects(session, database)),
  );
  router.handle(routes.findObjects, ({ connectionId, text, except }, { signal }) =>
    withSession(connectionId, signal, (session) => searchObjects(session, text, except)),
  );
  router.handle(routes.listTableParts, ({ connectionId, database, name }, { signal }) =>
    withSession(connectionId, signal, (session) => readTableParts(session, database, name)),
  );
  router.handle(routes.objectScript, async ({ connectionId, database, script, ...object }, { signal }) =>
    (await app.connections.link(connectionId)).withSession({ database, signal }, (session) =>
      scriptFor(session, object, script),
    ),
  );
  router.handle(routes.previewOperation, ({ connectionId, operation }, { signal }) =>
    withSession(connectionId, signal, (session) => statementsFor(session, operation)),
  );
  router.handle(routes.runOperation, async ({ connectionId, operation }, { signal }) => {
    await performOperation(await app.connections.link(connectionId), operation, signal);
    app.emit(schemaChanged, { connectionId, database: 'name' in operation ? operation.database : undefined });
  });
}
