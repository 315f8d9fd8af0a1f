import { Badge, Box, Button, Checkbox, ColorSwatch, Group, Stack, Text } from '@mantine/core';
import { notify } from '@renderer/base/notify';
import { call } from '@renderer/host';
import { type CloseDialog, DialogForm } from '@renderer/ui/dialogs';
import { pickPath } from '@renderer/ui/fields';
import { ErrorAlert } from '@renderer/ui/layout';
import { countOf } from '@shared/base/format';
import type { ProfileSettings } from '@shared/connections/profile';
import { describeAddress } from '@shared/connections/url';
import {
  bringConnections,
  type ConnectionSource,
  type FoundConnection,
  findConnections,
  type ImportReport,
  importProfiles,
} from '@shared/contract/connections';
import { type ReactNode, useState } from 'react';

const MOST_NAMED = 5;

const canTick = ({ settings, savedAs }: FoundConnection): boolean => settings !== null && savedAs === undefined;

function tickedAtFirst(sources: readonly ConnectionSource[]): FoundConnection[] {
  return sources.flatMap(({ connections }) => connections).filter((found) => canTick(found) && !found.repeats);
}

function announce({ added, skipped, unsavedPasswords }: ImportReport): void {
  const named = (names: string[]): string =>
    names.length > MOST_NAMED ? countOf(names.length, 'connection') : names.join(', ');
  const sentences = [
    added.length > 0 && `Added ${named(added)}.`,
    skipped.length > 0 && `Already here: ${named(skipped)}.`,
    unsavedPasswords > 0 && 'There is no keyring to keep passwords in, so later connections will ask for them.',
  ];
  notify(sentences.filter(Boolean).join(' '), added.length > 0 ? 'success' : 'info');
}

function describeRoute(settings: ProfileSettings): string {
  const { database, ssh, tls, group } = settings;
  const parts = [
    describeAddress(settings) + (database && ` / ${database}`),
    ssh && `SSH through ${ssh.host}`,
    tls.mode !== 'preferred' && `TLS ${tls.mode}`,
    group && `in ${group}`,
  ];
  return parts.filter(Boolean).join(' · ');
}

interface TickProps {
  ticked: ReadonlySet<FoundConnection>;
  tick(connections: readonly FoundConnection[], on: boolean): void;
}

function Row({ found, ticked, tick }: TickProps & { found: FoundConnection }): ReactNode {
  const { name, settings, savedAs, repeats } = found;
  const notes = savedAs
    ? [`Already here as ${savedAs}.`]
    : [...(repeats ? [`The same as ${repeats}.`] : []), ...found.notes];
  return (
    <Group gap="xs" align="start" wrap="nowrap" pl="lg">
      <Checkbox
        mt={2}
        aria-label={name}
        disabled={!canTick(found)}
        checked={ticked.has(found)}
        onChange={({ target }) => tick([found], target.checked)}
      />
      <Box miw={0} style={{ overflowWrap: 'anywhere' }}>
        <Group gap={6}>
          <Text fw={500}>{name}</Text>
          {settings?.colour && <ColorSwatch size={10} color={`var(--mantine-color-${settings.colour}-6)`} />}
          {settings?.production && <Badge variant="default">Production</Badge>}
          {settings?.readOnly && <Badge variant="default">Read-only</Badge>}
          {settings && (
            <Text size="xs" c="dimmed">
              {describeRoute(settings)}
            </Text>
          )}
        </Group>
        {notes.length > 0 && <Text size="xs">{notes.join(' ')}</Text>}
      </Box>
    </Group>
  );
}

function Source({ source, ...ticks }: TickProps & { source: ConnectionSource }): ReactNode {
  const { tool, path, problem, connections } = source;
  const free = connections.filter(canTick);
  const count = free.filter((found) => ticks.ticked.has(found)).length;
  return (
    <Stack gap={6} role="group" aria-label={tool}>
      <Group gap="xs" wrap="nowrap">
        <Checkbox
          aria-label={`All from ${tool}`}
          disabled={free.length === 0}
          checked={count > 0 && count === free.length}
          indeterminate={count > 0 && count < free.length}
          onChange={() => ticks.tick(free, count < free.length)}
        />
        <Text fw={600} flex="none">
          {tool}
        </Text>
        <Text size="xs" c="dimmed" truncate title={path}>
          {path}
        </Text>
      </Group>
      {connections.length === 0 && (
        <Text size="xs" pl="lg">
          {problem ?? 'This file holds no connections.'}
        </Text>
      )}
      {connections.map((found, index) => (
        <Row key={index} found={found} {...ticks} />
      ))}
    </Stack>
  );
}

/** Closes with whether anything was added. */
export function ImportDialog({ usual, close }: { usual: ConnectionSource[]; close: CloseDialog<boolean> }): ReactNode {
  const [sources, setSources] = useState(usual);
  const [ticked, setTicked] = useState(() => new Set(tickedAtFirst(usual)));
  const [error, setError] = useState<unknown>();
  const chosen = sources.flatMap(({ connections }) => connections).filter((found) => ticked.has(found));

  function tick(connections: readonly FoundConnection[], on: boolean): void {
    setTicked(new Set(on ? [...ticked, ...connections] : [...ticked].filter((found) => !connections.includes(found))));
  }

  function finish(report: ImportReport): void {
    announce(report);
    close(report.added.length > 0);
  }

  async function chooseFile(): Promise<void> {
    setError(undefined);
    const path = await pickPath({ mode: 'open', title: 'Choose a file of connections', suggested: '~/.my.cnf' });
    if (!path) return;
    const found = await call(findConnections, { path });
    if (found.length === 0) return finish(await call(importProfiles, { path }));
    setSources(found);
    setTicked(new Set(tickedAtFirst(found)));
  }

  return (
    <DialogForm
      submitLabel={chosen.length > 0 ? `Import ${countOf(chosen.length, 'connection')}` : 'Import'}
      disabled={chosen.length === 0}
      focus={chosen.length > 0 ? 'submit' : undefined}
      onSubmit={async () =>
        finish(await call(bringConnections, { connections: chosen.flatMap(({ settings }) => settings ?? []) }))
      }
      onCancel={close}
      extra={
        <Button
          variant="default"
          data-autofocus={chosen.length === 0 || undefined}
          onClick={() => chooseFile().catch(setError)}
        >
          Choose a file…
        </Button>
      }
    >
      <Text c="dimmed">
        {sources.length > 0
          ? 'Passwords are not brought over. Tablesmith asks for each when you first connect.'
          : 'No connections of DBeaver, MySQL Workbench, HeidiSQL or Sequel Ace were found in their usual places. You can choose a file of theirs, a .my.cnf, or a file exported from Tablesmith.'}
      </Text>
      {sources.length > 0 && (
        <Stack
          gap="md"
          mah="55vh"
          p={4}
          tabIndex={0}
          role="group"
          aria-label="Connections found"
          style={{ overflowY: 'auto' }}
        >
          {sources.map((source) => (
            <Source key={source.path} source={source} ticked={ticked} tick={tick} />
          ))}
        </Stack>
      )}
      <ErrorAlert error={error} />
    </DialogForm>
  );
}
