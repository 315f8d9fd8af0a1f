// A copy of the tables that a change puts at risk, and the way back from it or from a backup.

export { openRestoreDialog } from './restore-dialog';
export { useSafetyNet, useTablesAtRisk } from './use-safety-net';
