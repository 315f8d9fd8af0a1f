// Replaces a project's migrations with one rehearsed file.

export { prepareSquash } from './prepare';
export { commitSquash } from './save';
