// Rows to read and edit.

export { RowsView } from './rows-view';
export { StagedBar, type StagedEdits, useStagedEdits } from './staged-edits';
