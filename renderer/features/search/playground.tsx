import { SegmentedControl, Tabs } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { call, queryClient } from '@renderer/host';
import { Split, Toolbar } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { type TabProps, useTabState } from '@renderer/workspace/tabs';
import {
  changeLibrary,
  type Library,
  type LibraryChange,
  readLibrary,
  type SearchSource,
  type SourceInfo,
} from '@shared/contract/search';
import { openingParams } from '@shared/search/plan/defaults';
import {
  IconAdjustmentsHorizontal,
  IconColumns3,
  IconFilter,
  IconListNumbers,
  IconTargetArrow,
} from '@tabler/icons-react';
import { type ReactNode, useCallback, useEffect, useMemo, useState } from 'react';
import { z } from 'zod';
import { ExportButton } from './library/export-dialog';
import { LibraryMenus } from './library/library-menus';
import { LiveSearch } from './live-search';
import classes from './playground.module.css';
import { FilterForm } from './query/filter-form';
import { QueryBar } from './query/query-bar';
import { QueryNotes } from './query/query-notes';
import { SideBySide } from './rankers/side-by-side';
import { ResultsPane } from './results/results-pane';
import { SourceBar } from './source/source-bar';
import { TuningView } from './tuning/tuning-view';
import { WeightsPanel } from './weights/weights-panel';
import { useWorkbench, WorkbenchContext } from './workbench';

const REMEMBER_AFTER_MS = 1000;
const View = z.enum(['results', 'rankers', 'tuning']);
const VIEWS = [
  { value: 'results', label: 'Results' },
  { value: 'rankers', label: 'Side by side' },
  { value: 'tuning', label: 'Tuning' },
];

function Controls(): ReactNode {
  const { tab } = useWorkbench();
  const [panel, setPanel] = useTabState(tab, 'panel', z.enum(['weights', 'filters']), 'weights');
  useTabCommands(tab, [
    {
      id: 'search.weights',
      title: 'Search: show the weights',
      icon: IconAdjustmentsHorizontal,
      run: () => setPanel('weights'),
    },
    { id: 'search.filters', title: 'Search: show the filters', icon: IconFilter, run: () => setPanel('filters') },
  ]);
  return (
    <Tabs
      className={classes.panel}
      value={panel}
      onChange={(value) => setPanel(value === 'filters' ? value : 'weights')}
      keepMounted={false}
    >
      <Tabs.List grow>
        <Tabs.Tab value="weights" leftSection={<IconAdjustmentsHorizontal size={14} />}>
          Weights
        </Tabs.Tab>
        <Tabs.Tab value="filters" leftSection={<IconFilter size={14} />}>
          Filters
        </Tabs.Tab>
      </Tabs.List>
      <Tabs.Panel className={classes.panelBody} value="weights">
        <WeightsPanel />
      </Tabs.Panel>
      <Tabs.Panel className={classes.panelBody} value="filters">
        <FilterForm />
      </Tabs.Panel>
    </Tabs>
  );
}

interface PlaygroundProps extends TabProps {
  source: SearchSource;
  info: SourceInfo;
  library: Library;
  onEditSource?(): void;
}

export function Playground({
  tab,
  active,
  source,
  info: { schema, notes },
  library,
  onEditSource,
}: PlaygroundProps): ReactNode {
  const [first] = useState(() => library.last ?? { query: '', params: openingParams(schema, source) });
  const live = useMemo(() => new LiveSearch(tab.id, source, schema, first), [tab.id, source, schema, first]);
  const [view, setView] = useTabState(tab, 'view', View, 'results');
  const change = useCallback(
    async (made: LibraryChange) => {
      queryClient.setQueryData([readLibrary.name, { source }], await call(changeLibrary, { source, change: made }));
    },
    [source],
  );

  useEffect(() => live.start(), [live]);
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    return live.store.subscribe(({ effective, refusal }, before) => {
      if (refusal || effective === before.effective) return;
      clearTimeout(timer);
      timer = setTimeout(
        () => attempt(() => change({ kind: 'remember', search: effective, inHistory: false })),
        REMEMBER_AFTER_MS,
      );
    });
  }, [live, change]);
  useTabCommands(tab, [
    { id: 'search.results', title: 'Search: show the results', icon: IconListNumbers, run: () => setView('results') },
    {
      id: 'search.rankers',
      title: 'Search: show the rankers side by side',
      icon: IconColumns3,
      run: () => setView('rankers'),
    },
    {
      id: 'search.tuning',
      title: 'Search: compare and suggest weights',
      icon: IconTargetArrow,
      run: () => setView('tuning'),
    },
  ]);

  function addToHistory(): void {
    const { effective: search, refusal } = live.state;
    if (!refusal && search.query.trim() !== '')
      void attempt(() => change({ kind: 'remember', search, inHistory: true }));
  }
  function submit(): void {
    if (view === 'tuning') setView('results');
    if (live.state.error) live.runAgain();
    addToHistory();
  }

  return (
    <WorkbenchContext value={{ tab, source, schema, library, change, live }}>
      <div className={classes.playground}>
        <Toolbar
          end={
            <>
              <SegmentedControl
                aria-label="View"
                value={view}
                onChange={(value) => setView(View.parse(value))}
                data={VIEWS}
              />
              <LibraryMenus />
              <ExportButton />
            </>
          }
        >
          <SourceBar active={active} onEdit={onEditSource} />
        </Toolbar>
        <div className={classes.hero}>
          <QueryBar onSubmit={submit} onLeave={addToHistory} />
          <QueryNotes notes={notes} />
        </div>
        <Split
          name="search"
          firstSize={288}
          first={<Controls />}
          second={
            {
              results: <ResultsPane />,
              rankers: <SideBySide />,
              tuning: <TuningView onShowResults={() => setView('results')} />,
            }[view]
          }
        />
      </div>
    </WorkbenchContext>
  );
}
