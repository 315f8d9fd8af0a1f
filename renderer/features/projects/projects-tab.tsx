import { Button, Group, Stack, Text, Title, UnstyledButton } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { call, useRoute } from '@renderer/host';
import { EmptyState, ErrorAlert, IconButton, Loading } from '@renderer/ui/layout';
import { forgetProject, listProjects } from '@shared/contract/projects';
import { IconFolderOpen, IconTimelineEvent, IconX } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { chooseProject, openProjectTab, openSample } from './open-project';
import classes from './projects.module.css';

export function ProjectsTab(): ReactNode {
  const recent = useRoute(listProjects, {});
  const [openingSample, setOpeningSample] = useState(false);

  async function trySample(): Promise<void> {
    setOpeningSample(true);
    await attempt(openSample);
    setOpeningSample(false);
  }

  const actions = (
    <>
      <Button leftSection={<IconFolderOpen size={15} />} onClick={() => attempt(chooseProject)}>
        Open a folder…
      </Button>
      <Button variant="default" loading={openingSample} onClick={trySample}>
        Open the sample project
      </Button>
    </>
  );

  if (recent.error) return <ErrorAlert m="md" error={recent.error} onRetry={recent.refetch} />;
  if (!recent.data) return <Loading />;
  if (recent.data.length === 0) {
    return (
      <EmptyState icon={IconTimelineEvent} title="Run a project's migrations, without PHP" actions={actions}>
        Choose the root of a CodeIgniter 3 or 4, Sprint, Bonfire, Refinery, FUEL or ExpressionEngine project, or a
        folder of migration files.
      </EmptyState>
    );
  }
  return (
    <div className={classes.scroller}>
      <Stack maw={720} mx="auto" p="xl" gap="xs">
        <Group gap="xs" mb="xs">
          <Title order={2} flex={1}>
            Projects
          </Title>
          {actions}
        </Group>
        {recent.data.map(({ dir, name }) => (
          <Group key={dir} className={classes.recent} gap={0} wrap="nowrap">
            <UnstyledButton flex={1} miw={0} p="sm" onClick={() => attempt(() => openProjectTab(dir))}>
              <Text fw={600}>{name}</Text>
              <Text c="dimmed" size="xs" truncate>
                {dir}
              </Text>
            </UnstyledButton>
            <IconButton
              label={`Forget ${name}`}
              icon={IconX}
              mr="xs"
              onClick={() => attempt(() => call(forgetProject, { dir }).then(() => recent.refetch()))}
            />
          </Group>
        ))}
      </Stack>
    </div>
  );
}
