// Runs a project's new migrations on a scratch database, and says what harm they can do.

export { repositoryRoot } from './git';
export { lintProject } from './lint-project';
