import { setPreference, usePreferenceValues } from '@renderer/host';
import { startSampleSandbox, stopSampleSandbox } from '@renderer/workspace/databases';
import { activateTab, closeTab, type Feature, useWorkspace } from '@renderer/workspace/tabs';
import { IconPlayerPlay, IconPlayerStop, IconX } from '@tabler/icons-react';
import { openPalette } from './palette';

function stepTab(step: number): void {
  const { tabs, activeId } = useWorkspace.getState();
  activateTab(tabs.at((tabs.findIndex((tab) => tab.id === activeId) + step) % tabs.length)?.id);
}

export async function closeTabsExcept(keptId?: string): Promise<void> {
  for (const { id } of useWorkspace.getState().tabs) {
    if (id !== keptId && !(await closeTab(id))) return;
  }
}

export const frameFeature: Feature = {
  commands: [
    {
      id: 'sandbox.start',
      title: 'Start sandbox',
      icon: IconPlayerPlay,
      keywords: 'sample server',
      run: startSampleSandbox,
    },
    { id: 'sandbox.stop', title: 'Stop sandbox', icon: IconPlayerStop, run: stopSampleSandbox },
    { id: 'palette.open', title: 'Open the command palette', shortcut: 'mod+K', run: openPalette },
    { id: 'welcome.open', title: 'Show the welcome page', run: () => activateTab(undefined) },
    {
      id: 'tab.close',
      title: 'Close tab',
      icon: IconX,
      shortcut: 'alt+W',
      run: () => closeTab(useWorkspace.getState().activeId ?? ''),
    },
    { id: 'tab.closeOthers', title: 'Close other tabs', run: () => closeTabsExcept(useWorkspace.getState().activeId) },
    { id: 'tab.closeAll', title: 'Close all tabs', run: () => closeTabsExcept() },
    { id: 'tab.next', title: 'Next tab', shortcut: 'alt+PageDown', run: () => stepTab(1) },
    { id: 'tab.previous', title: 'Previous tab', shortcut: 'alt+PageUp', run: () => stepTab(-1) },
    {
      id: 'explorer.toggle',
      title: 'Show or hide the explorer',
      shortcut: 'mod+B',
      run: () => setPreference('explorerHidden', !usePreferenceValues.getState().explorerHidden),
    },
    ...['light', 'dark', 'system'].map((theme) => ({
      id: `theme.${theme}`,
      title: `Use the ${theme} theme`,
      run: () => setPreference('theme', theme),
    })),
  ],
};
