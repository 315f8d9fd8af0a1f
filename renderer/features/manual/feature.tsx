import { showManualWith } from '@renderer/base/manual-link';
import { hasOpenDialog, openDialog } from '@renderer/ui/dialogs';
import { type Feature, openTab } from '@renderer/workspace/tabs';
import { CONTENTS, WALKTHROUGH } from '@shared/base/manual';
import { IconBook, IconRoute } from '@tabler/icons-react';
import { lazy, useEffect } from 'react';

const ManualInDialog = lazy(() => import('./manual-in-dialog'));

/** A tab would be hidden behind an open dialog, and closing that would lose what was typed in it. */
function showManual(address: string): void {
  if (hasOpenDialog()) void openDialog({ title: 'Manual', size: 860 }, () => <ManualInDialog start={address} />);
  else openTab({ kind: 'manual', title: 'Manual', key: 'manual', params: { address } });
}

function LinksFromErrors(): null {
  useEffect(() => showManualWith(showManual), []);
  return null;
}

export const feature: Feature = {
  Overlay: LinksFromErrors,
  tabs: { manual: { icon: IconBook, component: lazy(() => import('./manual-tab')) } },
  commands: [
    {
      id: 'manual.open',
      title: 'Open the manual',
      icon: IconBook,
      keywords: 'help documentation',
      run: () => showManual(CONTENTS),
    },
    {
      id: 'manual.walkthrough',
      title: 'Take the walk-through',
      icon: IconRoute,
      keywords: 'help tutorial',
      run: () => showManual(WALKTHROUGH),
    },
  ],
};
