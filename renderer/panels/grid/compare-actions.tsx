import { notify } from '@renderer/base/notify';
import { openDialog } from '@renderer/ui/dialogs';
import { countOf } from '@shared/base/format';
import { IconArrowsDiff, IconPin } from '@tabler/icons-react';
import { lazy } from 'react';
import { create } from 'zustand';
import type { ComparedRows } from './comparison-view';
import type { RowAction } from './row-actions';

const ComparisonView = lazy(() => import('./comparison-view'));

/** One for the whole window, so that results from two tabs or two servers can be compared. It is never stored. */
const useKept = create<{ kept?: ComparedRows }>(() => ({}));

export function useCompareActions(current: ComparedRows): RowAction[] {
  const kept = useKept((state) => state.kept);
  // A result that is still being read grows in place.
  const snapshot = (): ComparedRows => ({ ...current, rows: [...current.rows] });
  function keep(): void {
    useKept.setState({ kept: snapshot() });
    notify(`Kept ${countOf(current.rows.length, 'row')}. Show the other rows, in any tab, and compare them.`);
  }
  const compare = (): unknown =>
    kept &&
    openDialog({ title: 'Compare two results', size: '90%' }, () => (
      <ComparisonView before={kept} after={snapshot()} />
    ));
  return [
    { id: 'rows.keep', title: 'Keep these rows to compare', icon: IconPin, run: keep },
    { id: 'rows.compare', title: 'Compare with the kept rows…', icon: IconArrowsDiff, disabled: !kept, run: compare },
  ];
}
