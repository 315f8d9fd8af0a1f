import * as routes from '@shared/contract/admin';
import { schemaChanged } from '@shared/contract/app';
import { has } from '@shared/sql/capabilities';
import type { App } from '../connections/app';
import type { Session } from '../connections/session';
import type { Handler, Router } from '../core/router';
import { readDefinedObjects, readSettings } from './account-settings';
import { readAccountAccess, readAccounts } from './accounts';
import { perform, preview } from './actions';
import { sample } from './dashboard';
import { readProcesses } from './processes';
import { readReplication } from './replication';
import { readRightsContext } from './rights';
import { readStatementCosts } from './statements';
import { readIndexes, readSizes } from './storage';
import { readVariables } from './variables';

export function register(router: Router, { connections, emit }: App): void {
  const lastListed = new Map<string, string | null>();

  function reading<Input extends { connectionId: string }, Output>(
    read: (session: Session, input: Input) => Promise<Output>,
  ): Handler<Input, Output, never> {
    return async (input, { signal }) =>
      (await connections.link(input.connectionId)).withSession({ signal }, (session) => read(session, input));
  }

  router.handle(routes.sampleServer, reading(sample));
  router.handle(
    routes.listProcesses,
    reading(async (session, { connectionId }) => {
      lastListed.set(connectionId, session.server);
      return { ...(await readProcesses(session)), server: session.server };
    }),
  );
  router.handle(routes.listAccounts, reading(readAccounts));
  router.handle(
    routes.readAccess,
    reading((session, { account }) => readAccountAccess(session, account)),
  );
  router.handle(
    routes.readRights,
    reading((session, { account, roles }) => readRightsContext(session, account, roles)),
  );
  router.handle(
    routes.readAccountSettings,
    reading((session, { account }) => readSettings(session, account)),
  );
  router.handle(
    routes.listDefinedObjects,
    reading((session, { account }) => readDefinedObjects(session, account)),
  );
  router.handle(routes.replicationStatus, reading(readReplication));
  router.handle(
    routes.listStatementCosts,
    reading((session, { by, database }) => readStatementCosts(session, by, database)),
  );
  router.handle(
    routes.listSizes,
    reading((session, { database }) => readSizes(session, database)),
  );
  router.handle(
    routes.listIndexes,
    reading((session, { database }) => readIndexes(session, database)),
  );
  router.handle(
    routes.listVariables,
    reading(async (session, { kind }) => ({
      variables: await readVariables(session, kind),
      canPersist: has(session.flavor, 'persistedVariables'),
    })),
  );
  router.handle(routes.previewAction, async ({ connectionId, action }) => {
    const link = await connections.link(connectionId);
    link.assertWritable();
    return preview(link, action);
  });
  router.handle(routes.runAction, async ({ connectionId, action }, context) => {
    const aimed = action.do === 'kill' ? { server: lastListed.get(connectionId), ...action } : action;
    const messages = await perform(await connections.link(connectionId), aimed, context);
    if (action.do === 'drop-index') emit(schemaChanged, { connectionId, database: action.database });
    return messages;
  });
}
