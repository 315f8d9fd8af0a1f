import { loadObject, loadSchema, loadTables } from '@shared/contract/catalog';
import { readObject, readTables } from '../catalog/read-schema';
import type { App } from '../connections/app';
import type { Router } from '../core/router';
import { loadSource } from './load-source';

export function register(router: Router, app: App): void {
  router.handle(loadSchema, ({ source, keepHistory }, { signal, progress }) =>
    loadSource(app, source, { signal, keepHistory, onProgress: progress }),
  );
  router.handle(loadTables, async ({ connectionId, database, names }, { signal }) =>
    (await app.connections.link(connectionId)).withSession({ signal }, (session) =>
      readTables(session, database, names),
    ),
  );
  router.handle(loadObject, async ({ connectionId, database, ...object }, { signal }) =>
    (await app.connections.link(connectionId)).withSession({ signal }, (session) =>
      readObject(session, database, object),
    ),
  );
}
