import { Loader, Text } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { ErrorAlert } from '@renderer/ui/layout';
import { formatCount } from '@shared/base/format';
import { evaluateQueries, explainRow, type MissedRow, type Params, type RatedQuery } from '@shared/contract/search';
import type { Search } from '@shared/search/syntax/query-text';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import playground from '../playground.module.css';
import { RatingButtons } from '../results/pieces';
import { VerdictList } from '../results/why-not';
import { useWorkbench } from '../workbench';
import { Comparison } from './comparison';
import classes from './rows.module.css';
import { useRate } from './use-ratings';
import { WholeRow } from './whole-row';

/** What every rated query is run under. */
export interface Conditions {
  now: number;
  weightings: [baseline: Params, current: Params];
}

function placeOf({ title, rank }: MissedRow): string {
  if (title === undefined) return 'No such row';
  return rank === undefined ? 'Left out' : `Place ${formatCount(rank)}`;
}

function WhyLeftOut({ search, now, id }: { search: Search; now: number; id: string }): ReactNode {
  const { source } = useWorkbench();
  const found = useRoute(explainRow, { source, search, now, row: id }).data?.find((row) => row.id === id);
  return found && <VerdictList verdicts={found.verdicts.filter(({ passed }) => !passed)} />;
}

/** One query's two rankings, the relevant rows that the current one misses, and any of those rows in full. */
export function QueryReview({ rated, conditions }: { rated: RatedQuery; conditions: Conditions }): ReactNode {
  const { source } = useWorkbench();
  const { query } = rated;
  const { now, weightings } = conditions;
  const request = { source, queries: [rated], ...conditions, detail: 'missed' as const };
  const { data, error } = useRoute(evaluateQueries, request, { keepPrevious: true });
  const [reading, setReading] = useState<string>();
  const rate = useRate(query);
  const frame = useRef<HTMLDivElement>(null);
  const [before, after] = data?.queries[0]?.rankings ?? [];
  const ready = after !== undefined;
  useEffect(() => {
    if (ready) frame.current?.firstElementChild?.scrollIntoView({ block: 'nearest' });
  }, [ready]);
  if (!before || !after) return error ? <ErrorAlert error={error} /> : <Loader m="xs" size={14} />;

  const ratings = new Map(rated.ratings);
  const { missed = [], refusal } = after;
  const line = (place: string | number, id: string, title: string): ReactNode => (
    <div className={classes.line}>
      <b>{place}</b>
      <button
        type="button"
        title={title}
        aria-expanded={reading === id}
        onClick={() => setReading(reading === id ? undefined : id)}
      >
        {title}
      </button>
      <RatingButtons title={title} value={ratings.get(id)} id={id} onRate={rate} />
    </div>
  );
  return (
    <div ref={frame} className={classes.review}>
      {refusal ? (
        <Text py="xs">{refusal} It counts as having found nothing.</Text>
      ) : (
        <Comparison sides={[before, after]} line={line} />
      )}
      {reading !== undefined && !missed.some(({ id }) => id === reading) && (
        <WholeRow key={reading} id={reading} query={query} />
      )}
      {missed.length > 0 && (
        <>
          <h3 className={playground.heading}>Rated above 0, and not in the current top ten</h3>
          <ul className={classes.missed} aria-label="Missed rows">
            {missed.map((row) => (
              <li key={row.id}>
                {line(placeOf(row), row.id, row.title || `#${row.id}`)}
                {reading === row.id && row.rank === undefined && (
                  <WhyLeftOut search={{ query, params: weightings[1] }} now={now} id={row.id} />
                )}
                {reading === row.id && <WholeRow id={row.id} query={query} />}
              </li>
            ))}
          </ul>
        </>
      )}
    </div>
  );
}
