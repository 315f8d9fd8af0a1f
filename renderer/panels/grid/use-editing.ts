import { useConnection } from '@renderer/workspace/databases';
import type { ResultColumn } from '@shared/rows/cell';
import { type EditTarget, editabilityOf, identityOf, type RowSource } from '@shared/rows/edit-target';
import { editedNames, isSameTable, noEdits, type RowEdits } from '@shared/rows/edits';
import { useMemo } from 'react';
import type { StagedEdits } from './use-staged-edits';

export interface EditingProps {
  connectionId: string;
  columns: readonly ResultColumn[];
  /** The tables that the rows come from, once known. Keep its identity between renders. */
  sources: readonly RowSource[];
  /** The rows come from more than one table or subquery. */
  isJoin?: boolean;
  /** Any reason of the caller's why they cannot be edited. */
  refusal?: string;
  timeZone: string;
  staged: StagedEdits;
}

interface Editing {
  target?: EditTarget;
  joined?: EditTarget[];
  /** The empty set of changes for these rows. */
  blank?: RowEdits;
  refusal?: string;
}

export function useEditing({
  connectionId,
  columns,
  sources,
  isJoin,
  refusal,
  timeZone,
  staged,
}: EditingProps): Editing {
  const readOnly = useConnection(connectionId)?.readOnly;
  const found = useMemo(() => editabilityOf(columns, sources, isJoin), [columns, sources, isJoin]);
  if (readOnly) return { refusal: 'This connection is read-only.' };
  if (refusal || !found?.target) return { refusal: refusal ?? found?.refusal };
  const blank = { connectionId, timeZone, ...noEdits(identityOf(found.target)) };
  const { edits } = staged;
  if (edits && !(edits.connectionId === connectionId && edits.timeZone === timeZone && isSameTable(edits, blank)))
    return { refusal: `Save or discard the changes staged for ${editedNames(edits)} first.` };
  return { target: found.target, joined: found.joined, blank };
}
