import { Badge, Divider, Tooltip } from '@mantine/core';
import { notify } from '@renderer/base/notify';
import { openContextMenu } from '@renderer/ui/dialogs';
import { IconButton } from '@renderer/ui/layout';
import { CommandIcons } from '@renderer/workspace/commands';
import { IconArrowsDiff, IconChartBar, IconDownload, IconLayoutSidebarRight, IconLock } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { ColumnChooser } from './column-chooser';
import type { RowAction } from './row-actions';
import type { ColumnLayout } from './use-column-layout';

interface RowsToolsProps {
  refusal?: string;
  /** Adding and deleting rows; empty when they cannot be edited. */
  editing: RowAction[];
  comparing: RowAction[];
  layout: ColumnLayout;
  formShown: boolean;
  onToggleForm(): void;
  charted: boolean;
  onToggleChart(): void;
  onExport?(): void;
}

/** The buttons at the end of the bar below the grid. */
export function RowsTools({
  refusal,
  editing,
  comparing,
  layout,
  formShown,
  onToggleForm,
  charted,
  onToggleChart,
  onExport,
}: RowsToolsProps): ReactNode {
  const buttons = editing.flatMap(({ id, title, icon, shortcut, disabled, run }) =>
    icon ? [{ id, title, icon, shortcut, disabled, run }] : [],
  );
  return (
    <>
      {refusal && (
        <Tooltip label={refusal} multiline maw={360} events={{ hover: true, focus: true, touch: true }}>
          <Badge
            component="button"
            color="gray"
            mr={4}
            leftSection={<IconLock size={11} />}
            onClick={() => notify(refusal, 'info')}
          >
            Read-only
          </Badge>
        </Tooltip>
      )}
      {buttons.length > 0 && <CommandIcons commands={buttons} />}
      {buttons.length > 0 && <Divider orientation="vertical" m={4} />}
      <ColumnChooser layout={layout} />
      <IconButton
        label="Compare results"
        icon={IconArrowsDiff}
        onClick={({ currentTarget }) => {
          const { left, top } = currentTarget.getBoundingClientRect();
          openContextMenu({ clientX: left, clientY: top }, comparing);
        }}
      />
      <IconButton
        label="Chart or pivot table"
        icon={IconChartBar}
        aria-pressed={charted}
        variant={charted ? 'light' : 'subtle'}
        onClick={onToggleChart}
      />
      <IconButton
        label="Record form"
        icon={IconLayoutSidebarRight}
        shortcut="F4"
        aria-pressed={formShown}
        variant={formShown ? 'light' : 'subtle'}
        onClick={onToggleForm}
      />
      {onExport && <IconButton label="Export…" icon={IconDownload} onClick={onExport} />}
    </>
  );
}
