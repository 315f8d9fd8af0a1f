import { Checkbox, Stack, Text } from '@mantine/core';
import type { Rename } from '@shared/schema/model';
import type { ReactNode } from 'react';
import classes from '../changes.module.css';

function renameKey(rename: Rename): string {
  return JSON.stringify([rename.kind === 'column' && rename.table, rename.from, rename.to]);
}

export function renameSubject(rename: Rename): string {
  return rename.kind === 'table' ? `table ${rename.from}` : `column ${rename.table}.${rename.from}`;
}

interface RenameOffersProps {
  accepted: readonly Rename[];
  likely: readonly Rename[];
  onChange(accepted: Rename[]): void;
}

/** Unless a rename is ticked, the old thing is dropped and the new one added. */
export function RenameOffers({ accepted, likely, onChange }: RenameOffersProps): ReactNode {
  if (accepted.length + likely.length === 0) return null;
  const all = [...accepted, ...likely].toSorted((a, b) => renameKey(a).localeCompare(renameKey(b)));
  return (
    <Stack className={classes.band} gap={4} data-offer={likely.length > 0 || undefined}>
      {likely.length > 0 && <Text fw={600}>Were these renamed? Tick them to keep their data.</Text>}
      {all.map((rename) => (
        <Checkbox
          key={renameKey(rename)}
          label={`The ${renameSubject(rename)} was renamed to ${rename.to}`}
          checked={accepted.includes(rename)}
          onChange={({ target }) =>
            onChange(target.checked ? [...accepted, rename] : accepted.filter((other) => other !== rename))
          }
        />
      ))}
    </Stack>
  );
}
