import { useRoute } from '@renderer/host';
import { useScratchServer } from '@renderer/panels/changes';
import { AppError, toErrorInfo } from '@shared/base/error';
import { comparedWith, loadSchema, type SchemaSource } from '@shared/contract/catalog';
import type { ObjectName, Rename, Schema } from '@shared/schema/model';
import { draftPlan } from '@shared/schema-edit/draft';
import { rebaseDraft } from '@shared/schema-edit/rebase';
import { useMemo } from 'react';
import { type DraftGroup, type Side, sourceLabel, sourceOf } from './side';

const NO_RENAMES: readonly Rename[] = [];

interface LoadedSide {
  label: string;
  /** The user has said enough to read it. */
  chosen: boolean;
  schema?: Schema;
  /** What the drafts' author renamed. */
  renames: readonly Rename[];
  warnings: readonly string[];
  /** Of a file that holds several databases, all their names. */
  databases: readonly string[];
  /** What may differ from the other side in spelling only. */
  unconfirmed: readonly ObjectName[];
  loading: boolean;
  error: unknown;
  reload(): unknown;
}

function clashOf({ draft }: DraftGroup): AppError | undefined {
  const names = draft.tables.map(({ original, table }) => (original ?? table).name);
  const twice = names.find((name, at) => names.indexOf(name) !== at);
  if (twice === undefined) return undefined;
  return new AppError('draft-clash', `Two designer tabs hold different drafts of ${twice}.`, {
    hint: 'Close one of them, or undo its changes.',
  });
}

function databasesNamedBy(error: unknown): string[] {
  return (error ? (toErrorInfo(error).details as { databases?: string[] } | undefined)?.databases : undefined) ?? [];
}

export function useSide(
  side: Side,
  other: Side,
  groups: readonly DraftGroup[],
  given: SchemaSource | undefined,
  givenName: string,
  /** Only for the side that the other is to become like. */
  goal?: { renames?: readonly Rename[] },
): LoadedSide {
  const [scratchConnectionId] = useScratchServer();
  const chosen = sourceOf({ scratchConnectionId, ...side }, groups);
  // Drafts lie on a file as it is written, not as a server would spell it.
  const facing = chosen?.kind === 'file' && [side.kind, other.kind].includes('drafts') ? undefined : other;
  const compared = chosen && comparedWith(chosen, facing && sourceOf({ scratchConnectionId, ...facing }, groups));
  const source =
    goal && side.kind === 'file' && compared?.kind === 'file' ? { ...compared, isGoal: true, ...goal } : compared;
  const query = useRoute(loadSchema, source ? { source } : null, { followsSchema: true });
  const group = side.kind === 'drafts' ? groups.find(({ key }) => key === side.base) : undefined;
  const base = query.data?.schema;
  const drafted = useMemo(() => group && base && draftPlan(base, rebaseDraft(base, group.draft).draft), [group, base]);
  const own = side.kind === 'given' && given?.kind === 'draft' ? given.schema : undefined;
  return {
    label: own ? givenName : group ? `Drafts on ${sourceLabel(source)}` : sourceLabel(source),
    chosen: source !== undefined || own !== undefined,
    schema: own ?? drafted?.after ?? base,
    renames: drafted?.renames ?? NO_RENAMES,
    warnings: query.data?.warnings ?? [],
    databases: query.data?.databases ?? databasesNamedBy(query.error),
    unconfirmed: query.data?.unconfirmed ?? [],
    loading: query.isFetching,
    error: query.error ?? (group && clashOf(group)),
    reload: () => source && query.refetch(),
  };
}
