import { homedir } from 'node:os';
import * as routes from '@shared/contract/app';
import { chooseProgram, findLocalServers, listPrograms } from '@shared/contract/programs';
import type { App } from '../connections/app';
import { appVersion, samplePath } from '../core/paths';
import type { Router } from '../core/router';
import { listFolder } from './folder-listing';
import { WorkspaceStore } from './workspace-store';

export function register(router: Router, { platform, sandbox, scratchSandboxes, connections }: App): void {
  const workspace = new WorkspaceStore(platform.dataDir);

  router.handle(routes.appInfo, () => ({
    version: appVersion(),
    host: platform.kind,
    dataDir: platform.dataDir,
    homeDir: homedir(),
    sampleDir: samplePath().replaceAll('\\', '/'),
  }));
  router.handle(routes.takeOpenedFiles, () => platform.takeOpenedFiles?.() ?? []);
  router.handle(routes.takeMenuCommands, () => platform.takeMenuCommands?.() ?? []);
  router.handle(routes.showPathDialog, (request) => platform.choosePath?.(request) ?? null);
  router.handle(routes.browsePath, ({ path }) => listFolder(path));

  router.handle(routes.sandboxStatus, () => sandbox.status());
  router.handle(routes.startSandbox, async () => void (await connections.link(await sandbox.start())));
  router.handle(routes.stopSandbox, () => sandbox.stop());

  router.handle(listPrograms, async ({ kind }) =>
    (await import('./program-settings')).describePrograms(platform.dataDir, kind),
  );
  router.handle(chooseProgram, async ({ kind, path }) => {
    await (await import('./program-settings')).saveProgram(platform.dataDir, kind, path);
    scratchSandboxes.forgetPrograms();
  });
  router.handle(findLocalServers, async () =>
    (await import('../connections/local/local-servers')).localServers(await scratchSandboxes.portsInUse()),
  );

  router.handle(routes.loadWorkspace, () => workspace.load());
  router.handle(routes.saveTab, (tab) => workspace.saveTab(tab));
  router.handle(routes.deleteTab, ({ id }) => workspace.deleteTab(id));
  router.handle(routes.savePreferences, (changes) => workspace.savePreferences(changes));
}
