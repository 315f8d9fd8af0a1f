import { Menu } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { call } from '@renderer/host';
import { pickPath } from '@renderer/ui/fields';
import { IconButton } from '@renderer/ui/layout';
import { activateTab, openTab, type TabCommand, useWorkspace } from '@renderer/workspace/tabs';
import type { DatabaseRef } from '@shared/contract/catalog';
import { linkProject, type ProjectLink } from '@shared/contract/project-links';
import { IconLink, IconLinkOff } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { reloadLinks } from './use-standing';

export async function setProjectLink(target: DatabaseRef, dir: string | null): Promise<void> {
  await call(linkProject, { target, dir });
  await reloadLinks();
}

export function showProject({ dir, name }: Pick<ProjectLink, 'dir' | 'name'>, target: DatabaseRef): void {
  const open = useWorkspace
    .getState()
    .tabs.find(
      (tab) =>
        tab.kind === 'project' &&
        tab.params.dir === dir &&
        tab.connectionId === target.connectionId &&
        tab.database === target.database,
    );
  if (open) activateTab(open.id);
  else openTab({ kind: 'project', title: name, key: dir, params: { dir }, ...target });
}

export function linkCommands(target: DatabaseRef, link: ProjectLink | null | undefined): TabCommand[] {
  async function choose(): Promise<void> {
    const dir = await pickPath({ mode: 'folder', title: `Choose the project of ${target.database}` });
    if (dir) await setProjectLink(target, dir);
  }
  if (!link) return [{ id: 'link.choose', title: 'Link a project…', run: choose }];
  return [
    { id: 'link.show', title: 'Open the linked project', run: () => showProject(link, target) },
    { id: 'link.choose', title: 'Link another project…', run: choose },
    { id: 'link.remove', title: 'Remove the link to the project', run: () => setProjectLink(target, null) },
  ];
}

/** Shows which project a database belongs to, and lets the user change that. */
export function ProjectLinkMenu({
  target,
  link,
}: {
  target: DatabaseRef;
  link: ProjectLink | null | undefined;
}): ReactNode {
  return (
    <Menu position="bottom-end">
      <Menu.Target>
        <IconButton label={link ? `Project: ${link.name}` : 'No project'} icon={link ? IconLink : IconLinkOff} />
      </Menu.Target>
      <Menu.Dropdown>
        <Menu.Label>{link ? link.folder : `${target.database} is not linked to a project.`}</Menu.Label>
        {linkCommands(target, link).map(({ id, title, run }) => (
          <Menu.Item key={id} onClick={() => attempt(run)}>
            {title}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}
