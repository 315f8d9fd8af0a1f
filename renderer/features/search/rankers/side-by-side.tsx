import { Button } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useRoute } from '@renderer/host';
import { EmptyState, ErrorAlert, Loading } from '@renderer/ui/layout';
import { countOf } from '@shared/base/format';
import { type ResultRow, runSearch } from '@shared/contract/search';
import { plainOf } from '@shared/search/engine/excerpt';
import { isScored } from '@shared/search/plan/plan';
import { RANKERS } from '@shared/search/plan/rankers';
import { RANKER_NAMES, type RankerName } from '@shared/search/syntax/keys';
import type { Search } from '@shared/search/syntax/query-text';
import { DEPTH, measure } from '@shared/search/tuning/measures';
import { IconColumns3 } from '@tabler/icons-react';
import { type ReactNode, useMemo, useState } from 'react';
import { formatScore, Highlighted, RatingButtons } from '../results/pieces';
import results from '../results/results.module.css';
import { ScoreBar } from '../results/score-bar';
import { useRatings } from '../tuning/use-ratings';
import { fieldColour, useLive, useWorkbench } from '../workbench';
import { searchUnder } from './ranker-choice';
import classes from './rankers.module.css';

const PAUSE_MS = 150;
/** Said where a ranker finds nothing, since another beside it often does. */
const NEEDS: Record<RankerName, string> = {
  super: 'Super Search looks for the keywords as they are typed, and by default needs them all.',
  bm25: 'No row that passes the filters has enough of these words in a weighted field.',
  fulltext: 'FULLTEXT knows no stems or synonyms, and searches only the table’s own text columns.',
};

interface Pointing {
  /** The row under the pointer, which is marked in every column. */
  pointed?: string;
  onPoint(id?: string): void;
}

function Row({ row, longest, pointed, onPoint }: Pointing & { row: ResultRow; longest: number }): ReactNode {
  const { schema } = useWorkbench();
  const { ratings, rate } = useRatings();
  const title = plainOf(row.title);
  return (
    <li
      data-pointed={row.id === pointed || undefined}
      onPointerEnter={() => onPoint(row.id)}
      onPointerLeave={() => onPoint(undefined)}
      onFocus={() => onPoint(row.id)}
    >
      <span className={results.facts}>{row.rank}</span>
      <span className={classes.title} title={`#${row.id} ${title}`}>
        {title ? <Highlighted segments={row.title} style={fieldColour(schema, 'title')} /> : '(no title)'}
      </span>
      <b>{row.score !== undefined && formatScore(row.score, 2)}</b>
      <div className={classes.sums}>
        <ScoreBar schema={schema} row={row} longest={longest} />
        {rate && <RatingButtons id={row.id} title={title} value={ratings.get(row.id)} onRate={rate} />}
      </div>
    </li>
  );
}

interface ColumnProps extends Pointing {
  ranker: RankerName;
  search: Search;
  now: number;
}

function Column({ ranker, search, now, ...pointing }: ColumnProps): ReactNode {
  const workbench = useWorkbench();
  const { source, live } = workbench;
  const chosen = useLive(({ plan }) => plan.tuning.ranker === ranker);
  const { ratings } = useRatings();
  const { data: page, error } = useRoute(runSearch, { source, search, now, shown: DEPTH }, { keepPrevious: true });
  const rows = page?.rows ?? [];
  const rated = rows.map(({ id }) => ratings.get(id) ?? 0);
  const measures = page && (rows[0]?.rank ?? 1) === 1 && measure(rated, [...ratings.values()]);
  const longest = Math.max(0, ...rows.map(({ score = 0 }) => Math.abs(score)));
  const { label } = RANKERS[ranker];
  return (
    <section className={classes.column} aria-label={label} data-chosen={chosen || undefined}>
      <header>
        <h3>
          {label} {page?.words?.predicted && <span className={results.facts}>predicted</span>}
        </h3>
        <Button
          variant="default"
          size="compact-xs"
          aria-label={`Tune ${label}`}
          disabled={chosen}
          onClick={() => live.setSearch(searchUnder(workbench, ranker))}
        >
          Tune
        </Button>
        <span className={results.facts}>{page && countOf(page.total, 'match', 'matches')}</span>
        {measures && (
          <span className={results.quality}>
            nDCG@10 <b>{measures.ndcg.toFixed(2)}</b>
          </span>
        )}
      </header>
      {error ? <ErrorAlert m="xs" error={error} /> : !page && <Loading />}
      {!error && page?.total === 0 && <p className={classes.notes}>{NEEDS[ranker]}</p>}
      <ol>{!error && rows.map((row) => <Row key={row.id} row={row} longest={longest} {...pointing} />)}</ol>
    </section>
  );
}

/** The top ten of every ranker for the same query and filters. */
export function SideBySide(): ReactNode {
  const { schema, live } = useWorkbench();
  const { effective, round, asked } = useLive(({ effective, round, plan, refusal }) => ({
    effective,
    round,
    asked: refusal !== undefined || isScored(plan) || plan.keywords.terms.length > 0,
  }));
  // biome-ignore lint/correctness/useExhaustiveDependencies: searchUnder reads the search from the store
  const searches = useMemo(
    () => RANKER_NAMES.map((name) => searchUnder({ schema, live }, name)),
    [schema, live, effective],
  );
  // biome-ignore lint/correctness/useExhaustiveDependencies: a new round asks again, as of a new time
  const now = useMemo(() => Date.now() / 1000, [round]);
  const [settled] = useDebouncedValue(searches, PAUSE_MS);
  const [pointed, setPointed] = useState<string>();
  if (!asked) {
    return (
      <EmptyState icon={IconColumns3} title="Type some keywords">
        Each ranker then shows its top ten. Rate the rows to see which does best.
      </EmptyState>
    );
  }
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
    <section className={classes.columns} aria-label="The rankers side by side" tabIndex={0}>
      {RANKER_NAMES.map((ranker, at) => (
        <Column
          key={ranker}
          ranker={ranker}
          search={settled[at] ?? effective}
          now={now}
          pointed={pointed}
          onPoint={setPointed}
        />
      ))}
    </section>
  );
}
