import { Tooltip, UnstyledButton, useComputedColorScheme } from '@mantine/core';
import type { Icon } from '@renderer/base/icon';
import { KeyHint } from '@renderer/base/shortcuts';
import { runCommand } from '@renderer/workspace/commands';
import { launchers } from '@renderer/workspace/tabs';
import { IconCommand, IconMoon, IconSettings, IconSun } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import classes from './frame.module.css';
import logo from './logo.svg';

interface RailButtonProps {
  label: string;
  icon?: Icon;
  commandId: string;
  shortcut?: string;
}

function RailButton({ label, icon: Icon = IconCommand, commandId, shortcut }: RailButtonProps): ReactNode {
  return (
    <Tooltip label={<KeyHint label={label} shortcut={shortcut} />} position="right" openDelay={0}>
      <UnstyledButton className={classes.railButton} aria-label={label} onClick={() => runCommand(commandId)}>
        <Icon size={20} stroke={1.5} />
      </UnstyledButton>
    </Tooltip>
  );
}

function Logo(): ReactNode {
  return <img src={logo} width={26} height={26} alt="" />;
}

export function Rail(): ReactNode {
  const other = useComputedColorScheme() === 'dark' ? 'light' : 'dark';
  return (
    <nav className={classes.rail} aria-label="Tools">
      <RailButton label="Welcome page" icon={Logo} commandId="welcome.open" />
      {launchers().map(({ id, icon, shortcut, launcher }) => (
        <RailButton key={id} label={launcher.label} icon={icon} commandId={id} shortcut={shortcut} />
      ))}
      <span className={classes.spacer} />
      <RailButton
        label={`Use the ${other} theme`}
        icon={other === 'dark' ? IconMoon : IconSun}
        commandId={`theme.${other}`}
      />
      <RailButton label="Settings" icon={IconSettings} commandId="settings.open" shortcut="mod+," />
      <RailButton label="Command palette" commandId="palette.open" shortcut="mod+K" />
    </nav>
  );
}
