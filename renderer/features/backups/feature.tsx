import { type Feature, openTab } from '@renderer/workspace/tabs';
import { SANDBOX_ID } from '@shared/contract/app';
import { IconArchive } from '@tabler/icons-react';
import { lazy, type ReactNode, Suspense, useEffect, useState } from 'react';

/** Launching has better things to do first. */
const WATCH_AFTER_MS = 1500;

// If the host has gone by then, the window must outlive that.
const BackupStatus = lazy(() => import('./backup-status').catch(() => ({ default: (): ReactNode => null })));

function StatusItem(): ReactNode {
  const [watching, setWatching] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setWatching(true), WATCH_AFTER_MS);
    return () => clearTimeout(timer);
  }, []);
  return <Suspense>{watching && <BackupStatus />}</Suspense>;
}

export const feature: Feature = {
  tabs: { backups: { icon: IconArchive, component: lazy(() => import('./backups-tab')) } },
  StatusItem,
  commands: [
    {
      id: 'backups.open',
      title: 'Backups',
      keywords: 'schedule job cron safety copies undo',
      icon: IconArchive,
      launcher: {
        order: 75,
        label: 'Backups',
        description: 'Back up on a schedule, and restore a database or a table.',
      },
      run: () => openTab({ kind: 'backups', key: 'backups', title: 'Backups' }),
    },
  ],
  objectActions: [
    {
      title: 'Back up regularly…',
      icon: IconArchive,
      on: ['database'],
      order: 335,
      // A job needs a saved connection.
      when: ({ connectionId }) => connectionId !== SANDBOX_ID,
      async run({ connectionId, database }) {
        const job = await (await import('./job-dialog')).openJobDialog({ connectionId, database });
        if (job) openTab({ kind: 'backups', key: 'backups', title: 'Backups', params: { shown: job.id } });
      },
    },
  ],
};
