import { Button } from '@mantine/core';
import { withAnyWord } from '@shared/search/tuning/settings';
import type { ReactNode } from 'react';
import { useLive, useWorkbench } from '../workbench';

/** Offered where nothing matches, and the search asks for more than one word. */
export function AnyWordButton(): ReactNode {
  const { live } = useWorkbench();
  const looser = (): ReturnType<typeof withAnyWord> => withAnyWord(live.state.effective, live.state.plan);
  if (!useLive(({ effective, plan }) => withAnyWord(effective, plan) !== undefined)) return null;
  return (
    <Button variant="default" onClick={() => live.setSearch(looser() ?? live.state.search)}>
      Match any word
    </Button>
  );
}
