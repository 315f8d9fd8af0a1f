// Runs a project on a scratch database, to learn its schema or check its history.

export { refuseReachingOut, schemaAfterFiles } from './after-pending';
export { allFilesInOrder, type BuildOptions, driftOf, readApplied, type Workbench, withWorkbench } from './build';
export { checkFileApplied } from './check-applied';
export { checkProjectHistory, mend, sharingTables } from './check-history';
