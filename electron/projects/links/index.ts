// A database's project, and the way from a change to a recorded migration.

export { learnLink, projectOf, setLink, updateLink } from './store';
