import { usePreference } from '@renderer/host';
import { useConnections } from '@renderer/workspace/databases';
import { MigrationFormat } from '@shared/codegen/migrations/settings';
import { z } from 'zod';

const Text = z.string();

export function usePreferredFormat(): [MigrationFormat, (format: MigrationFormat) => void] {
  return usePreference('migrationFormat', MigrationFormat, 'ci4');
}

export function useLastFolder(): [string, (dir: string) => void] {
  return usePreference('migrationFolder', Text, '');
}

/** The connection that the user allowed for scratch databases. Without one, the sandbox is used. */
export function useScratchServer(): [string | undefined, (connectionId: string) => void] {
  const [stored, store] = usePreference('scratchServer', Text, '');
  return [useConnections().find(({ id }) => id === stored)?.id, store];
}
