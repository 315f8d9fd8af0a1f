import { invalidate, subscribe, useRoute } from '@renderer/host';
import { openTab } from '@renderer/workspace/tabs';
import type { Backup } from '@shared/backups/backup';
import { backupOverview, backupsChanged, type JobStatus } from '@shared/contract/backups';

subscribe(backupsChanged, () => void invalidate(backupOverview));
window.addEventListener('focus', () => void invalidate(backupOverview));

/** Scheduled runs are other processes, so their outcomes have to be asked for. */
export function useOverview(everyMs: number | false): {
  jobs: JobStatus[];
  safetyCopies: Backup[];
  error: unknown;
  loading: boolean;
} {
  const { data, error, isPending } = useRoute(backupOverview, {}, { refetchInterval: everyMs });
  return { jobs: data?.jobs ?? [], safetyCopies: data?.safetyCopies ?? [], error, loading: isPending };
}

/** `shown` is a job's id, or `safety`. */
export function showBackups(shown: string): void {
  openTab({ kind: 'backups', key: 'backups', title: 'Backups', params: { shown } });
}
