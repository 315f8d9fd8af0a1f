import { Anchor, Badge, NativeSelect, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { setProjectLink, useProjectLink } from '@renderer/panels/changes';
import { PROJECT_KINDS } from '@shared/projects/model';
import type { ReactNode } from 'react';
import { z } from 'zod';
import type { ProjectContext } from './project-context';
import classes from './projects.module.css';
import { isSameDatabase } from './settings-dialog';

/** What commands apply to. Empty means all namespaces, or no particular group. */
export const Scope = z.object({ set: z.string(), group: z.string() });
export type Scope = z.infer<typeof Scope>;

interface FactsProps {
  context: ProjectContext;
  groups: string[];
  scope: Scope;
  onScope(scope: Scope): void;
  /** Absent once a database is chosen, or where the config names none. */
  onUseConfigured?(): void;
}

export function ProjectFacts({
  context: { project, target },
  groups,
  scope,
  onScope,
  onUseConfigured,
}: FactsProps): ReactNode {
  const {
    kind,
    dir,
    prefix,
    collation,
    charset,
    strict,
    sets,
    settings,
    databases: [configured],
  } = project;
  const facts = [
    prefix && `prefix ${prefix}`,
    collation || charset,
    strict === null ? '' : `strict mode ${strict ? 'on' : 'off'}`,
  ].filter(Boolean);
  const link = useProjectLink(target);
  const isLinked = link?.dir === dir;
  const word = kind === 'ci4' ? 'Namespace' : 'Folder';
  return (
    <div className={classes.facts}>
      <Badge color="gray" flex="none">
        {PROJECT_KINDS[kind]}
      </Badge>
      {isSameDatabase(settings.autoMigrate, target) && <Badge flex="none">Auto-migrate</Badge>}
      <Text c="dimmed" size="xs" flex={1} miw={0} truncate title={dir}>
        {[...facts, dir].join(' · ')}
      </Text>
      {target && link !== undefined && (
        <>
          <Text c="dimmed" size="xs" flex="none">
            {target.database} {link ? `is linked to ${isLinked ? 'this project' : link.name}` : 'has no project'}
          </Text>
          <Anchor
            component="button"
            size="xs"
            underline="always"
            flex="none"
            onClick={() => attempt(() => setProjectLink(target, isLinked ? null : dir))}
          >
            {isLinked ? 'Remove the link' : 'Link it to this one'}
          </Anchor>
        </>
      )}
      {onUseConfigured && (
        <Anchor component="button" size="xs" underline="always" onClick={onUseConfigured}>
          Connect to {configured?.database} at {configured?.address}, as in its config
        </Anchor>
      )}
      {sets.length > 1 && (
        <NativeSelect
          aria-label={word}
          data={[
            { value: '', label: `All ${word.toLowerCase()}s` },
            ...sets.map(({ name }) => ({ value: name, label: name })),
          ]}
          value={scope.set}
          onChange={(event) => onScope({ ...scope, set: event.target.value })}
        />
      )}
      {groups.length > 0 && (
        <NativeSelect
          aria-label="Database group"
          data={[
            { value: '', label: 'All groups' },
            ...groups.map((name) => ({ value: name, label: `Group ${name}` })),
          ]}
          value={scope.group}
          onChange={(event) => onScope({ ...scope, group: event.target.value })}
        />
      )}
    </div>
  );
}
