import { Alert, Button, NumberInput, Progress } from '@mantine/core';
import { useTask } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { TableChecklist } from '@renderer/ui/fields';
import { EmptyState, ErrorAlert, Split, Toolbar, ToolbarField } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { NoTables, type TabSchema, WithTabSchema } from '@renderer/workspace/databases';
import { type Tab, type TabProps, useTabState } from '@renderer/workspace/tabs';
import { countOf } from '@shared/base/format';
import { fillTables, MOST_TEST_ROWS, previewFill } from '@shared/contract/testdata';
import { withoutHistory } from '@shared/schema/model';
import { IconCircleCheck, IconDice5 } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { z } from 'zod';

const Settings = z.object({
  seed: z.number(),
  rows: z.number(),
  ticked: z.array(z.string()),
  /** The tables that have a count of their own. */
  counts: z.array(z.tuple([z.string(), z.number()])),
});
type Settings = z.infer<typeof Settings>;

const WHOLE = { allowDecimal: false, allowNegative: false, hideControls: true, clampBehavior: 'strict' } as const;

export default function TestDataTab({ tab }: TabProps): ReactNode {
  return <WithTabSchema tab={tab}>{(loaded) => <TestData tab={tab} loaded={loaded} />}</WithTabSchema>;
}

function TestData({ tab, loaded: { schema, source } }: { tab: Tab; loaded: TabSchema }): ReactNode {
  const { connectionId = '', database = '', params } = tab;
  const names = schema.tables.map(({ name }) => name);
  // A framework's record of its migrations is the one table that made-up rows would harm.
  const fillable = withoutHistory(schema).tables.map(({ name }) => name);
  const ticked =
    typeof params.table === 'string' ? [params.table] : fillable.filter((name) => !/migrations(_lock)?$/.test(name));
  const [settings, setSettings] = useTabState(tab, 'settings', Settings, { seed: 1, rows: 50, ticked, counts: [] });
  const preview = useTask(previewFill);
  const fill = useTask(fillTables);
  const counts = new Map(settings.counts);
  const tables = settings.ticked
    .map((name) => ({ name, rows: counts.get(name) ?? settings.rows }))
    .filter(({ name, rows }) => rows > 0 && names.includes(name));
  const request = { connectionId, database, seed: settings.seed, tables };
  const total = tables.reduce((sum, { rows }) => sum + rows, 0);
  const busy = [preview, fill].find(({ running }) => running);

  function change(changes: Partial<Settings>): void {
    if (fill.running) return;
    setSettings({ ...settings, ...changes });
    preview.reset();
    fill.reset();
  }

  const show = {
    id: 'testData.preview',
    title: 'Preview',
    shortcut: 'mod+Enter',
    disabled: total === 0 || busy !== undefined,
    run() {
      fill.reset();
      return preview.run(request);
    },
  };
  const insert = {
    id: 'testData.fill',
    title: `Insert ${countOf(total, 'row')}`,
    disabled: !preview.result || busy !== undefined,
    run: async () => (await fill.run(request)).ok && preview.reset(),
  };
  const stop = { id: 'testData.cancel', title: 'Cancel the test data', disabled: !busy, run: () => busy?.cancel() };
  useTabCommands(tab, [show, insert, stop]);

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
    if (fill.result) {
      return (
        <EmptyState icon={IconCircleCheck} title={`Inserted ${countOf(fill.result.rows, 'row')}`}>
          Open a table from the explorer to see them.
        </EmptyState>
      );
    }
    if (!preview.result) {
      return (
        <EmptyState icon={IconDice5} title="Choose the tables to fill, then preview">
          Values follow the names and types of the columns. The same seed on the same data gives the same rows, and rows
          that are there already stay.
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
      w={72}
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
      </Toolbar>
      <Split
        name="test-data"
        firstSize={280}
        first={
          <TableChecklist
            tables={names}
            ticked={settings.ticked}
            onChange={(now) => change({ ticked: now })}
            extra={ownCount}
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
