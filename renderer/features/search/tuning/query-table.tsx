import { Button } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { confirm } from '@renderer/ui/dialogs';
import { IconButton } from '@renderer/ui/layout';
import { countOf } from '@shared/base/format';
import type { Evaluation, Ranking, RatedQuery } from '@shared/contract/search';
import { plainText } from '@shared/search/syntax/terms';
import { fold } from '@shared/search/text';
import { MEASURES } from '@shared/search/tuning/measures';
import { IconChevronRight, IconSearch, IconTrash } from '@tabler/icons-react';
import { Fragment, type ReactNode, useState } from 'react';
import { useWorkbench } from '../workbench';
import { Change, formatMeasure, Gauge } from './figures';
import { type Conditions, QueryReview } from './query-review';
import classes from './tuning.module.css';

export const QUERIES_PER_PAGE = 40;

interface Row {
  rated: RatedQuery;
  name: string;
  before: Ranking;
  after: Ranking;
}

/** A query without a measure comes last. */
export const ORDERS = {
  worst: { label: 'Worst first', key: ({ after }: Row) => after.measures?.ndcg ?? 2 },
  loss: {
    label: 'Largest loss first',
    key: ({ before, after }: Row) => (after.measures?.ndcg ?? 2) - (before.measures?.ndcg ?? 0),
  },
  added: { label: 'As added', key: () => 0 },
};

interface QueryTableProps {
  queries: Evaluation['queries'];
  conditions: Conditions;
  order: keyof typeof ORDERS;
  /** Only the queries that contain this are listed. */
  filter: string;
  onOpen(query: string): void;
}

function Figures({ rated, before, after }: Row): ReactNode {
  const ratings = new Map(rated.ratings);
  const missed = rated.ratings.filter(([id, rating]) => rating > 0 && !after.top.some((row) => row.id === id));
  const unrated = after.top.filter(({ id }) => !ratings.has(id));
  return (
    <>
      <td>{unrated.length || ''}</td>
      <td>{missed.length || ''}</td>
      <td className={classes.gaugeCell}>
        {after.total > 0 ? (
          <Gauge before={before.measures?.ndcg} after={after.measures?.ndcg} />
        ) : (
          <small title={after.refusal}>{after.refusal ? 'Refused' : 'No match'}</small>
        )}
      </td>
      {MEASURES.map(({ key }) => (
        <td key={key}>
          {formatMeasure(after.measures?.[key])}{' '}
          <Change before={before.measures?.[key]} after={after.measures?.[key]} />
        </td>
      ))}
    </>
  );
}

export function QueryTable({ queries, conditions, order, filter, onOpen }: QueryTableProps): ReactNode {
  const { library, change } = useWorkbench();
  // The rows hold their places while one is open, or each rating would move it away.
  const [opened, setOpened] = useState<{ query: string; order: string; places: Map<string, number> }>();
  const [shown, setShown] = useState(QUERIES_PER_PAGE);

  const rankings = new Map(queries.map((judged) => [judged.query, judged.rankings]));
  const key = (row: Row): number =>
    opened?.order === order ? (opened.places.get(row.rated.query) ?? queries.length) : ORDERS[order].key(row);
  const all = library.rated
    .flatMap((rated): Row[] => {
      const [before, after] = rankings.get(rated.query) ?? [];
      return before && after ? [{ rated, name: plainText(rated.query.replace(/^keywords=/, '')), before, after }] : [];
    })
    .sort((a, b) => key(a) - key(b));
  const rows = all.filter(({ name }) => fold(name).includes(fold(filter.trim())));

  function toggle(query: string): void {
    const places = new Map(all.map(({ rated }, at) => [rated.query, at]));
    setOpened(opened?.query === query ? undefined : { query, order, places });
  }
  async function remove({ query, ratings }: RatedQuery): Promise<void> {
    const message = `Its ${countOf(ratings.length, 'rating')} will be lost.`;
    const question = { title: 'Remove this query?', message, confirmLabel: 'Remove', danger: true };
    if (ratings.length > 0 && !(await confirm(question))) return;
    await change({ kind: 'remove-query', query });
    if (opened?.query === query) setOpened(undefined);
  }

  return (
    <>
      <table className={classes.queries} aria-label="Rated queries">
        <thead>
          <tr>
            <th>Query</th>
            <th title="Rows in the top ten without a rating. They count as 0.">Unrated</th>
            <th title="Rows rated above 0 that are not in the top ten">Missed</th>
            {MEASURES.map(({ key, label, about }) => (
              <th key={key} title={about} colSpan={key === 'ndcg' ? 2 : 1}>
                {label}
              </th>
            ))}
            <td />
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, shown).map((row) => {
            const { rated, name } = row;
            const open = opened?.query === rated.query;
            return (
              <Fragment key={rated.query}>
                <tr data-open={open || undefined}>
                  <th scope="row">
                    <button type="button" title={name} aria-expanded={open} onClick={() => toggle(rated.query)}>
                      <IconChevronRight size={13} /> {name}
                    </button>
                  </th>
                  <Figures {...row} />
                  <td>
                    <IconButton
                      size="sm"
                      label={`Search for ${name}`}
                      icon={IconSearch}
                      onClick={() => onOpen(rated.query)}
                    />
                    <IconButton
                      size="sm"
                      label={`Remove ${name}`}
                      icon={IconTrash}
                      onClick={() => attempt(() => remove(rated))}
                    />
                  </td>
                </tr>
                {open && (
                  <tr data-open>
                    <td colSpan={MEASURES.length + 5}>
                      <QueryReview rated={rated} conditions={conditions} />
                    </td>
                  </tr>
                )}
              </Fragment>
            );
          })}
        </tbody>
      </table>
      {rows.length > shown && (
        <Button variant="default" mx="auto" flex="none" onClick={() => setShown(shown + QUERIES_PER_PAGE)}>
          Show more of the {countOf(rows.length, 'query', 'queries')}
        </Button>
      )}
    </>
  );
}
