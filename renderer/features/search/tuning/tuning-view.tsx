import { Button, Group, Menu, Text, TextInput } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { useRoute, useTask } from '@renderer/host';
import { EmptyState, ErrorAlert, Loading } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { evaluateQueries, type Params, suggestTuning } from '@shared/contract/search';
import { planSearch } from '@shared/search/plan/plan';
import { formatTuning } from '@shared/search/plan/relevance';
import { withTuning } from '@shared/search/syntax/edit';
import { ratedForm } from '@shared/search/tuning/ratings';
import { IconChevronDown, IconPlus, IconSparkles, IconTargetArrow } from '@tabler/icons-react';
import { type FormEvent, type ReactNode, useState } from 'react';
import { useLive, useWorkbench } from '../workbench';
import { OverallCards } from './figures';
import { QueryTable } from './query-table';
import { SuggestionCard } from './suggestion-card';
import classes from './tuning.module.css';

function AddQuery(): ReactNode {
  const { change } = useWorkbench();
  const [text, setText] = useState('');
  function add(event: FormEvent): void {
    event.preventDefault();
    const query = ratedForm(text);
    if (query) void attempt(() => change({ kind: 'add-query', query }).then(() => setText('')));
  }
  return (
    <form onSubmit={add} style={{ flex: 1 }}>
      <TextInput
        aria-label="Add a query"
        placeholder="Add a query, and press Enter"
        leftSection={<IconPlus size={14} />}
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
    </form>
  );
}

function BaselineMenu(): ReactNode {
  const { schema, library, live } = useWorkbench();
  return (
    <Menu position="bottom-end">
      <Menu.Target>
        <Button variant="default" rightSection={<IconChevronDown size={14} />}>
          Compare with
        </Button>
      </Menu.Target>
      <Menu.Dropdown>
        <Menu.Label>
          {library.saved.length > 0 ? 'Pin the weights of a saved search' : 'Save a search to compare with its weights'}
        </Menu.Label>
        {library.saved.map(({ name, search }) => (
          <Menu.Item key={name} onClick={() => live.setBaseline(formatTuning(planSearch(schema, search).tuning))}>
            {name}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}

/** Judges the current weights and the pinned ones by the ratings of a set of queries. */
export function TuningView({ onShowResults }: { onShowResults(): void }): ReactNode {
  const { tab, source, library, live } = useWorkbench();
  const { fixed, tuning, baseline } = useLive(({ search, plan, baseline }) => ({
    fixed: search.params,
    tuning: plan.tuning,
    baseline,
  }));
  const [now] = useState(() => Math.floor(Date.now() / 1000));
  const [start, setStart] = useState(tuning);
  const queries = library.rated;
  const paramsWith = (relevance: Params): Params => withTuning({ query: '', params: fixed }, relevance).params;
  const params = paramsWith(formatTuning(tuning));
  const evaluation = useRoute(
    evaluateQueries,
    queries.length > 0 ? { source, queries, now, weightings: [paramsWith(baseline), params] } : null,
    { keepPrevious: true },
  );
  const suggesting = useTask(suggestTuning);
  const { result: suggestion } = suggesting;

  function suggest(): void {
    setStart(tuning);
    void suggesting.run({ source, queries, now, params });
  }
  function accept(): void {
    if (!suggestion) return;
    live.setBaseline(formatTuning(start));
    live.tune(suggestion.tuning);
    suggesting.reset();
  }
  function open(query: string): void {
    live.setSearch({ query, params });
    onShowResults();
  }
  useTabCommands(tab, [
    { id: 'search.suggest', title: 'Search: suggest weights', icon: IconSparkles, run: suggest },
    { id: 'search.accept', title: 'Search: accept the suggested weights', disabled: !suggestion, run: accept },
  ]);

  return (
    <div className={classes.view}>
      <Group gap="xs" wrap="nowrap">
        <AddQuery />
        <BaselineMenu />
        {suggesting.running && (
          <Button variant="default" onClick={suggesting.cancel}>
            Cancel
          </Button>
        )}
        <Button
          variant="gradient"
          gradient={{ from: '#3b5bdb', to: '#7048e8' }}
          leftSection={<IconSparkles size={14} />}
          loading={suggesting.running}
          onClick={suggest}
        >
          Suggest weights
        </Button>
      </Group>
      <ErrorAlert error={suggesting.error ?? evaluation.error} />
      {suggestion && (
        <SuggestionCard suggestion={suggestion} start={start} onAccept={accept} onDismiss={suggesting.reset} />
      )}
      {queries.length === 0 ? (
        <EmptyState
          icon={IconTargetArrow}
          title="Nothing is rated yet"
          actions={
            <Button variant="default" onClick={onShowResults}>
              Rate the results
            </Button>
          }
        >
          Add a few queries that your visitors make, and rate their results from 0 to 3. Each change of weight is then
          measured against those ratings.
        </EmptyState>
      ) : evaluation.data ? (
        <>
          <OverallCards before={evaluation.data.overall[0]} after={evaluation.data.overall[1]} />
          <QueryTable queries={evaluation.data.queries} onOpen={open} />
          <Text size="xs" c="dimmed">
            Open a query to compare the two rankings and rate its rows. An unrated row counts as 0.
            {source.kind === 'sample' && ' The ratings that come with the sample are model-labelled.'}
          </Text>
        </>
      ) : (
        !evaluation.error && <Loading label="Running the queries…" />
      )}
    </div>
  );
}
