import { ProfileSettings } from '@shared/connections/profile';
import {
  bringConnections,
  connect,
  deleteProfile,
  disconnect,
  duplicateProfile,
  exportProfiles,
  findConnections,
  importProfiles,
  listConnections,
  type ProfileForm,
  profileForm,
  saveProfile,
  testProfile,
} from '@shared/contract/connections';
import { resolveUserPath } from '../core/paths';
import type { Router } from '../core/router';
import type { App } from './app';
import { SECRET_NAMES } from './credentials';
import { confirmClosing, duplicate, remove, save, storedSecrets } from './profiles';

async function describeForm(app: App, connectionId: string | undefined): Promise<ProfileForm> {
  const { configAliases, loadSshConfig } = await import('./ssh/hops');
  const stored = connectionId ? await storedSecrets(app, connectionId) : {};
  const groups = (await app.connections.saved.read()).map(({ group }) => group).filter(Boolean);
  // These are suggestions; a config that cannot be read is reported when it is used.
  const aliases = await loadSshConfig('').then(configAliases, () => []);
  return {
    settings: connectionId ? ProfileSettings.strip().parse(await app.connections.profile(connectionId)) : null,
    storedSecrets: SECRET_NAMES.filter((name) => stored[name] !== undefined),
    canStoreSecrets: await app.platform.secrets.available(),
    groups: [...new Set(groups)].sort(),
    sshAliases: [...new Set(aliases)].sort(),
  };
}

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
    await confirmClosing(app, connectionId);
    await connections.disconnect(connectionId);
    return null;
  });
  router.handle(profileForm, ({ connectionId }) => describeForm(app, connectionId));
  router.handle(saveProfile, async (draft) => connections.summarise(await save(app, draft)));
  router.handle(duplicateProfile, async ({ connectionId }) =>
    connections.summarise(await duplicate(app, connectionId)),
  );
  router.handle(deleteProfile, ({ connectionId }) => remove(app, connectionId).then(() => null));
  // Listing connections is part of start-up, so the driver and the file readers load only when they are needed.
  router.handle(testProfile, async (draft, context) => (await import('./staged-test')).testStages(app, draft, context));
  router.handle(importProfiles, async ({ path }) =>
    (await import('./profile-files')).importFromFile(app, resolveUserPath(path)),
  );
  router.handle(findConnections, async ({ path }) =>
    (await import('./other-tools/bring-over')).findConnections(app, path),
  );
  router.handle(bringConnections, async (chosen) =>
    (await import('./other-tools/bring-over')).bringOver(app, chosen.connections),
  );
  router.handle(exportProfiles, async ({ path }) => ({
    count: await (await import('./profile-files')).exportToFile(app, resolveUserPath(path)),
  }));
}
