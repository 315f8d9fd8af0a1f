import { SegmentedControl } from '@mantine/core';
import { useTabCommands } from '@renderer/workspace/commands';
import { RANKERS } from '@shared/search/plan/rankers';
import { withTuning } from '@shared/search/syntax/edit';
import { RANKER_NAMES, type RankerName } from '@shared/search/syntax/keys';
import type { Search } from '@shared/search/syntax/query-text';
import { underRanker } from '@shared/search/tuning/settings';
import { IconArrowsSort } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { useLive, useWorkbench, type Workbench } from '../workbench';

const CHOICES = RANKER_NAMES.map((value) => ({ value, label: RANKERS[value].label }));

/** The present search under another ranker, which has the weights that it was left with. */
export function searchUnder({ schema, live }: Pick<Workbench, 'schema' | 'live'>, ranker: RankerName): Search {
  const { effective, plan } = live.state;
  if (ranker === plan.tuning.ranker) return effective;
  return withTuning(effective, underRanker(schema, plan.tuning.written, ranker));
}

export function RankerChoice(): ReactNode {
  const workbench = useWorkbench();
  const ranker = useLive(({ plan }) => plan.tuning.ranker);
  const choose = (name: RankerName): void => workbench.live.setSearch(searchUnder(workbench, name));
  useTabCommands(
    workbench.tab,
    CHOICES.map(({ value, label }) => ({
      id: `search.ranker.${value}`,
      title: `Search: rank with ${label}`,
      icon: IconArrowsSort,
      disabled: value === ranker,
      run: () => choose(value),
    })),
  );
  return (
    <SegmentedControl
      aria-label="Ranker"
      fullWidth
      mb={4}
      value={ranker}
      onChange={(value) => choose(value as RankerName)}
      data={CHOICES}
    />
  );
}
