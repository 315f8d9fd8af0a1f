import { Checkbox, NativeSelect, Text } from '@mantine/core';
import { call } from '@renderer/host';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { projectSeeders } from '@shared/contract/project-squash';
import type { RunCommand } from '@shared/projects/model';
import { type ReactNode, useState } from 'react';
import type { ProjectContext } from './project-context';

interface SeedChoice {
  seed: string;
  refresh: boolean;
}

function SeedForm({ seeders, close }: { seeders: string[]; close: CloseDialog<SeedChoice> }): ReactNode {
  const [seed, setSeed] = useState(seeders.find((name) => name === 'DatabaseSeeder') ?? seeders[0] ?? '');
  const [refresh, setRefresh] = useState(false);
  return (
    <DialogForm submitLabel="Preview…" disabled={!seed} onSubmit={() => close({ seed, refresh })} onCancel={close}>
      {seeders.length === 0 ? (
        <Text>The project has no seeders yet. Add one to the folder of seeds beside its migrations.</Text>
      ) : (
        <>
          <NativeSelect
            label="Seeder"
            data={seeders}
            value={seed}
            data-autofocus
            onChange={(event) => setSeed(event.target.value)}
          />
          <Checkbox
            label="Refresh first"
            description="Rolls back every migration and migrates again, which loses the rows that are there."
            checked={refresh}
            onChange={(event) => setRefresh(event.target.checked)}
          />
        </>
      )}
    </DialogForm>
  );
}

/** Asks for a seeder, and goes on to its preview. `within` is what a refresh would cover. */
export async function chooseSeeder({ project, start }: ProjectContext, within: Partial<RunCommand>): Promise<void> {
  const seeders = await call(projectSeeders, { dir: project.dir });
  const choice = await openDialog<SeedChoice>({ title: 'Run a seeder' }, (close) => (
    <SeedForm seeders={seeders} close={close} />
  ));
  if (!choice) return;
  if (choice.refresh) start('Refresh and seed', { ...within, action: 'refresh', seed: choice.seed });
  else start('Seed', { action: 'seed', seed: choice.seed });
}
