import { Button, Text } from '@mantine/core';
import type { ResultPage } from '@shared/contract/search';
import { ratedForm } from '@shared/search/syntax/edit';
import { DEPTH, measure } from '@shared/search/tuning/measures';
import { IconSearchOff } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { EmptyState, Loading } from '../../../ui/empty-state';
import { ErrorAlert } from '../../../ui/error-alert';
import { countOf, formatCount, formatDuration } from '../../../ui/format';
import { attempt } from '../../../ui/notify';
import type { Results } from '../use-results';
import { useWorkbench } from '../workbench';
import { ResultCard } from './result-card';
import classes from './results.module.css';
import { useGliding } from './use-gliding';
import { WhyNot } from './why-not';

const METHODS: Record<ResultPage['method'], string> = {
  index: 'from the word index',
  scan: 'scanned in memory',
  server: 'counted on the server',
  reranked: 're-ranked',
};

export function ResultList({
  results,
  onMore,
  onRetry,
}: {
  results: Results;
  onMore(): void;
  onRetry?(): void;
}): ReactNode {
  const { schema, library, change, tuning } = useWorkbench();
  const { page, answered, error, running } = results;
  const list = useGliding<HTMLOListElement>(page?.rows.map(({ id }) => id).join() ?? '');
  if (error) return <ErrorAlert m="md" error={error} onRetry={onRetry} />;
  if (!page || !answered) return <Loading label="Searching…" />;

  const { rows, total, pageSize, method, milliseconds } = page;
  const query = ratedForm(answered.search.query);
  const ratings = new Map(library.rated.find((rated) => rated.query === query)?.ratings);
  const startsAtTop = rows[0]?.rank === 1 && rows.length >= Math.min(DEPTH, total);
  const measures = startsAtTop
    ? measure(
        rows.map(({ id }) => ratings.get(id) ?? 0),
        [...ratings.values()],
      )
    : null;
  const longest = Math.max(0, ...rows.map(({ score = 0 }) => Math.abs(score)));
  const rate = (id: string) => (rating: number | null) =>
    void attempt(() => change({ kind: 'rate', query, id, rating }));

  return (
    <WhyNot
      asked={answered}
      summary={
        <>
          <Text fw={650} role="status">
            {countOf(total, 'match', 'matches')}
          </Text>
          <Text size="xs" c="dimmed" truncate>
            {METHODS[method]} in {formatDuration(milliseconds)}
          </Text>
          {measures && (
            <span className={classes.quality} title="How close this order is to the best one, by your ratings">
              nDCG@10 <b>{measures.ndcg.toFixed(2)}</b>
            </span>
          )}
        </>
      }
    >
      {rows.length === 0 ? (
        <EmptyState icon={IconSearchOff} title={total > 0 ? 'The offset is past the last match' : 'Nothing matches'}>
          {total > 0
            ? 'Lower the offset to see them.'
            : 'Take away a keyword or a filter. If you expected a row, ask “Why not this row?” above.'}
        </EmptyState>
      ) : (
        <ol
          ref={list}
          className={classes.list}
          aria-label="Results"
          aria-busy={running}
          data-whole-words={(page.scored && !tuning.insideWords) || undefined}
        >
          {rows.map((row) => (
            <ResultCard
              key={row.id}
              schema={schema}
              row={row}
              longest={longest}
              rating={ratings.get(row.id)}
              onRate={query ? rate(row.id) : undefined}
            />
          ))}
        </ol>
      )}
      {rows.length > 0 && rows.length < total && (
        <div className={classes.more}>
          {answered.shown < pageSize ? (
            <Button variant="default" onClick={onMore}>
              Show more
            </Button>
          ) : (
            `The limit and offset let ${formatCount(pageSize)} of ${formatCount(total)} through.`
          )}
        </div>
      )}
    </WhyNot>
  );
}
