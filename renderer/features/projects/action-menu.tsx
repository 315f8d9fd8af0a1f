import { ActionIcon, Menu } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import type { TabCommand } from '@renderer/workspace/tabs';
import { IconDots } from '@tabler/icons-react';
import type { ReactNode } from 'react';

export function ActionMenu({ label, actions }: { label: string; actions: TabCommand[] }): ReactNode {
  return (
    <Menu position="bottom-end">
      <Menu.Target>
        <ActionIcon aria-label={label} title={label}>
          <IconDots size={17} />
        </ActionIcon>
      </Menu.Target>
      <Menu.Dropdown>
        {actions.map(({ id, title, disabled, run }) => (
          <Menu.Item key={id} disabled={disabled} onClick={() => attempt(run)}>
            {title}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}
