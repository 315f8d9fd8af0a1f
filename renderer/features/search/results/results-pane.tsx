import { Button } from '@mantine/core';
import { EmptyState, ErrorAlert, Loading } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { countOf, formatCount, formatDuration } from '@shared/base/format';
import type { ResultPage } from '@shared/contract/search';
import { DEPTH, measure } from '@shared/search/tuning/measures';
import { IconArrowDown, IconSearchOff } from '@tabler/icons-react';
import { type ReactNode, type RefObject, useRef, useState } from 'react';
import { AnyWordButton } from '../query/any-word-button';
import { WordNotes } from '../rankers/word-notes';
import { useRatings } from '../tuning/use-ratings';
import { useLive, useWorkbench } from '../workbench';
import { ResultCard } from './result-card';
import classes from './results.module.css';
import { focusRow, onRowKey } from './row-keys';
import { useGliding } from './use-gliding';
import { useRowsInSight } from './use-rows-in-sight';
import { WhyNotAnswer, WhyNotInput } from './why-not';

const NO_ROWS: ResultPage['rows'] = [];
const METHODS: Record<ResultPage['method'], string> = {
  index: 'from the word index',
  scan: 'scanned in memory',
  server: 'counted on the server',
  fulltext: 'from the server’s indexes',
  reranked: 're-ranked',
};

function Tally(): ReactNode {
  const page = useLive((state) => state.page);
  const { ratings, rate } = useRatings();
  if (!page) return null;
  const { rows, total, method, milliseconds } = page;
  const showsTop = rows[0]?.rank === 1 && rows.length >= Math.min(DEPTH, total);
  const measures =
    showsTop &&
    measure(
      rows.map(({ id }) => ratings.get(id) ?? 0),
      [...ratings.values()],
    );
  return (
    <>
      <b role="status">{countOf(total, 'match', 'matches')}</b>
      {measures && (
        <span className={classes.quality} title="How close this order is to the best one, by your ratings">
          nDCG@10 <b>{measures.ndcg.toFixed(2)}</b>
        </span>
      )}
      <span className={classes.facts}>
        {METHODS[method]} in {formatDuration(milliseconds)}
        {rate && total > 0 && ratings.size === 0 && ' · rate rows 0 to 3 to tune'}
      </span>
    </>
  );
}

function ResultList({ list }: { list: RefObject<HTMLOListElement | null> }): ReactNode {
  const { schema } = useWorkbench();
  const {
    rows = NO_ROWS,
    reranked,
    running,
    wholeWords,
  } = useLive(({ page, running, plan }) => ({
    rows: page?.rows,
    reranked: page?.method === 'reranked',
    running,
    wholeWords: page?.scored && !plan.tuning.insideWords,
  }));
  const { ratings, rate } = useRatings();
  const drawn = useRowsInSight(rows, reranked, list);
  useGliding(list, drawn.map(({ row }) => row.id).join());
  return (
    <ol
      ref={list}
      className={classes.list}
      aria-label="Results"
      aria-busy={running}
      onKeyDown={onRowKey}
      data-whole-words={wholeWords || undefined}
    >
      {drawn.map(({ row, longest }) => (
        <ResultCard
          key={row.id}
          schema={schema}
          row={row}
          longest={longest}
          rating={ratings.get(row.id)}
          onRate={rate}
        />
      ))}
    </ol>
  );
}

function Matches(): ReactNode {
  const { tab, live } = useWorkbench();
  const list = useRef<HTMLOListElement>(null);
  useTabCommands(tab, [
    {
      id: 'search.firstResult',
      title: 'Search: go to the first result',
      icon: IconArrowDown,
      shortcut: 'mod+J',
      run: () => focusRow(list.current?.firstElementChild),
    },
  ]);
  const [total = 0, pageSize = 0, shown = 0] = useLive(({ page, answered }) => [
    page?.total,
    page?.pageSize,
    answered?.shown,
  ]);
  if (pageSize === 0) {
    return (
      <EmptyState
        icon={IconSearchOff}
        title={total > 0 ? 'The offset is past the last match' : 'Nothing matches'}
        actions={total === 0 && <AnyWordButton />}
      >
        {total > 0
          ? 'Lower the offset to see them.'
          : 'Take away a keyword or a filter. If you expected a row, ask “Why not this row?” above.'}
      </EmptyState>
    );
  }
  return (
    <>
      <ResultList list={list} />
      <div className={classes.more}>
        {shown < pageSize ? (
          <Button variant="default" onClick={live.showMore}>
            Show more
          </Button>
        ) : (
          pageSize < total && `The limit and offset let ${formatCount(pageSize)} of ${formatCount(total)} through.`
        )}
      </div>
    </>
  );
}

export function ResultsPane(): ReactNode {
  const { live } = useWorkbench();
  const { refusal, error, ready } = useLive(({ refusal, error, page }) => ({
    refusal,
    error,
    ready: page !== undefined,
  }));
  const [question, setQuestion] = useState('');
  if (refusal || error)
    return <ErrorAlert m="md" error={refusal ?? error} onRetry={refusal ? undefined : live.runAgain} />;
  if (!ready) return <Loading label="Searching…" />;
  return (
    <>
      <div className={classes.summary}>
        <Tally />
        <WhyNotInput value={question} onChange={setQuestion} />
      </div>
      <WordNotes />
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard */}
      <section className={classes.scroller} aria-label="Matches" tabIndex={0}>
        {question.trim() !== '' && <WhyNotAnswer question={question} />}
        <Matches />
      </section>
    </>
  );
}
