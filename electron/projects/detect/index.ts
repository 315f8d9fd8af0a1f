// Finds a project's framework and settings.

export { knownProjects, type LoadedProject, loadProject, remember } from './known-projects';
export type { Project } from './model';
export { openProject, publicInfo } from './open-project';
export { foldersIn, idOf, isFile, isFolder, namesIn, phpPath, readSource, readText } from './project-files';
