import { SegmentedControl, Tabs } from '@mantine/core';
import {
  changeLibrary,
  type Library,
  type LibraryChange,
  openSource,
  Params,
  readLibrary,
  SearchInput,
  type SearchSource,
  type SourceInfo,
} from '@shared/contract/search';
import { matrixKey, type Plan, planSearch } from '@shared/search/plan/plan';
import { formatTuning } from '@shared/search/plan/relevance';
import { findField, type SearchSchema } from '@shared/search/schema';
import { withTuning, withTypedTuning } from '@shared/search/syntax/edit';
import type { Search } from '@shared/search/syntax/query-text';
import { IconAdjustmentsHorizontal, IconFilter, IconListNumbers, IconTargetArrow } from '@tabler/icons-react';
import { type ReactNode, useCallback, useEffect, useMemo, useState } from 'react';
import { z } from 'zod';
import { useTabCommands } from '../../app/commands';
import type { TabProps } from '../../app/feature';
import { call, invalidate, queryClient } from '../../app/ipc';
import { useTabState } from '../../app/workspace';
import { attempt } from '../../ui/notify';
import { Split } from '../../ui/split';
import { Toolbar } from '../../ui/toolbar';
import { ExportButton } from './library/export-dialog';
import { LibraryMenus } from './library/library-menus';
import classes from './playground.module.css';
import { FilterForm } from './query/filter-form';
import { QueryBar } from './query/query-bar';
import { QueryNotes } from './query/query-notes';
import { ResultList } from './results/result-list';
import { SourceBar } from './source/source-bar';
import { TuningView } from './tuning/tuning-view';
import { useResults } from './use-results';
import { WeightsPanel } from './weights/weights-panel';
import { type Workbench, WorkbenchContext, weightableFields } from './workbench';

const PAGE = 20;
const FIRST_WEIGHTED = 4;
const REMEMBER_AFTER_MS = 1000;

function firstSearch(schema: SearchSchema): Search {
  const prose = weightableFields(schema).filter((name) => {
    const field = findField(schema, name)?.field;
    return field?.type === 'text' && field.searchable && !field.options && name !== 'url_title';
  });
  const weights = prose.slice(0, FIRST_WEIGHTED).map((name) => `${name}=${name === 'title' ? 5 : 1}`);
  return { query: '', params: { relevance: weights.join('+') } };
}

/** A search that is refused has no plan, and the controls then show an empty one. */
function tryPlan(schema: SearchSchema, search: Search): { plan: Plan; refusal?: unknown } {
  try {
    return { plan: planSearch(schema, search) };
  } catch (refusal) {
    return { plan: tryPlan(schema, { query: '', params: search.query === '' ? {} : search.params }).plan, refusal };
  }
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
  // A tab's mapping can be changed to another table, whose search is another one.
  const scope = source.kind === 'table' ? source.mapping.table : source.kind;
  const [typed, setSearch] = useTabState(
    tab,
    `search:${scope}`,
    SearchInput,
    () => library.last ?? firstSearch(schema),
  );
  const search = useMemo(() => withTypedTuning(typed), [typed]);
  const { plan, refusal } = useMemo(() => tryPlan(schema, search), [schema, search]);
  const [baseline, setBaseline] = useTabState(tab, `baseline:${scope}`, Params, () => formatTuning(plan.tuning));
  const [view, setView] = useTabState(tab, 'view', z.enum(['results', 'tuning']), 'results');
  const [panel, setPanel] = useTabState(tab, 'panel', z.enum(['weights', 'filters']), 'weights');
  const [round, setRound] = useState(0);
  const shape = useMemo(() => `${round} ${matrixKey(plan)}`, [round, plan]);
  const [more, setMore] = useState({ shape, shown: PAGE });
  const shown = more.shape === shape ? more.shown : PAGE;
  const moved = JSON.stringify(baseline) !== JSON.stringify(formatTuning(plan.tuning));
  const request = useMemo(
    () => (refusal ? undefined : { source, search, baseline: moved ? baseline : undefined, shown, shape }),
    [refusal, source, search, moved, baseline, shown, shape],
  );
  const results = useResults(tab.id, request);

  const change = useCallback(
    async (made: LibraryChange) => {
      queryClient.setQueryData([readLibrary.name, { source }], await call(changeLibrary, { source, change: made }));
    },
    [source],
  );
  useEffect(() => {
    if (refusal) return;
    const timer = setTimeout(
      () => attempt(() => change({ kind: 'remember', search, inHistory: false })),
      REMEMBER_AFTER_MS,
    );
    return () => clearTimeout(timer);
  }, [change, search, refusal]);

  function submit(): void {
    setView('results');
    if (results.error) setRound(round + 1);
    if (!refusal && search.query.trim() !== '')
      void attempt(() => change({ kind: 'remember', search, inHistory: true }));
  }
  function refreshed(): void {
    setRound(round + 1);
    void invalidate(openSource);
  }
  useTabCommands(tab, [
    { id: 'search.results', title: 'Search: show the results', icon: IconListNumbers, run: () => setView('results') },
    {
      id: 'search.tuning',
      title: 'Search: compare and suggest weights',
      icon: IconTargetArrow,
      run: () => setView('tuning'),
    },
    {
      id: 'search.weights',
      title: 'Search: show the weights',
      icon: IconAdjustmentsHorizontal,
      run: () => setPanel('weights'),
    },
    { id: 'search.filters', title: 'Search: show the filters', icon: IconFilter, run: () => setPanel('filters') },
  ]);

  const workbench: Workbench = {
    ...{ tab, source, schema, library, change, baseline, setBaseline, moved, setSearch },
    search: typed,
    tuning: plan.tuning,
    setTuning: (tuning) => setSearch(withTuning(search, formatTuning(tuning))),
  };
  const controls = (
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
        <WeightsPanel page={results.page} />
      </Tabs.Panel>
      <Tabs.Panel className={classes.panelBody} value="filters">
        <FilterForm />
      </Tabs.Panel>
    </Tabs>
  );
  const main =
    view === 'results' ? (
      <ResultList
        results={refusal ? { error: refusal, running: false } : results}
        onMore={() => setMore({ shape, shown: shown + PAGE })}
        onRetry={refusal ? undefined : () => setRound(round + 1)}
      />
    ) : (
      <TuningView key={round} onShowResults={() => setView('results')} />
    );

  return (
    <WorkbenchContext value={workbench}>
      <div className={classes.playground}>
        <Toolbar
          end={
            <>
              <SegmentedControl
                aria-label="View"
                value={view}
                onChange={(value) => setView(value === 'tuning' ? value : 'results')}
                data={[
                  { value: 'results', label: 'Results' },
                  { value: 'tuning', label: 'Tuning' },
                ]}
              />
              <LibraryMenus />
              <ExportButton search={search} />
            </>
          }
        >
          <SourceBar active={active} onEdit={onEditSource} onRefreshed={refreshed} />
        </Toolbar>
        <div className={classes.hero}>
          <QueryBar running={results.running && !refusal} warnings={plan.warnings} onSubmit={submit} />
          <QueryNotes warnings={plan.warnings} notes={notes} />
        </div>
        <Split name="search" firstSize={288} first={controls} second={main} />
      </div>
    </WorkbenchContext>
  );
}
