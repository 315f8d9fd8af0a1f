import { Checkbox } from '@mantine/core';
import { useRoute, useTask } from '@renderer/host';
import { ErrorAlert } from '@renderer/ui/layout';
import { tablesAtRisk } from '@shared/backups/at-risk';
import type { Backup } from '@shared/backups/backup';
import { countOf, formatBytes } from '@shared/base/format';
import { type AtRisk, findAtRisk, makeSafetyCopies, type Threat } from '@shared/contract/backups';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { StepReport } from '@shared/projects/model';
import type { Change } from '@shared/schema/model';
import { type ReactNode, useEffect, useMemo, useRef, useState } from 'react';

/** From here on a copy takes long enough to be the user's decision. */
const LARGE_BYTES = 1024 ** 3;
const MOST_NAMED = 6;

export interface SafetyNet {
  /** The offer. Nothing where no table can lose anything. */
  view: ReactNode;
  /** Makes the copy if it is wanted. False means stop: the view says why, or the dialog has been closed. */
  passes(): Promise<boolean>;
  isShown(): boolean;
  copies: Backup[];
}

export function useTablesAtRisk(
  targets: readonly DatabaseRef[],
  steps: readonly StepReport[] | undefined,
  changes?: readonly Change[],
): Threat | null {
  const tables = useMemo(() => tablesAtRisk(steps ?? [], changes), [steps, changes]);
  if (tables.length === 0 || targets.length === 0) return null;
  const places = targets.map(({ connectionId, database }) => ({ connectionId, database, tables }));
  return { places: [...new Map(places.map((place) => [JSON.stringify(place), place])).values()] };
}

function describe({ places, bytes, notes }: AtRisk): string {
  const names = places.flatMap(({ database, tables }) =>
    tables.map((table) => (places.length > 1 ? `${database}.${table}` : table)),
  );
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  const what = `Dumps ${names.slice(0, MOST_NAMED).join(', ')}${more} (about ${formatBytes(bytes)}) to this machine, for a way back.`;
  return [what, ...notes].join(' ');
}

export function useSafetyNet(threat: Threat | null, before: NonNullable<Backup['before']>): SafetyNet {
  const risk = useRoute(findAtRisk, threat);
  const copying = useTask(makeSafetyCopies);
  const [chosen, choose] = useState<boolean>();
  const isWanted = (found: AtRisk | undefined): boolean => chosen ?? (found?.bytes ?? 0) < LARGE_BYTES;

  const isShown = useRef(true);
  useEffect(() => {
    isShown.current = true;
    return () => {
      isShown.current = false;
    };
  }, []);

  async function copyIfWanted(): Promise<boolean> {
    if (!threat || chosen === false) return true;
    const { data, error } = risk.isFetching || risk.error ? await risk.refetch({ cancelRefetch: false }) : risk;
    if (error || !data || !isShown.current) return false;
    // The box was still ticked when the user agreed, so going on without a copy needs a second look.
    if (!isWanted(data)) return !isWanted(risk.data);
    return data.places.length === 0 || (await copying.run({ places: data.places, before })).ok;
  }

  const { progress, running } = copying;
  const status = progress ? `${progress.step}: ${countOf(progress.done, progress.unit)}` : 'Starting the copy…';
  const offer = risk.data ? describe(risk.data) : !risk.error && 'Looking for the tables…';
  const view = threat && risk.data?.places.length !== 0 && (
    <>
      <Checkbox
        label="Keep a safety copy first"
        description={running ? status : offer}
        checked={isWanted(risk.data)}
        disabled={running}
        onChange={({ target }) => choose(target.checked)}
      />
      {chosen !== false && <ErrorAlert error={risk.error ?? copying.error} />}
    </>
  );
  const passes = async (): Promise<boolean> => (await copyIfWanted()) && isShown.current;
  return { view, passes, isShown: () => isShown.current, copies: copying.result ?? [] };
}
