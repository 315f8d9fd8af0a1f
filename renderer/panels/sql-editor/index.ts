// SQL to edit.

export type { EditorHandle, Passage } from './editor-types';
export { SqlEditor } from './sql-editor';
