import { attempt } from '@renderer/base/notify';
import { ratedForm, ratingsFor } from '@shared/search/tuning/ratings';
import { useCallback, useMemo } from 'react';
import { useLive, useWorkbench } from '../workbench';

export interface Rater {
  ratings: Map<string, number>;
  /** Absent while there is no query to rate for. */
  rate?(id: string, rating: number | null): void;
}

export function useRate(query: string): NonNullable<Rater['rate']> {
  const { change } = useWorkbench();
  return useCallback((id, rating) => void attempt(() => change({ kind: 'rate', query, id, rating })), [change, query]);
}

/** The ratings of the query whose results are shown. */
export function useRatings(): Rater {
  const { rated } = useWorkbench().library;
  const query = useLive(({ answered }) => ratedForm(answered?.search.query ?? ''));
  const ratings = useMemo(() => ratingsFor(rated, query), [rated, query]);
  const rate = useRate(query);
  return { ratings, rate: query ? rate : undefined };
}
