// SQL to edit.

export type { EditorHandle, Passage } from './editor-types';
export { askParameters } from './parameters-dialog';
export { SqlEditor } from './sql-editor';
