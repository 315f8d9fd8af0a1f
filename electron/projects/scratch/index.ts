// Runs a project on a scratch database, to learn its schema or check its history.

export { driftOf } from './build';
export { checkProjectHistory } from './check-history';
