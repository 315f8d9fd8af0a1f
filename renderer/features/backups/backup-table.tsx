import { Button, Table, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { openRestoreDialog } from '@renderer/panels/safety-net';
import { type Backup, describeContents } from '@shared/backups/backup';
import { formatMoment } from '@shared/backups/schedule';
import { type ReactNode, useState } from 'react';

const FIRST_SHOWN = 8;

interface BackupTableProps {
  label: string;
  backups: Backup[];
  /** The heading and the content of the column that differs between the lists. */
  detail: [string, (backup: Backup) => ReactNode];
  onDelete?(backup: Backup): unknown;
}

export function BackupTable({ label, backups, detail: [heading, detail], onDelete }: BackupTableProps): ReactNode {
  const [showsAll, showAll] = useState(false);
  return (
    <div>
      <Table aria-label={label} verticalSpacing={3}>
        <Table.Thead>
          <Table.Tr>
            {['Made', 'Database', 'Contents', heading].map((title) => (
              <Table.Th key={title}>{title}</Table.Th>
            ))}
            <Table.Td />
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {backups.slice(0, showsAll ? undefined : FIRST_SHOWN).map((backup) => (
            <Table.Tr key={backup.path}>
              <Table.Td title={backup.path}>
                <time>{formatMoment(backup.madeAt)}</time>
              </Table.Td>
              <Table.Td>{backup.database}</Table.Td>
              <Table.Td>{describeContents(backup)}</Table.Td>
              <Table.Td>
                <Text lineClamp={2}>{detail(backup)}</Text>
              </Table.Td>
              <Table.Td ta="right" style={{ whiteSpace: 'nowrap' }}>
                <Button size="compact-xs" variant="default" onClick={() => openRestoreDialog(backup)}>
                  Restore…
                </Button>
                {onDelete && (
                  <Button ml={6} size="compact-xs" variant="default" onClick={() => attempt(() => onDelete(backup))}>
                    Delete…
                  </Button>
                )}
              </Table.Td>
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
      {!showsAll && backups.length > FIRST_SHOWN && (
        <Button mt={4} size="compact-xs" variant="subtle" onClick={() => showAll(true)}>
          Show all {backups.length}
        </Button>
      )}
    </div>
  );
}
