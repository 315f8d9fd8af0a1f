// What has run on a database.

export { type Deployment, readingOnly, withDeployment } from './deployment';
export { HistoryTable, historyTableNames } from './history-table';
export { clearLockRow, hasLockRow, isRunUnderWay, withRunLock } from './locks';
export { serverOf } from './notes-path';
