// Runs a project on a scratch database, to learn its schema or check its history.

export { schemaAfterFiles } from './after-pending';
export { driftOf } from './build';
export { checkFileApplied } from './check-applied';
export { checkProjectHistory } from './check-history';
