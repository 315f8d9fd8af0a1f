// Panes, toolbars, and what stands in an empty or failed view.

export { EmptyState, Loading } from './empty-state';
export { ErrorAlert } from './error-alert';
export { ErrorBoundary } from './error-boundary';
export { Split } from './split';
export { IconButton, Toolbar, ToolbarField } from './toolbar';
