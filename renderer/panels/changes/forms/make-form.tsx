import { Button, Checkbox, Code, Group, Stack, Text, TextInput } from '@mantine/core';
import { useRoute } from '@renderer/host';
import type { CloseDialog } from '@renderer/ui/dialogs';
import { EmptyState, ErrorAlert, Loading } from '@renderer/ui/layout';
import { type DatabaseChoice, DatabasePicker } from '@renderer/workspace/databases';
import { describeGuess, guessFromName, migrationFromName } from '@shared/codegen/migrations/from-name';
import { SESSIONS_NAME, sessionsMigration } from '@shared/codegen/migrations/sessions-preset';
import { loadSchema } from '@shared/contract/catalog';
import { IconFileCode } from '@tabler/icons-react';
import { type ReactNode, useMemo, useState } from 'react';
import { tryTo } from '../try-to';
import { MigrationForm } from './migration-form';
import type { SaveRequest } from './save-request';
import { useDestination } from './use-destination';

const EXAMPLES = [
  'create_users_table',
  'add_name_in_users_table',
  'modify_name_in_users_table',
  'delete_name_in_users_table',
];

type MakeFormProps = Pick<SaveRequest, 'dir' | 'target'> & { close: CloseDialog<boolean> };

export function MakeForm({ dir, target, close }: MakeFormProps): ReactNode {
  const destination = useDestination(dir, target !== undefined);
  const { settings } = destination;
  const [name, setName] = useState('');
  const [sessions, setSessions] = useState<{ matchIp: boolean }>();
  const [fromDatabase, setFromDatabase] = useState(false);
  const [{ connectionId, database }, setChoice] = useState<DatabaseChoice>(target ?? {});

  const guess = guessFromName(name);
  const reads = fromDatabase && !sessions && guess !== undefined;
  const source =
    reads && connectionId && database ? ({ kind: 'database', connectionId, database } as const) : undefined;
  const loaded = useRoute(loadSchema, source ? { source } : null, { followsSchema: true });
  const schema = source && loaded.data?.schema;
  const presetOrName = sessions ?? name.trim();
  const made = useMemo(() => {
    if (typeof presetOrName !== 'string') return tryTo(() => sessionsMigration(settings, presetOrName.matchIp));
    return !presetOrName || (reads && !schema)
      ? undefined
      : tryTo(() => migrationFromName(presetOrName, settings, schema));
  }, [presetOrName, settings, reads, schema]);

  function chooseSessions(checked: boolean): void {
    setSessions(checked ? { matchIp: false } : undefined);
    if (name === (checked ? '' : SESSIONS_NAME)) setName(checked ? SESSIONS_NAME : '');
  }

  function placeholder(): ReactNode {
    const error = made?.error ?? loaded.error;
    if (error) return <ErrorAlert error={error} m="sm" />;
    if (source) return <Loading label={`Reading ${source.database}…`} />;
    if (reads) return <EmptyState title="Choose the database that holds the table" />;
    return (
      <EmptyState icon={IconFileCode} title="Type a name, or start from one of these">
        <Stack gap={0} mt="xs">
          {EXAMPLES.map((example) => (
            <Button key={example} variant="subtle" ff="monospace" fw={400} onClick={() => setName(example)}>
              {example}
            </Button>
          ))}
        </Stack>
        Any other name gives empty methods to fill in.
      </EmptyState>
    );
  }

  const lead = sessions ? (
    <Checkbox
      label={
        <>
          The application sets <Code>matchIP</Code>, so the address is part of the key
        </>
      }
      checked={sessions.matchIp}
      onChange={({ target }) => setSessions({ matchIp: target.checked })}
    />
  ) : (
    <>
      {name.trim() && <Text fw={600}>{describeGuess(guess)}</Text>}
      <Checkbox
        label="Take the real definition from a database"
        checked={fromDatabase}
        onChange={({ target }) => setFromDatabase(target.checked)}
      />
      {fromDatabase && (
        <Group grow>
          <DatabasePicker labelled value={{ connectionId, database }} onChange={setChoice} />
        </Group>
      )}
    </>
  );
  const exact = sessions !== undefined || (reads && guess.action !== 'modify');
  return (
    <MigrationForm
      content={made?.value}
      placeholder={placeholder()}
      name={name}
      lead={lead}
      noRehearsal={exact ? undefined : 'This is a starting point for you to edit.'}
      destination={destination}
      close={close}
      nameField={
        <TextInput
          label="Name"
          flex={2}
          placeholder={EXAMPLES[1]}
          spellCheck={false}
          data-autofocus
          value={name}
          onChange={({ target }) => setName(target.value)}
        />
      }
      options={
        <Checkbox
          label="CodeIgniter’s sessions table"
          checked={sessions !== undefined}
          onChange={({ target }) => chooseSessions(target.checked)}
        />
      }
    />
  );
}
