import { Menu, Text } from '@mantine/core';
import { IconButton } from '@renderer/ui/layout';
import { useConnections } from '@renderer/workspace/databases';
import { activateTab, type Tab, tabKind } from '@renderer/workspace/tabs';
import { IconChevronDown, IconFile } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import classes from './frame.module.css';

/** Every open tab, for when the strip cannot show them all. */
export function TabList({ tabs, activeId }: { tabs: Tab[]; activeId?: string }): ReactNode {
  const connections = useConnections();
  return (
    <Menu position="bottom-end">
      <Menu.Target>
        <IconButton m={3} label={`List all ${tabs.length} tabs`} icon={IconChevronDown} />
      </Menu.Target>
      <Menu.Dropdown className={classes.tabList}>
        {tabs.map(({ id, kind, title, connectionId, database, dirty }) => {
          const Icon = tabKind(kind)?.icon ?? IconFile;
          const connection = connections.find((each) => each.id === connectionId);
          return (
            <Menu.Item
              key={id}
              fw={id === activeId ? 600 : undefined}
              leftSection={<Icon size={15} stroke={1.6} />}
              rightSection={
                <Text size="xs" c="dimmed" ml="md" maw={260} truncate>
                  {[connection?.name, database].filter(Boolean).join(' › ')}
                </Text>
              }
              onClick={() => activateTab(id)}
            >
              {title}
              {dirty && ' •'}
            </Menu.Item>
          );
        })}
      </Menu.Dropdown>
    </Menu>
  );
}
