// Migrates a database.

export { autoMigrate } from './auto-migrate';
export { checkRowsOfRun } from './check-rows';
export { migrateAsShown, runFleet } from './fleet-run';
export { surveyFleet } from './fleet-status';
export { projectDatabase, savedProjectDatabase } from './own-database';
export { runOwn } from './own-runner';
export { recordAsRun } from './record';
export { assertPrefixKnown, migrate, type RunRequest } from './runner';
export { previewFile, readStatus } from './status';
export { type DecidedStep, Decisions, runStep, unrunStep } from './steps';
