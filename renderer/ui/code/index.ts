// Code to read, alone or side by side.

export { CodeView } from './code-view';
export { highlight, type Language } from './highlight';
export { SideBySide } from './side-by-side';
