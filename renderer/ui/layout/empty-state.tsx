import { Group, Loader, Text } from '@mantine/core';
import type { Icon } from '@renderer/base/icon';
import type { ReactNode } from 'react';
import classes from './layout.module.css';

interface EmptyStateProps {
  icon?: Icon;
  title: string;
  /** What to do next. */
  children?: ReactNode;
  /** Buttons. */
  actions?: ReactNode;
}

export function EmptyState({ icon: Icon, title, children, actions }: EmptyStateProps): ReactNode {
  return (
    <div className={classes.empty}>
      {Icon && <Icon size={32} stroke={1.2} className={classes.emptyIcon} />}
      <Text fw={600}>{title}</Text>
      {children && (
        <Text component="div" c="dimmed" maw={440}>
          {children}
        </Text>
      )}
      {actions && (
        <Group gap="xs" mt="xs" justify="center">
          {actions}
        </Group>
      )}
    </div>
  );
}

export function Loading({ label = 'Loading…' }: { label?: string }): ReactNode {
  return (
    <div className={`${classes.empty} ${classes.loading}`} role="status">
      <Loader />
      <Text c="dimmed">{label}</Text>
    </div>
  );
}
