import { attempt } from '@renderer/base/notify';
import { confirm } from '@renderer/ui/dialogs';
import { IconButton } from '@renderer/ui/layout';
import { countOf } from '@shared/base/format';
import type { Evaluation } from '@shared/contract/search';
import { plainText } from '@shared/search/syntax/terms';
import { IconChevronRight, IconSearch, IconTrash } from '@tabler/icons-react';
import { Fragment, type ReactNode, useState } from 'react';
import { useWorkbench } from '../workbench';
import { Comparison } from './comparison';
import { Change, formatMeasure, Gauge, MEASURES } from './figures';
import classes from './tuning.module.css';

export function QueryTable({
  queries,
  onOpen,
}: {
  queries: Evaluation['queries'];
  onOpen(query: string): void;
}): ReactNode {
  const { library, change } = useWorkbench();
  const [opened, setOpened] = useState<string>();

  async function remove(query: string, ratings: number): Promise<void> {
    const message = `Its ${countOf(ratings, 'rating')} will be lost.`;
    if (ratings > 0 && !(await confirm({ title: 'Remove this query?', message, confirmLabel: 'Remove', danger: true })))
      return;
    await change({ kind: 'remove-query', query });
  }

  return (
    <table className={classes.queries} aria-label="Rated queries">
      <thead>
        <tr>
          <th>Query</th>
          <th title="Rows in the top ten without a rating. They count as 0.">Unrated</th>
          {MEASURES.map(({ key, label, about }) => (
            <th key={key} title={about} colSpan={key === 'ndcg' ? 2 : 1}>
              {label}
            </th>
          ))}
          <td />
        </tr>
      </thead>
      <tbody>
        {queries.map(({ query, rankings: [before, after] }) => {
          const ratings = new Map(library.rated.find((rated) => rated.query === query)?.ratings);
          const name = plainText(query.replace(/^keywords=/, ''));
          const open = opened === query;
          if (!before || !after) return null;
          return (
            <Fragment key={query}>
              <tr data-open={open || undefined}>
                <th scope="row">
                  <button type="button" aria-expanded={open} onClick={() => setOpened(open ? undefined : query)}>
                    <IconChevronRight size={13} /> {name}
                  </button>
                </th>
                <td>{after.top.filter(({ id }) => !ratings.has(id)).length || ''}</td>
                <td className={classes.gaugeCell}>
                  <Gauge before={before.measures?.ndcg} after={after.measures?.ndcg} />
                </td>
                {MEASURES.map(({ key }) => (
                  <td key={key}>
                    {formatMeasure(after.measures?.[key])}{' '}
                    <Change before={before.measures?.[key]} after={after.measures?.[key]} />
                  </td>
                ))}
                <td>
                  <IconButton size="sm" label={`Search for ${name}`} icon={IconSearch} onClick={() => onOpen(query)} />
                  <IconButton
                    size="sm"
                    label={`Remove ${name}`}
                    icon={IconTrash}
                    onClick={() => attempt(() => remove(query, ratings.size))}
                  />
                </td>
              </tr>
              {open && (
                <tr data-open>
                  <td colSpan={MEASURES.length + 4}>
                    <Comparison
                      sides={[before, after]}
                      ratings={ratings}
                      onRate={(id, rating) => attempt(() => change({ kind: 'rate', query, id, rating }))}
                    />
                  </td>
                </tr>
              )}
            </Fragment>
          );
        })}
      </tbody>
    </table>
  );
}
