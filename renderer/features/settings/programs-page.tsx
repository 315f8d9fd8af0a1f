import { Button, Group, Radio, Stack, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { invalidate, useRoute, useTask } from '@renderer/host';
import { pickPath } from '@renderer/ui/fields';
import { ErrorAlert } from '@renderer/ui/layout';
import { chooseProgram, listPrograms, type ProgramKind } from '@shared/contract/programs';
import type { ReactNode } from 'react';

const AUTOMATIC = 'automatic';

interface ProgramProps {
  kind: ProgramKind;
  label: string;
  description: string;
  /** The title of the file dialog, and of its button. */
  another: string;
}

function Program({ kind, label, description, another }: ProgramProps): ReactNode {
  const { data, error, refetch } = useRoute(listPrograms, { kind });
  const choosing = useTask(chooseProgram);
  async function choose(path: string | null): Promise<void> {
    if ((await choosing.run({ kind, path })).ok) await invalidate(listPrograms);
  }
  async function browse(): Promise<void> {
    const path = await pickPath({ mode: 'open', title: another, suggested: data?.chosen ?? undefined });
    if (path) await choose(path);
  }
  const isLost = data?.chosen && !data.installed.some(({ path }) => path === data.chosen);
  return (
    <Stack gap="xs">
      <Radio.Group
        {...{ label, description }}
        value={data ? (data.chosen ?? AUTOMATIC) : null}
        onChange={(value) => choose(value === AUTOMATIC ? null : value)}
      >
        {data ? (
          <Stack gap="xs" mt="xs">
            <Radio
              value={AUTOMATIC}
              label="The first that is found"
              description={data.automatic ?? 'None was found.'}
            />
            {data.installed.map(({ path, version }) => (
              <Radio key={path} value={path} label={version} description={path} />
            ))}
            {isLost && <Radio value={data.chosen ?? ''} label={data.chosen} error="It is gone, or does not run." />}
          </Stack>
        ) : (
          !error && <Text c="dimmed">Looking…</Text>
        )}
      </Radio.Group>
      <Group>
        <Button variant="default" onClick={() => attempt(browse)}>
          {another}…
        </Button>
      </Group>
      <ErrorAlert error={error} onRetry={refetch} />
      <ErrorAlert error={choosing.error} />
    </Stack>
  );
}

export function ProgramsPage(): ReactNode {
  return (
    <Stack maw={560} gap="xl">
      <Program
        kind="server"
        label="The sandbox's server"
        description="It is used from the sandbox's next start. Each series keeps its own databases."
        another="Choose another server"
      />
      <Program kind="php" label="PHP" description="It runs a project's own runner." another="Choose another PHP" />
    </Stack>
  );
}
