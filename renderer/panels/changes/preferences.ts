import { usePreference } from '@renderer/host';
import { useScratchServerChoices } from '@renderer/workspace/databases';
import { MigrationFormat } from '@shared/codegen/migrations/settings';
import { z } from 'zod';

const Text = z.string();

export function usePreferredFormat(): [MigrationFormat, (format: MigrationFormat) => void] {
  return usePreference('migrationFormat', MigrationFormat, 'ci4');
}

export function useLastFolder(): [string, (dir: string) => void] {
  return usePreference('migrationFolder', Text, '');
}

/** The server that the user named for scratch databases. Without one, it is chosen for each database. */
export function useScratchServer(): [string | undefined, (connectionId: string) => void] {
  const [stored, store] = usePreference('scratchServer', Text, '');
  return [useScratchServerChoices().find(({ value }) => value === stored)?.value || undefined, store];
}
