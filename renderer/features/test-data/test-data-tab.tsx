import { Alert, Box, Button, NumberInput, Progress, Text } from '@mantine/core';
import { attempt, notify } from '@renderer/base/notify';
import { call, useTask } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { pickPath, TableChecklist } from '@renderer/ui/fields';
import { EmptyState, ErrorAlert, IconButton, Split, Toolbar, ToolbarField } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { NoTables, type TabSchema, WithTabSchema } from '@renderer/workspace/databases';
import { type Tab, type TabProps, useTabState } from '@renderer/workspace/tabs';
import { countOf } from '@shared/base/format';
import {
  type ColumnSetting,
  fillTables,
  MOST_TEST_ROWS,
  previewFill,
  readFillSettings,
  saveFillSettings,
} from '@shared/contract/testdata';
import { fillableTables } from '@shared/relations/fillable';
import {
  IconAdjustmentsHorizontal,
  IconCircleCheck,
  IconDeviceFloppy,
  IconDice5,
  IconFolderOpen,
} from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { ColumnSettings } from './column-settings';
import { fromFile, Settings, tablesToFill, toFile } from './settings';

const WHOLE = { allowDecimal: false, allowNegative: false, hideControls: true, clampBehavior: 'strict' } as const;

export default function TestDataTab({ tab }: TabProps): ReactNode {
  return <WithTabSchema tab={tab}>{(loaded) => <TestData tab={tab} loaded={loaded} />}</WithTabSchema>;
}

function TestData({ tab, loaded: { schema, source } }: { tab: Tab; loaded: TabSchema }): ReactNode {
  const { connectionId = '', database = '', params } = tab;
  const names = schema.tables.map(({ name }) => name);
  const fillable = fillableTables(schema);
  const ticked = typeof params.table === 'string' ? [params.table] : fillable;
  const [editing, setEditing] = useState<string>();
  const [settings, setSettings] = useTabState(tab, 'settings', Settings, { seed: 1, rows: 50, ticked, counts: [] });
  const preview = useTask(previewFill);
  const fill = useTask(fillTables);
  const counts = new Map(settings.counts);
  const columns = new Map(settings.columns);
  const tables = tablesToFill(settings, names);
  const request = { connectionId, database, seed: settings.seed, tables };
  const total = tables.reduce((sum, { rows }) => sum + rows, 0);
  const busy = [preview, fill].find(({ running }) => running);

  function change(changes: Partial<Settings>): void {
    if (fill.running) return;
    setSettings({ ...settings, ...changes });
    preview.reset();
    fill.reset();
  }

  function changeColumns(table: string, own: ColumnSetting[]): void {
    const others = [...columns].filter(([other]) => other !== table);
    change({ columns: own.length > 0 ? [...others, [table, own]] : others });
  }

  async function saveSettings(): Promise<void> {
    const suggested = 'test-data.json';
    const path = await pickPath({ mode: 'save', title: 'Save the settings', extensions: ['json'], suggested });
    if (!path) return;
    await call(saveFillSettings, { path, settings: toFile(settings, names, fillable) });
    notify(`Saved ${path}`);
  }

  async function openSettings(): Promise<void> {
    const path = await pickPath({ mode: 'open', title: 'Open settings', extensions: ['json'] });
    if (!path) return;
    const file = await call(readFillSettings, { path });
    const unknown = file.tables.map(({ name }) => name).filter((name) => !names.includes(name));
    if (unknown.length > 0) notify(`${database} lacks ${unknown.join(', ')}, whose settings are not used.`);
    change(fromFile(file, settings, fillable));
  }

  const files = [
    { id: 'testData.openSettings', title: 'Open settings…', icon: IconFolderOpen, run: openSettings },
    { id: 'testData.saveSettings', title: 'Save settings…', icon: IconDeviceFloppy, run: saveSettings },
  ];
  const show = {
    id: 'testData.preview',
    title: 'Preview',
    shortcut: 'mod+Enter',
    disabled: total === 0 || busy !== undefined,
    run() {
      fill.reset();
      setEditing(undefined);
      return preview.run(request);
    },
  };
  const insert = {
    id: 'testData.fill',
    title: `Insert ${countOf(total, 'row')}`,
    disabled: !preview.result || busy !== undefined,
    async run() {
      setEditing(undefined);
      if ((await fill.run(request)).ok) preview.reset();
    },
  };
  const stop = { id: 'testData.cancel', title: 'Cancel the test data', disabled: !busy, run: () => busy?.cancel() };
  useTabCommands(tab, [show, insert, stop, ...files]);

  if (names.length === 0) return <NoTables source={source} icon={IconDice5} />;

  function outcome(): ReactNode {
    if (busy) {
      const { stage = 'making', done = 0 } = busy.progress ?? {};
      const cancel = (
        <Button variant="default" onClick={busy.cancel}>
          Cancel
        </Button>
      );
      return (
        <EmptyState title={stage === 'making' ? 'Making and checking rows…' : 'Inserting…'} actions={cancel}>
          <Progress w={280} aria-label="Progress" value={(100 * done) / total} />
        </EmptyState>
      );
    }
    const edited = schema.tables.find(({ name }) => name === editing);
    if (edited) {
      return (
        <>
          <Toolbar>
            <Text fw={600}>Columns of {edited.name}</Text>
          </Toolbar>
          <Box flex={1} mih={0} style={{ overflow: 'auto' }}>
            <ColumnSettings
              table={edited}
              settings={columns.get(edited.name) ?? []}
              onChange={(own) => changeColumns(edited.name, own)}
            />
          </Box>
        </>
      );
    }
    if (fill.result) {
      return (
        <EmptyState icon={IconCircleCheck} title={`Inserted ${countOf(fill.result.rows, 'row')}`}>
          {fill.result.notes?.join(' ')} Open a table from the explorer to see them.
        </EmptyState>
      );
    }
    if (!preview.result) {
      return (
        <EmptyState icon={IconDice5} title="Choose the tables to fill, then preview">
          Values follow the names and types of the columns, unless you set them with the button beside a table. The same
          seed on the same data gives the same rows, and rows that are there already stay.
        </EmptyState>
      );
    }
    return (
      <>
        {preview.result.warnings.length > 0 && (
          <Alert color="yellow" radius={0} flex="none" role="status">
            {preview.result.warnings.join(' ')}
          </Alert>
        )}
        <CodeView fill code={preview.result.sql} />
      </>
    );
  }

  const numberField = (label: string, value: number, max: number, onChange: (value: number) => void): ReactNode => (
    <ToolbarField label={label}>
      <NumberInput {...WHOLE} w={80} max={max} value={value} onChange={(typed) => onChange(Number(typed))} />
    </ToolbarField>
  );
  const ownCount = (name: string): ReactNode => (
    <NumberInput
      {...WHOLE}
      w={60}
      max={MOST_TEST_ROWS}
      aria-label={`Rows for ${name}`}
      placeholder={String(settings.rows)}
      value={counts.get(name) ?? ''}
      onChange={(typed) => {
        const others = settings.counts.filter(([other]) => other !== name);
        change({ counts: typed === '' ? others : [...others, [name, Number(typed)]] });
      }}
    />
  );
  const extra = (name: string): ReactNode => (
    <>
      {ownCount(name)}
      <IconButton
        label={`Set the columns of ${name}`}
        icon={IconAdjustmentsHorizontal}
        aria-pressed={name === editing}
        color={name === editing || columns.has(name) ? 'indigo' : 'gray'}
        variant={name === editing ? 'filled' : columns.has(name) ? 'light' : 'subtle'}
        onClick={() => setEditing(name === editing ? undefined : name)}
      />
    </>
  );
  return (
    <>
      <Toolbar
        end={[show, insert].map(({ id, title, disabled, run }) => (
          <Button
            key={id}
            variant={id === show.id && preview.result ? 'default' : 'filled'}
            disabled={disabled}
            onClick={run}
          >
            {title}
          </Button>
        ))}
      >
        {numberField('Rows per table', settings.rows, MOST_TEST_ROWS, (rows) => change({ rows }))}
        {numberField('Seed', settings.seed, 2 ** 31 - 1, (seed) => change({ seed }))}
        {files.map(({ id, title, icon, run }) => (
          <IconButton key={id} label={title} icon={icon} onClick={() => attempt(run)} />
        ))}
      </Toolbar>
      <Split
        name="test-data"
        firstSize={280}
        first={
          <TableChecklist
            tables={names}
            ticked={settings.ticked}
            onChange={(now) => change({ ticked: now })}
            extra={extra}
          />
        }
        second={
          <>
            <ErrorAlert error={fill.error ?? preview.error} m="sm" />
            {outcome()}
          </>
        }
      />
    </>
  );
}
