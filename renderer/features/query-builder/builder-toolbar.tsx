import { Button, Select } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { Choice } from '@renderer/ui/fields';
import { Toolbar } from '@renderer/ui/layout';
import { CommandIcons, type IconCommand, keyed, useTabCommands } from '@renderer/workspace/commands';
import type { TabSchema } from '@renderer/workspace/databases';
import { openTab, type Tab } from '@renderer/workspace/tabs';
import { AppError } from '@shared/base/error';
import { STATEMENT_KINDS, type StatementKind } from '@shared/query-builder/model';
import { parameterNames } from '@shared/sql/parameters';
import {
  IconArrowBackUp,
  IconArrowForwardUp,
  IconLayoutGrid,
  IconMaximize,
  IconPlayerPlay,
  IconStopwatch,
  IconTablePlus,
  IconTerminal2,
  IconZoomIn,
  IconZoomOut,
} from '@tabler/icons-react';
import { type ReactNode, type RefObject, useRef, useState } from 'react';
import type { CanvasHandle } from './canvas';
import { saveAsView, showCodeIgniterCode } from './dialogs';
import type { Level } from './level';
import { type Draft, Params } from './use-draft';

interface BuilderToolbarProps {
  tab: Tab;
  loaded: TabSchema;
  draft: Draft;
  level: Level;
  canvas: RefObject<CanvasHandle | null>;
  onRun(): void;
  onKind(kind: StatementKind): void;
  onLayOut(): void;
}

export function BuilderToolbar(props: BuilderToolbarProps): ReactNode {
  const { tab, loaded, draft, level, canvas, onRun, onKind, onLayOut } = props;
  const { query, sql, unread, problem } = draft;
  const picker = useRef<HTMLInputElement>(null);
  const [search, setSearch] = useState('');
  const frozen = unread !== undefined;
  const disabled = sql.trim() === '';
  const whenFinished = (action: () => unknown) => (): unknown => {
    if (problem) throw new AppError('unfinished-statement', 'The statement is not finished.', { hint: problem });
    return action();
  };

  const run = { ...keyed('builder.run'), disabled, run: whenFinished(onRun) };
  const view = {
    id: 'builder.view',
    title: 'Save as a view…',
    disabled: disabled || (!frozen && query.kind !== 'SELECT'),
    run: whenFinished(async () => {
      const [parameter] = parameterNames(sql, level.scope.catalog.mode);
      if (parameter !== undefined) {
        throw new AppError('parameter-in-view', `A view cannot have a parameter such as :${parameter}.`, {
          hint: 'Write a value in its place, or leave the condition to the queries that read the view.',
        });
      }
      if (await saveAsView(loaded, sql, Params.parse(tab.params).view)) draft.markKept();
    }),
  };
  const php = {
    id: 'builder.php',
    title: 'CodeIgniter code…',
    disabled: disabled || frozen,
    run: whenFinished(() => showCodeIgniterCode(query, level.scope.catalog.mode)),
  };
  const { connectionId, database } = tab;
  const tools: IconCommand[] = [
    { id: 'builder.undo', title: 'Undo', icon: IconArrowBackUp, disabled: !draft.undo, run: () => draft.undo?.() },
    { id: 'builder.redo', title: 'Redo', icon: IconArrowForwardUp, disabled: !draft.redo, run: () => draft.redo?.() },
    { id: 'builder.zoomOut', title: 'Zoom out', icon: IconZoomOut, run: () => canvas.current?.zoomBy(0.8) },
    { id: 'builder.zoomIn', title: 'Zoom in', icon: IconZoomIn, run: () => canvas.current?.zoomBy(1.25) },
    { id: 'builder.fit', title: 'Fit to the window', icon: IconMaximize, run: () => canvas.current?.fit() },
    { id: 'builder.layOut', title: 'Lay out again', icon: IconLayoutGrid, run: onLayOut },
    {
      id: 'builder.editor',
      title: 'Open in a query tab',
      icon: IconTerminal2,
      disabled,
      run: () => openTab({ kind: 'query', title: 'Built query', connectionId, database, params: { sql } }),
    },
    {
      id: 'builder.profile',
      title: 'Profile the statement',
      icon: IconStopwatch,
      disabled,
      run: whenFinished(() =>
        openTab({
          kind: 'profiler',
          title: `Profile of ${tab.title}`,
          key: tab.id,
          connectionId,
          database,
          params: { sql },
        }),
      ),
    },
  ];
  useTabCommands(tab, [run, { ...keyed('builder.add'), run: () => picker.current?.focus() }, view, php, ...tools]);

  const wanted = search.toLowerCase();
  const names = [...loaded.schema.tables, ...loaded.schema.views]
    .map(({ name }) => name)
    .filter((name) => name.toLowerCase().includes(wanted))
    .sort((a, b) => Number(b.toLowerCase() === wanted) - Number(a.toLowerCase() === wanted));
  return (
    <Toolbar
      end={[php, view].map((command) => (
        <Button key={command.id} variant="default" disabled={command.disabled} onClick={() => attempt(command.run)}>
          {command.title}
        </Button>
      ))}
    >
      <Button leftSection={<IconPlayerPlay size={14} />} disabled={disabled} onClick={() => attempt(run.run)}>
        Run
      </Button>
      <Choice
        aria-label="Kind of statement"
        options={STATEMENT_KINDS}
        disabled={frozen}
        value={query.kind}
        onChange={(kind) => onKind(kind as StatementKind)}
      />
      <Select
        ref={picker}
        aria-label="Add a table"
        placeholder="Add a table"
        w={190}
        searchable
        selectFirstOptionOnChange
        disabled={frozen}
        nothingFoundMessage="No table or view has that name"
        leftSection={<IconTablePlus size={14} />}
        data={names}
        limit={100}
        searchValue={search}
        onSearchChange={setSearch}
        value={null}
        onOptionSubmit={(name) => {
          level.add({ kind: 'table', name });
          setSearch('');
        }}
      />
      <CommandIcons commands={tools} />
    </Toolbar>
  );
}
