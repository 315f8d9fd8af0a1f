import { Alert, Button, NativeSelect, Slider, Tabs, Text } from '@mantine/core';
import { call, useRoute, useTask } from '@renderer/host';
import { OutcomeView, problemWith } from '@renderer/panels/routine';
import { ErrorAlert, IconButton, Loading, Split, Toolbar } from '@renderer/ui/layout';
import { keyed, useTabCommands } from '@renderer/workspace/commands';
import { useConnection } from '@renderer/workspace/databases';
import { type TabProps, useTabState } from '@renderer/workspace/tabs';
import { formatCount } from '@shared/base/format';
import { describeProgram, ProgramRef, recordRun, stopRun } from '@shared/contract/debugger';
import { describeRoutine } from '@shared/contract/routines';
import { breakpointKey } from '@shared/debugger/stepping';
import { IconBug } from '@tabler/icons-react';
import { type ReactNode, useMemo, useRef, useState } from 'react';
import { z } from 'zod';
import { CallForm, type Inputs, Limits } from './call-form';
import { SourceView } from './source-view';
import { StatePane } from './state-pane';
import { runNotes, StepNotice } from './step-notice';
import { usePlayer } from './use-player';

const Breakpoints = z.array(z.string());
const SCROLLS = { overflow: 'auto', flex: 1, minHeight: 0 };

export default function DebuggerTab({ tab }: TabProps): ReactNode {
  const ref = ProgramRef.parse({ connectionId: tab.connectionId, database: tab.database, ...tab.params });
  const { kind } = ref;
  const described = useRoute(describeProgram, ref, { followsSchema: true });
  const routine = useRoute(describeRoutine, kind === 'trigger' ? null : { ...ref, kind }, { followsSchema: true });
  const offersRealRows = useConnection(ref.connectionId)?.readOnly !== true && kind !== 'trigger';
  const [typed, setInputs] = useState<Inputs>({ values: new Map(), before: '', after: '' });
  const [chosen, setLimits] = useTabState(tab, 'limits', Limits, () => Limits.parse({}));
  const [stored, setStored] = useTabState(tab, 'breakpoints', Breakpoints, []);
  const [side, setSide] = useState<string | null>('call');
  const breakpoints = useMemo(() => new Set(stored), [stored]);
  const task = useTask(recordRun);
  const runId = useRef('');
  const player = usePlayer(task.result, breakpoints);
  const { run, recording } = player;

  const inputs = { ...typed, statement: typed.statement ?? described.data?.statement };
  const limits = offersRealRows ? chosen : { ...chosen, rows: 'copy' as const };
  const parameters = kind === 'trigger' ? undefined : (routine.data?.parameters ?? []);
  const given = parameters?.filter(({ direction }) => direction !== 'OUT') ?? [];
  const valueFor = (name: string): string | null => inputs.values.get(name) ?? null;
  const isLoaded = described.data && (kind === 'trigger' || routine.data);
  const ready = isLoaded && !task.running && given.every((one) => !problemWith(one, valueFor(one.name)));

  async function start(): Promise<void> {
    if (!ready) return;
    runId.current = crypto.randomUUID();
    const values = given.map(({ name }) => ({ name, value: valueFor(name) }));
    const { ok } = await task.run({ ...ref, ...limits, ...inputs, values, runId: runId.current });
    if (ok) setSide('state');
  }
  const stop = (): unknown => call(stopRun, { runId: runId.current });
  const toggle = (key: string): void =>
    setStored((keys) => (keys.includes(key) ? keys.filter((other) => other !== key) : [...keys, key]));
  const shown = recording?.steps[player.shown];
  useTabCommands(tab, [
    { ...keyed('debugger.start'), icon: IconBug, disabled: !ready, run: start },
    { ...keyed('debugger.stop'), disabled: !task.running, run: stop },
    ...player.moves,
    {
      ...keyed('debugger.breakpoint'),
      disabled: !shown,
      run: () => shown && toggle(breakpointKey(shown.program, shown.point.line)),
    },
    { id: 'debugger.clear', title: 'Clear all breakpoints', disabled: stored.length === 0, run: () => setStored([]) },
  ]);

  const programs = run?.trace.programs ?? [];
  const index = player.browsed ?? shown?.point.program ?? programs.findIndex(({ name }) => name === ref.name);
  const program = programs[index] ?? described.data;
  const lines = useMemo(
    () => new Set(run?.trace.points.flatMap((at) => (at.program === index ? at.line : [])) ?? described.data?.lines),
    [run, index, described.data],
  );
  const count = recording?.steps.length ?? 0;
  const isAtEnd = player.at >= count;

  const source = (
    <>
      <ErrorAlert m="sm" error={described.error ?? routine.error} onRetry={described.refetch} />
      {!program && !described.error && <Loading label="Reading…" />}
      {program && (
        <SourceView
          {...{ program, lines, breakpoints }}
          current={!isAtEnd && shown?.point.program === index ? shown.point : undefined}
          raised={shown?.raised !== undefined}
          onToggle={toggle}
        />
      )}
      {recording && <StepNotice recording={recording} step={player.at} onGoTo={player.goTo} />}
    </>
  );
  const panes = (
    <Tabs value={count > 0 ? side : 'call'} onChange={setSide} display="contents">
      <Tabs.List>
        <Tabs.Tab value="call">Call</Tabs.Tab>
        <Tabs.Tab value="state" disabled={count === 0}>
          Variables
        </Tabs.Tab>
      </Tabs.List>
      <Tabs.Panel value="call" style={SCROLLS}>
        <CallForm
          {...{ parameters, offersRealRows, inputs, limits }}
          onInputs={setInputs}
          onLimits={setLimits}
          onEnter={start}
        />
      </Tabs.Panel>
      <Tabs.Panel value="state" style={SCROLLS}>
        {recording && (
          <StatePane
            recording={recording}
            step={player.step}
            shown={player.shown}
            onShow={(caller) => player.show({ caller })}
            onGoTo={player.goTo}
          />
        )}
      </Tabs.Panel>
    </Tabs>
  );

  function outcome(): ReactNode {
    if (task.error) return <ErrorAlert m="sm" error={task.error} />;
    if (!run || !recording) return null;
    const notes = [...runNotes(run, recording), ...run.outcome.notes];
    return <OutcomeView tab={tab} outcome={{ ...run.outcome, notes }} stopped={run.stopped !== undefined} beside />;
  }

  function progress(): string {
    if (task.running) return task.progress ?? 'Starting…';
    if (!recording) return task.cancelled ? 'Cancelled.' : 'Click a line number to set a breakpoint.';
    return isAtEnd ? 'End of the recording' : `Step ${formatCount(player.at + 1)} of ${formatCount(count)}`;
  }

  const chooser = programs.length > 1 && (
    <NativeSelect
      aria-label="Program to show"
      maw={180}
      data={programs.map(({ name }, at) => ({ value: String(at), label: name }))}
      value={String(index)}
      onChange={({ target }) => player.show({ browsed: Number(target.value) })}
    />
  );
  return (
    <>
      <Toolbar end={chooser}>
        <Button leftSection={<IconBug size={14} />} disabled={!ready} onClick={start}>
          {run ? 'Start again' : 'Start'}
        </Button>
        <Button variant="default" disabled={!task.running} onClick={stop}>
          Stop
        </Button>
        {player.moves.map(({ id, title, icon, shortcut, disabled, run: onClick }) => (
          <IconButton key={id} label={title} {...{ icon, shortcut, disabled, onClick }} />
        ))}
        {count > 0 && (
          <Slider
            w={140}
            mx="xs"
            size="sm"
            label={null}
            thumbLabel="Step"
            max={count}
            value={player.at}
            onChange={player.goTo}
          />
        )}
        <Text c="dimmed" truncate aria-live="polite">
          {progress()}
        </Text>
      </Toolbar>
      {run?.unlike && (
        <Alert color="yellow" radius={0} py={6} px="sm" flex="none" role="note">
          {run.unlike}
        </Alert>
      )}
      <Split
        name="debugger"
        stacked
        secondSize="32%"
        first={<Split name="debugger-side" secondSize={350} first={source} second={panes} />}
        second={outcome()}
      />
    </>
  );
}
