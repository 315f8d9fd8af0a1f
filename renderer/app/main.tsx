import '@fontsource-variable/inter/wght.css';
import '@fontsource-variable/jetbrains-mono/wght.css';
import '@mantine/core/styles.layer.css';
import '@mantine/notifications/styles.layer.css';
import '@mantine/spotlight/styles.layer.css';
import './global.css';
import './zod-settings';
import { announce, attempt, dismissToastsOfTab } from '@renderer/base/notify';
import { baseName } from '@renderer/base/path-names';
import {
  answerQuestionsWith,
  askBeforeLeaving,
  call,
  isDesktop,
  queryClient,
  routeQuery,
  subscribe,
  usePreferenceValues,
  workInHand,
} from '@renderer/host';
import { listenForShortcuts, runMenuCommand } from '@renderer/workspace/commands';
import { type Feature, features, openTab, restoreTabs, useWorkspace } from '@renderer/workspace/tabs';
import {
  filesOpened,
  loadWorkspace,
  menuCommand,
  notice,
  takeMenuCommands,
  takeOpenedFiles,
} from '@shared/contract/app';
import { listConnections } from '@shared/contract/connections';
import { createRoot } from 'react-dom/client';
import { AppFrame } from './frame/app-frame';
import { frameFeature } from './frame/frame-commands';
import { askInWindow } from './frame/questions';

async function openFilesFromSystem(): Promise<void> {
  const { connectionId, database } = useWorkspace.getState().selection;
  for (const path of await call(takeOpenedFiles, {})) {
    openTab({ kind: 'query', title: baseName(path), key: path, connectionId, database, params: { path } });
  }
}

async function start(): Promise<void> {
  features.push(
    ...Object.values(import.meta.glob<Feature>('../features/*/feature.tsx', { eager: true, import: 'feature' })),
    frameFeature,
  );
  answerQuestionsWith(askInWindow);
  subscribe(notice, ({ level, message, lasting }) => announce(message, level, lasting));
  useWorkspace.subscribe(({ activeId }, before) => activeId !== before.activeId && dismissToastsOfTab());
  subscribe(menuCommand, runMenuCommand);
  askBeforeLeaving(() => workInHand.describe().length > 0);
  listenForShortcuts();

  // Asked beside the workspace, so that the first paint has the explorer's rows.
  void queryClient.prefetchQuery(routeQuery(listConnections, {}));
  await attempt(async () => {
    const { tabs, preferences } = await call(loadWorkspace, {});
    usePreferenceValues.setState(preferences);
    restoreTabs(tabs, preferences.activeTab);
  });
  createRoot(document.getElementById('root') as HTMLElement).render(<AppFrame />);

  if (!isDesktop) return;
  subscribe(filesOpened, () => attempt(openFilesFromSystem));
  await attempt(openFilesFromSystem);
  await attempt(async () => (await call(takeMenuCommands, {})).forEach(runMenuCommand));
}

void start();
