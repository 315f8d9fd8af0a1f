// Rows to read and edit.

export { FilterBar } from './filter-bar';
export { RowsView } from './rows-view';
export { StagedBar } from './staged-bar';
export { useColumnLayout } from './use-column-layout';
export { type StagedEdits, useStagedEdits } from './use-staged-edits';
