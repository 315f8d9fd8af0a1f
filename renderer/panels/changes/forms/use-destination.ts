import { useDebouncedValue } from '@mantine/hooks';
import { useRoute } from '@renderer/host';
import type { MigrationSettings } from '@shared/codegen/migrations/settings';
import { type Destination, inspectDestination } from '@shared/contract/migrations';
import { useMemo, useState } from 'react';
import { useLastFolder, usePreferredFormat } from '../preferences';

export interface DestinationState {
  /** As typed. */
  dir: string;
  setDir(dir: string): void;
  /** What is there, once it has been read. */
  found?: Destination;
  error: unknown;
  /** `found` is about the folder that is typed. */
  ready: boolean;
  settings: MigrationSettings;
  change(settings: Partial<MigrationSettings>): void;
  reload(): unknown;
  remember(): void;
}

/**
 * The folder, and the settings: the user's own choices over what the folder's project says. A change that is
 * `forDatabase` starts from that database's project alone, never from the last folder.
 */
export function useDestination(startDir: string | undefined, forDatabase = false): DestinationState {
  const [lastDir, setLastDir] = useLastFolder();
  const [format, setFormat] = usePreferredFormat();
  const [dir, setDir] = useState(startDir ?? (forDatabase ? '' : lastDir));
  const [settledDir] = useDebouncedValue(dir.trim(), 200);
  const query = useRoute(inspectDestination, settledDir ? { dir: settledDir } : null, { keepPrevious: true });
  const found = settledDir ? query.data : undefined;

  // Choices made for one project say nothing about another.
  const owner = found?.settings ? found.dir : '';
  const [choices, setChoices] = useState<Record<string, Partial<MigrationSettings>>>({});
  const [detected, chosen] = [found?.settings, choices[owner]];
  const settings = useMemo(() => ({ format, ...detected, ...chosen }), [format, detected, chosen]);

  return {
    dir,
    setDir,
    found,
    error: query.error,
    ready: found !== undefined && settledDir === dir.trim() && !query.isPlaceholderData,
    settings,
    change: (changed) => setChoices({ ...choices, [owner]: { ...chosen, ...changed } }),
    reload: query.refetch,
    remember() {
      if (!forDatabase) setLastDir(dir.trim());
      setFormat(settings.format);
    },
  };
}
