import { Anchor, Button, Group, Kbd, Text, Title, UnstyledButton } from '@mantine/core';
import { shortcutLabel } from '@renderer/base/shortcuts';
import { keyFor, runCommand } from '@renderer/workspace/commands';
import { SandboxButton } from '@renderer/workspace/databases';
import { launchers } from '@renderer/workspace/tabs';
import { IconArrowRight, IconPlugConnected, IconRoute, IconTableOptions } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import logo from './logo.svg';
import classes from './welcome.module.css';

function CommandLink({ id, children }: { id: string; children: string }): ReactNode {
  return (
    <Anchor component="button" inherit underline="always" onClick={() => runCommand(id)}>
      {children}
    </Anchor>
  );
}

export function Welcome(): ReactNode {
  return (
    <div className={classes.page}>
      <div className={classes.content}>
        <Group gap="md" wrap="nowrap">
          <img src={logo} width={52} height={52} alt="" />
          <div>
            <Title order={1}>Tablesmith</Title>
            <Text c="dimmed" size="lg">
              Design a schema change, and get a reversible migration that is proven to work.
            </Text>
          </div>
        </Group>
        <div>
          <Group gap="sm">
            <Button
              size="sm"
              leftSection={<IconPlugConnected size={16} />}
              onClick={() => runCommand('connections.add')}
            >
              Connect to a server
            </Button>
            <Button
              size="sm"
              variant="default"
              leftSection={<IconRoute size={16} />}
              onClick={() => runCommand('manual.walkthrough')}
            >
              Take the walk-through
            </Button>
            <Button
              size="sm"
              variant="default"
              leftSection={<IconTableOptions size={16} />}
              onClick={() => runCommand('designer.sample')}
            >
              Design with the sample
            </Button>
            <SandboxButton size="sm" />
          </Group>
          <Text c="dimmed" size="xs" mt="sm">
            The sample is a small blog and shop, and needs no server. The sandbox is a private server on this machine
            with the sample loaded. <CommandLink id="connections.import">Import connections</CommandLink> from DBeaver,
            MySQL Workbench, HeidiSQL or Sequel Ace.
          </Text>
        </div>
        <div className={classes.cards}>
          {launchers().map(({ id, icon: Icon = IconArrowRight, launcher }) => (
            <UnstyledButton key={id} className={classes.card} onClick={() => runCommand(id)}>
              <Icon size={20} stroke={1.5} className={classes.cardIcon} />
              <span>
                <span className={classes.cardTitle}>{launcher.label}</span>
                <span className={classes.cardText}>{launcher.description}</span>
              </span>
            </UnstyledButton>
          ))}
        </div>
        <Text c="dimmed" size="xs">
          <Kbd size="xs">{shortcutLabel(keyFor({ id: 'palette.open', shortcut: 'mod+K' }) ?? 'mod+shift+P')}</Kbd> finds
          any command. Right-click anything in the explorer for what you can do with it, or{' '}
          <CommandLink id="manual.open">open the manual</CommandLink>.
        </Text>
      </div>
    </div>
  );
}
