import { Button, Group, Loader, Menu, NativeSelect, Progress, Text, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { attempt } from '@renderer/base/notify';
import { useRoute, useTask } from '@renderer/host';
import { EmptyState, ErrorAlert, Loading } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { useTabState } from '@renderer/workspace/tabs';
import { countOf } from '@shared/base/format';
import { evaluateQueries, type Params, suggestTuning } from '@shared/contract/search';
import { RANKERS } from '@shared/search/plan/rankers';
import { RANKER_NAMES } from '@shared/search/syntax/keys';
import { describeRated, ratedForm } from '@shared/search/tuning/ratings';
import { settingsOf, underRanker, withSettings } from '@shared/search/tuning/settings';
import type { SuggestProgress } from '@shared/search/tuning/suggest';
import { IconChevronDown, IconPlus, IconSparkles, IconTargetArrow } from '@tabler/icons-react';
import { type FormEvent, type ReactNode, useMemo, useState } from 'react';
import { z } from 'zod';
import { useLive, useWorkbench } from '../workbench';
import { OverallCards } from './figures';
import type { Conditions } from './query-review';
import { ORDERS, QUERIES_PER_PAGE, QueryTable } from './query-table';
import { RatingsMenu, useImportRatings } from './ratings-menu';
import { SuggestionCard } from './suggestion-card';
import classes from './tuning.module.css';

/** Hundreds of queries cannot follow a slider, so they wait for it to rest. */
const SLIDER_PAUSE_MS = 120;
const Order = z.enum(['worst', 'loss', 'added']);

function BaselineMenu(): ReactNode {
  const { schema, library, live } = useWorkbench();
  return (
    <Menu position="bottom-end">
      <Menu.Target>
        <Button variant="default" flex="none" rightSection={<IconChevronDown size={14} />}>
          Compare with
        </Button>
      </Menu.Target>
      <Menu.Dropdown>
        <Menu.Label>Pin a ranker, as it is set now</Menu.Label>
        {RANKER_NAMES.map((ranker) => (
          <Menu.Item key={ranker} onClick={() => live.setBaseline(underRanker(schema, live.state.settings, ranker))}>
            {RANKERS[ranker].label}
          </Menu.Item>
        ))}
        {library.saved.length > 0 && <Menu.Label>Pin the settings of a saved search</Menu.Label>}
        {library.saved.map(({ name, search }) => (
          <Menu.Item key={name} onClick={() => live.setBaseline(settingsOf(search))}>
            {name}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}

function NothingRated({ onShowResults }: { onShowResults(): void }): ReactNode {
  const importRatings = useImportRatings();
  return (
    <EmptyState
      icon={IconTargetArrow}
      title="Nothing is rated yet"
      actions={
        <>
          <Button variant="default" onClick={onShowResults}>
            Rate the results
          </Button>
          <Button variant="default" onClick={() => attempt(importRatings)}>
            Import ratings…
          </Button>
        </>
      }
    >
      Add a few queries that your visitors make, and rate their results from 0 to 3. Each change of a setting is then
      measured against those ratings.
    </EmptyState>
  );
}

function Fitting({ queries, progress }: { queries: number; progress?: SuggestProgress }): ReactNode {
  return (
    <Group gap="xs" wrap="nowrap">
      <Progress w={200} size="sm" aria-label="Progress of Suggest" value={100 * (progress?.share ?? 0)} />
      <Text size="xs" c="dimmed">
        <span role="status">
          Fitting {progress ? RANKERS[progress.ranker].label : 'each ranker'} to {countOf(queries, 'query', 'queries')}.
        </span>
        {progress && ` ${countOf(progress.tried, 'setting')} tried so far.`}
      </Text>
    </Group>
  );
}

/** Judges the current settings and the pinned ones by the ratings of a set of queries. */
export function TuningView({ onShowResults }: { onShowResults(): void }): ReactNode {
  const { tab, source, library, change, live } = useWorkbench();
  const [weightings] = useDebouncedValue(
    useLive(({ baseline, settings }): Conditions['weightings'] => [baseline, settings]),
    SLIDER_PAUSE_MS,
  );
  const [now] = useState(() => Math.floor(Date.now() / 1000));
  const [start, setStart] = useState(weightings[1]);
  const [text, setText] = useState('');
  const [order, setOrder] = useTabState(tab, 'queryOrder', Order, 'worst');
  const queries = library.rated;
  const conditions = useMemo(() => ({ now, weightings }), [now, weightings]);
  const evaluation = useRoute(
    evaluateQueries,
    queries.length > 0 ? { source, queries, ...conditions, detail: 'ids' } : null,
    { keepPrevious: true },
  );
  const suggesting = useTask(suggestTuning);
  const { result: suggestion } = suggesting;
  const long = queries.length > QUERIES_PER_PAGE;

  function add(event: FormEvent): void {
    event.preventDefault();
    const query = ratedForm(text);
    // In a long list the text stays, as the way to find the new query.
    if (query) void attempt(() => change({ kind: 'add-query', query }).then(() => long || setText('')));
  }
  function suggest(): void {
    const params = live.state.settings;
    setStart(params);
    void suggesting.run({ source, queries, now, params });
  }
  function accept(params: Params): void {
    live.setBaseline(start);
    live.setSearch(withSettings(live.state.search, params));
    suggesting.reset();
  }
  function open(query: string): void {
    live.setSearch({ query, params: live.state.settings });
    onShowResults();
  }
  useTabCommands(tab, [
    { id: 'search.suggest', title: 'Search: suggest settings', icon: IconSparkles, run: suggest },
    {
      id: 'search.accept',
      title: 'Search: accept the suggested settings',
      disabled: !suggestion,
      run: () => suggestion && accept(suggestion.params),
    },
  ]);

  return (
    <div className={classes.view}>
      <Group gap="xs" wrap="nowrap">
        <form onSubmit={add} style={{ flex: 1 }}>
          <TextInput
            aria-label="Add a query"
            placeholder={long ? 'Find a query, or add it with Enter' : 'Add a query, and press Enter'}
            leftSection={<IconPlus size={14} />}
            value={text}
            onChange={({ target }) => setText(target.value)}
          />
        </form>
        <RatingsMenu />
        <BaselineMenu />
        {suggesting.running && (
          <Button variant="default" flex="none" onClick={suggesting.cancel}>
            Cancel
          </Button>
        )}
        <Button
          variant="gradient"
          flex="none"
          gradient={{ from: '#3b5bdb', to: '#7048e8' }}
          leftSection={<IconSparkles size={14} />}
          loading={suggesting.running}
          onClick={suggest}
        >
          Suggest
        </Button>
      </Group>
      {suggesting.running && <Fitting queries={queries.length} progress={suggesting.progress} />}
      <ErrorAlert error={suggesting.error ?? evaluation.error} />
      {suggestion && (
        <SuggestionCard suggestion={suggestion} start={start} onAccept={accept} onDismiss={suggesting.reset} />
      )}
      {queries.length === 0 ? (
        <NothingRated onShowResults={onShowResults} />
      ) : evaluation.data ? (
        <>
          <OverallCards before={evaluation.data.overall[0]} after={evaluation.data.overall[1]} />
          <Group gap="xs" wrap="nowrap">
            <Text size="xs" c="dimmed" flex={1}>
              {describeRated(queries)}. Open one to compare its rankings, and a row to read it. An unrated row counts as
              0.
              {source.kind === 'sample' && ' The ratings that come with the sample are model-labelled.'}
            </Text>
            {evaluation.isFetching && <Loader size={12} aria-label="Running the queries" role="status" />}
            <NativeSelect
              aria-label="Order of the queries"
              data={Order.options.map((value) => ({ value, label: ORDERS[value].label }))}
              value={order}
              onChange={({ target }) => setOrder(Order.parse(target.value))}
            />
          </Group>
          <QueryTable
            queries={evaluation.data.queries}
            conditions={conditions}
            order={order}
            filter={long ? text : ''}
            onOpen={open}
          />
        </>
      ) : (
        !evaluation.error && <Loading label={`Running ${countOf(queries.length, 'query', 'queries')}…`} />
      )}
    </div>
  );
}
