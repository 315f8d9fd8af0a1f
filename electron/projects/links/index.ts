// A database's project, and the way from a change to a recorded migration.

export { applyAfterPending } from './apply-change';
export { saveChangeFiles } from './save-change';
export { assertNothingUnsaved, readStanding, readUnsaved } from './standing';
export { learnLink, projectOf, setLink, updateLink } from './store';
