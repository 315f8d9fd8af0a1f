import { Button, Menu } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import type { TabCommand } from '@renderer/workspace/tabs';
import { IconChevronDown } from '@tabler/icons-react';
import type { ReactNode } from 'react';

export function ExportMenu({ commands }: { commands: readonly TabCommand[] }): ReactNode {
  return (
    <Menu position="bottom-end">
      <Menu.Target>
        <Button variant="default" rightSection={<IconChevronDown size={14} />}>
          Export
        </Button>
      </Menu.Target>
      <Menu.Dropdown>
        {commands.map(({ id, title, run }) => (
          <Menu.Item key={id} onClick={() => attempt(run)}>
            {title}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}
