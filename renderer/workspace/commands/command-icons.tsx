import type { Icon } from '@renderer/base/icon';
import { attempt } from '@renderer/base/notify';
import { IconButton } from '@renderer/ui/layout';
import type { ReactNode } from 'react';
import type { TabCommand } from '../tabs';

export type IconCommand = TabCommand & { icon: Icon };

/** A toolbar button for each of a tab's commands. */
export function CommandIcons({ commands }: { commands: readonly IconCommand[] }): ReactNode {
  return commands.map(({ id, title, run, ...rest }) => (
    <IconButton key={id} label={title} onClick={() => attempt(run)} {...rest} />
  ));
}
