import { scheduledRunIn, startScheduledRun } from './hosts/desktop/scheduled-run';
import { startDesktop } from './hosts/desktop/start';

const scheduled = scheduledRunIn(process.argv);
if (scheduled) startScheduledRun(scheduled);
else startDesktop();
