import { Anchor } from '@mantine/core';
import { withCorrections } from '@shared/search/words/corrected-query';
import type { ReactNode } from 'react';
import { useLive, useWorkbench } from '../workbench';
import classes from './rankers.module.css';

const MOST_NAMED = 12;

/** How BM25 or FULLTEXT read the keywords: what may be misspelt, and what was passed over. */
export function WordNotes(): ReactNode {
  const { live } = useWorkbench();
  const { ignored = [], corrections = [] } = useLive(({ page }) => page?.words) ?? {};
  if (ignored.length + corrections.length === 0) return null;
  return (
    <p className={classes.notes}>
      {corrections.length > 0 && (
        <span>
          Did you mean{' '}
          <Anchor
            component="button"
            inherit
            fw={600}
            onClick={() => live.setQuery(withCorrections(live.state.search.query, corrections))}
          >
            {corrections.map(({ meant }) => meant).join(', ')}
          </Anchor>
          ? No row has {corrections.map(({ typed }) => `“${typed}”`).join(' or ')}.
        </span>
      )}
      {ignored.length > 0 && (
        <span>
          Not searched: {ignored.slice(0, MOST_NAMED).join(', ')}
          {ignored.length > MOST_NAMED && ` and ${ignored.length - MOST_NAMED} more`}
        </span>
      )}
    </p>
  );
}
