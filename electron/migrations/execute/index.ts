// Runs one migration file's text on a session.

export { type DatabaseGroup, defaultGroup } from './database-group';
export { Executor } from './executor';
export { parseAhead } from './parse-ahead';
export { runMigrationText } from './run-text';
export type { HandOver, Intercept } from './server-database';
export { type StatementListener, StepLog } from './step-log';
