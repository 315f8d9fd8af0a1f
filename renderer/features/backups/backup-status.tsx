import { announce, attempt } from '@renderer/base/notify';
import { formatMoment } from '@shared/backups/schedule';
import { IconAlertTriangle, IconArrowBackUp } from '@tabler/icons-react';
import { type ReactNode, useEffect } from 'react';
import classes from './backups.module.css';
import { showBackups, useOverview } from './overview';

const CHECK_EVERY_MS = 60_000;
/** After that, the Backups tab still has it. */
const COPY_SHOWN_MS = 24 * 3600_000;

const announced = new Set<string>();

/** In the status bar: jobs that failed or are overdue, and the way back from the last change. */
export default function BackupStatus(): ReactNode {
  const { jobs, safetyCopies } = useOverview(CHECK_EVERY_MS);
  useEffect(() => {
    for (const { trouble, runs } of jobs) {
      // Whoever ran it by hand has seen it fail.
      if (!trouble || announced.has(trouble.message) || (trouble.kind === 'failed' && !runs[0]?.scheduled)) continue;
      announced.add(trouble.message);
      announce(trouble.message, 'warning');
    }
  }, [jobs]);

  const troubled = jobs.filter(({ trouble }) => trouble);
  const [first] = troubled;
  const copy = safetyCopies.find(({ madeAt }) => madeAt > Date.now() - COPY_SHOWN_MS);
  return (
    <>
      {copy && (
        <button
          type="button"
          className={classes.status}
          title={`Restore ${copy.tables.join(', ')} in ${copy.database} as of ${formatMoment(copy.madeAt)}`}
          onClick={() => attempt(async () => (await import('@renderer/panels/safety-net')).openRestoreDialog(copy))}
        >
          <IconArrowBackUp size={13} />
          Put tables back…
        </button>
      )}
      {first && (
        <button
          type="button"
          className={classes.status}
          data-trouble
          title={troubled.map(({ trouble }) => trouble?.message).join('\n')}
          onClick={() => showBackups(first.job.id)}
        >
          <IconAlertTriangle size={13} />
          {troubled.length > 1 ? `${troubled.length} backups need attention` : `Backup ${first.trouble?.kind}`}
        </button>
      )}
    </>
  );
}
