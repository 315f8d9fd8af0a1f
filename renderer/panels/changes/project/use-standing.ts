import { invalidate, useRoute } from '@renderer/host';
import type { DatabaseRef } from '@shared/contract/catalog';
import { linkedProject, type ProjectLink, projectStanding, unsavedChanges } from '@shared/contract/project-links';
import type { Standing } from '@shared/projects/standing';

export function useProjectLink(target: DatabaseRef | undefined): ProjectLink | null | undefined {
  return useRoute(linkedProject, target ? { target } : null).data;
}

export interface StandingState {
  standing?: Standing;
  loading: boolean;
  /** `standing` may be out of date, and is being read again. */
  refreshing: boolean;
  error: unknown;
  reload(): Promise<Standing | undefined>;
}

/** How a database stands to the project in `dir`, or to its own. */
export function useStanding(target: DatabaseRef | undefined, dir?: string): StandingState {
  const { data, error, isLoading, isFetched, isFetching, refetch } = useRoute(
    projectStanding,
    target ? { target, dir } : null,
    {
      followsSchema: true,
    },
  );
  return {
    standing: (target && data) || undefined,
    loading: isLoading && !isFetched,
    refreshing: isFetching,
    error,
    reload: async () => (target && (await refetch()).data) || undefined,
  };
}

export function reloadLinks(): Promise<unknown> {
  return Promise.all([invalidate(linkedProject), invalidate(projectStanding), invalidate(unsavedChanges)]);
}
