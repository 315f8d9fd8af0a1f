// A project's migration files.

export { findDestination } from './destination';
export { fileOfFailure, type Inspected, inspectFile } from './inspect';
export { downPathOf, type Listing, listMigrations } from './migration-files';
export { findSeeder, listSeeders } from './seeder-files';
export { archiveOf } from './squashed-files';
export { watchFolders } from './watch';
