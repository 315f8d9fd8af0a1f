import { Button, Checkbox, Popover, ScrollArea, Stack } from '@mantine/core';
import { IconButton } from '@renderer/ui/layout';
import { IconColumns3 } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import type { ColumnLayout } from './use-column-layout';

function ColumnList({ layout: { choices, shown, change } }: { layout: ColumnLayout }): ReactNode {
  return (
    <ScrollArea.Autosize mah="50vh">
      <Stack gap={6} p={4} role="group" aria-label="Columns">
        {choices.map(({ label, hidden }, at) => (
          <Checkbox
            key={label}
            label={label}
            checked={!hidden}
            disabled={!hidden && shown.length === 1}
            onChange={() => change((place) => place === at && { hidden: !hidden })}
          />
        ))}
      </Stack>
    </ScrollArea.Autosize>
  );
}

/** A tick for each column. While any is hidden, the button says so. */
export function ColumnChooser({ layout }: { layout: ColumnLayout }): ReactNode {
  const [opened, setOpened] = useState(false);
  const hidden = layout.choices.length - layout.shown.length;
  const toggle = (): void => setOpened(!opened);
  return (
    <Popover opened={opened} onChange={setOpened} position="top-end" shadow="md" trapFocus returnFocus>
      <Popover.Target>
        {hidden > 0 ? (
          <Button size="compact-xs" variant="light" leftSection={<IconColumns3 size={14} />} onClick={toggle}>
            {hidden} hidden
          </Button>
        ) : (
          <IconButton label="Choose columns" icon={IconColumns3} onClick={toggle} />
        )}
      </Popover.Target>
      <Popover.Dropdown p="xs">
        <ColumnList layout={layout} />
      </Popover.Dropdown>
    </Popover>
  );
}
