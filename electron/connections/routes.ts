import { connect, disconnect, listConnections } from '@shared/contract/connections';
import type { App } from '../core/app';
import type { Router } from '../core/router';

export function register(router: Router, app: App): void {
  const { connections } = app;
  router.handle(listConnections, () => connections.list());
  router.handle(connect, async ({ connectionId }) => {
    const link = await connections.link(connectionId);
    // After a drop, this is the user's "try now".
    if (link.state !== 'connected') await link.withSession({}, async () => undefined);
    return connections.summarise(link.profile);
  });
  router.handle(disconnect, async ({ connectionId }) => {
    await connections.disconnect(connectionId);
    return null;
  });
}
