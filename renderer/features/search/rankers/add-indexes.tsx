import { Button, type ButtonProps } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { call } from '@renderer/host';
import { AppError } from '@shared/base/error';
import { loadSchema } from '@shared/contract/catalog';
import { exportSearch, refreshSource, type SearchSource } from '@shared/contract/search';
import type { Search } from '@shared/search/syntax/query-text';
import { type ReactNode, useState } from 'react';

interface AddIndexesProps extends ButtonProps {
  source: SearchSource;
  search(): Search;
  /** The dialog has closed, and the indexes may be there. */
  onDone(): void;
}

/** Opens the usual migration dialog, which rehearses the change, on the FULLTEXT indexes that a search lacks. */
export function AddIndexesButton({ source, search, onDone, ...look }: AddIndexesProps): ReactNode {
  const [loading, setLoading] = useState(false);
  if (!('connectionId' in source)) return null;
  const target = { connectionId: source.connectionId, database: source.database };

  async function open(): Promise<void> {
    setLoading(true);
    const [{ indexes }, { schema }, { fulltextIndexPlan }, { openSaveMigrationDialog }] = await Promise.all([
      call(exportSearch, { source, search: search() }),
      call(loadSchema, { source: { kind: 'database', ...target } }),
      import('@shared/search/words/fulltext-indexes'),
      import('@renderer/panels/changes/forms/dialogs'),
    ]).finally(() => setLoading(false));
    const plan = indexes && fulltextIndexPlan(schema, indexes.table, indexes.columns);
    if (!plan) throw new AppError('nothing-to-do', 'Every weighted field has its FULLTEXT index already.');
    await openSaveMigrationDialog({ plan, target });
    await call(refreshSource, { source });
    onDone();
  }

  return (
    <Button variant="default" {...look} loading={loading} onClick={() => attempt(open)}>
      Add the indexes by migration…
    </Button>
  );
}
