import { Text } from '@mantine/core';
import { call } from '@renderer/host';
import { confirm } from '@renderer/ui/dialogs';
import { EmptyState } from '@renderer/ui/layout';
import { useConnections } from '@renderer/workspace/databases';
import type { Backup } from '@shared/backups/backup';
import { formatMoment } from '@shared/backups/schedule';
import { deleteSafetyCopy } from '@shared/contract/backups';
import { IconLifebuoy } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { BackupTable } from './backup-table';

const OCCASIONS = {
  apply: 'before Apply',
  migrate: 'before Migrate',
  restore: 'before Restore',
  drop: 'before Drop',
  truncate: 'before Truncate',
};

function confirmDeleting({ path, tables, madeAt }: Backup): Promise<boolean> {
  return confirm({
    title: 'Delete this safety copy?',
    message: `It holds ${tables.join(', ')} as of ${formatMoment(madeAt)}.`,
    confirmLabel: 'Delete',
    danger: true,
    run: () => call(deleteSafetyCopy, { path }),
  });
}

export function SafetyCopies({ copies }: { copies: Backup[] }): ReactNode {
  const connections = useConnections();
  if (copies.length === 0) {
    return (
      <EmptyState icon={IconLifebuoy} title="No safety copies">
        Before Apply, Migrate, Restore, Drop or Truncate loses something, you are offered a copy of those tables. It is
        listed here.
      </EmptyState>
    );
  }
  function describe({ tables, before = 'apply', connectionId }: Backup): string {
    const server = connections.find(({ id }) => id === connectionId)?.name;
    return `${tables.join(', ')}${server ? ` on ${server}` : ''}, ${OCCASIONS[before]}`;
  }
  return (
    <>
      <Text c="dimmed">The last 20 copies are kept, and all those of the last 30 days.</Text>
      <BackupTable label="Safety copies" backups={copies} detail={['Tables', describe]} onDelete={confirmDeleting} />
    </>
  );
}
