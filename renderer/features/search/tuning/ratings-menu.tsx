import { Button, Menu } from '@mantine/core';
import { attempt, notify } from '@renderer/base/notify';
import { call } from '@renderer/host';
import { openDialog } from '@renderer/ui/dialogs';
import { pickPath } from '@renderer/ui/fields';
import { useTabCommands } from '@renderer/workspace/commands';
import { exportRatings, RatingsFormat } from '@shared/contract/search';
import { IconChevronDown, IconFileExport, IconFileImport } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { useWorkbench } from '../workbench';
import { ImportForm } from './import-dialog';

const FORMATS: Record<RatingsFormat, { label: string; suggested: string }> = {
  csv: { label: 'as CSV', suggested: 'ratings.csv' },
  trec: { label: 'as TREC qrels and topics', suggested: 'ratings.qrels' },
  quepid: { label: 'for Quepid', suggested: 'quepid-ratings.csv' },
};

export function useImportRatings(): () => Promise<void> {
  const { source, library, change } = useWorkbench();
  return async () => {
    const path = await pickPath({ mode: 'open', title: 'Import ratings: CSV, TREC qrels or Quepid' });
    if (!path) return;
    await openDialog({ title: 'Import ratings', size: 640 }, (close) => (
      <ImportForm
        source={source}
        path={path}
        known={library.rated}
        onImport={(rated, replace) => change({ kind: 'import', rated, replace }).then(() => close())}
        onCancel={close}
      />
    ));
  };
}

export function RatingsMenu(): ReactNode {
  const { tab, source, library } = useWorkbench();
  const importRatings = useImportRatings();
  async function save(format: RatingsFormat): Promise<void> {
    const { label, suggested } = FORMATS[format];
    const path = await pickPath({ mode: 'save', title: `Export ratings ${label}`, suggested });
    if (path) notify(`Saved ${(await call(exportRatings, { source, path, format })).join(' and ')}.`);
  }
  const commands = [
    { id: 'search.importRatings', label: 'Import ratings…', icon: IconFileImport, disabled: false, run: importRatings },
    ...RatingsFormat.options.map((format) => ({
      id: `search.exportRatings.${format}`,
      label: `Export ratings ${FORMATS[format].label}…`,
      icon: IconFileExport,
      disabled: library.rated.length === 0,
      run: () => save(format),
    })),
  ];
  useTabCommands(
    tab,
    commands.map(({ label, ...command }) => ({
      ...command,
      title: `Search: ${label.replace(/^./, (first) => first.toLowerCase())}`,
    })),
  );
  return (
    <Menu position="bottom-end">
      <Menu.Target>
        <Button variant="default" flex="none" rightSection={<IconChevronDown size={14} />}>
          Ratings
        </Button>
      </Menu.Target>
      <Menu.Dropdown>
        {commands.map(({ id, label, icon: Icon, disabled, run }) => (
          <Menu.Item key={id} leftSection={<Icon size={14} />} disabled={disabled} onClick={() => attempt(run)}>
            {label}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}
