import { Button, Group, Select, Text } from '@mantine/core';
import { renameSubject } from '@renderer/panels/changes';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import type { Difference, Rename } from '@shared/schema/model';
import { type ReactNode, useState } from 'react';

/** Every dropped table or column, paired with each new one that could be it. */
function possibleRenames(differences: readonly Difference[]): Rename[][] {
  const candidates = differences.filter(
    ({ object, part }) => object.kind === 'table' && (!part || part.kind === 'column'),
  );
  const added = candidates.filter(({ action }) => action === 'add');
  return candidates
    .filter(({ action }) => action === 'drop')
    .map(({ object, part }) =>
      added.flatMap((other): Rename[] => {
        if (!part) return other.part ? [] : [{ kind: 'table', from: object.name, to: other.object.name }];
        if (!other.part || other.object.name !== object.name) return [];
        return [{ kind: 'column', table: object.name, from: part.name, to: other.part.name }];
      }),
    )
    .filter((pairs) => pairs.length > 0);
}

function RenameForm({ choices, close }: { choices: Rename[][]; close: CloseDialog<Rename> }): ReactNode {
  const [from, setFrom] = useState('0');
  const [to, setTo] = useState('0');
  const pairs = choices[Number(from)] ?? [];
  return (
    <DialogForm submitLabel="Treat as renamed" onSubmit={() => close(pairs[Number(to)])} onCancel={close}>
      <Text>A rename keeps the data that dropping one and adding the other would lose.</Text>
      <Select
        label="Dropped"
        searchable
        limit={200}
        data-autofocus
        data={choices.flatMap(([first], at) => (first ? [{ value: String(at), label: renameSubject(first) }] : []))}
        value={from}
        onChange={(value) => {
          setFrom(value ?? '0');
          setTo('0');
        }}
      />
      <Select
        label="Is now"
        searchable
        limit={200}
        data={pairs.map((pair, at) => ({ value: String(at), label: pair.to }))}
        value={to}
        onChange={(value) => setTo(value ?? '0')}
      />
    </DialogForm>
  );
}

export function askForRename(differences: readonly Difference[]): Promise<Rename | undefined> {
  const choices = possibleRenames(differences);
  return openDialog<Rename>({ title: 'Mark a rename', size: 460 }, (close) =>
    choices.length > 0 ? (
      <RenameForm choices={choices} close={close} />
    ) : (
      <Group justify="space-between" wrap="nowrap">
        <Text>No dropped table or column has a new one beside it.</Text>
        <Button onClick={() => close()}>Done</Button>
      </Group>
    ),
  );
}
