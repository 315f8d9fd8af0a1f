import { ActionIcon, type ActionIconProps, Group, Text, Tooltip } from '@mantine/core';
import type { Icon } from '@renderer/base/icon';
import { KeyHint } from '@renderer/base/shortcuts';
import type { ComponentPropsWithRef, ReactNode } from 'react';
import classes from './layout.module.css';

/** The row of controls at the top of a tab or a pane. What is in `end` goes to the right. */
export function Toolbar({ children, end }: { children?: ReactNode; end?: ReactNode }): ReactNode {
  return (
    <div className={classes.toolbar}>
      {children}
      {end && <div className={classes.toolbarEnd}>{end}</div>}
    </div>
  );
}

type IconButtonProps = ActionIconProps &
  Omit<ComponentPropsWithRef<'button'>, 'style' | 'color'> & { label: string; icon: Icon; shortcut?: string };

export function IconButton({ label, icon: Icon, shortcut, ...rest }: IconButtonProps): ReactNode {
  return (
    <Tooltip label={<KeyHint label={label} shortcut={shortcut} />}>
      <ActionIcon aria-label={label} className={classes.iconButton} {...rest}>
        <Icon size={16} stroke={1.7} />
      </ActionIcon>
    </Tooltip>
  );
}

/** A field with its label beside it. */
export function ToolbarField({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <Group gap={6} mr="xs" component="label">
      <Text size="xs">{label}</Text>
      {children}
    </Group>
  );
}
