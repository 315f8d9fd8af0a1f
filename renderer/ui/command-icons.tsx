import type { ReactNode } from 'react';
import type { Icon, TabCommand } from '../app/feature';
import { attempt } from './notify';
import { IconButton } from './toolbar';

export type IconCommand = TabCommand & { icon: Icon };

/** A toolbar button for each of a tab's commands. */
export function CommandIcons({ commands }: { commands: readonly IconCommand[] }): ReactNode {
  return commands.map(({ id, title, run, ...rest }) => (
    <IconButton key={id} label={title} onClick={() => attempt(run)} {...rest} />
  ));
}
