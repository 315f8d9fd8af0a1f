// Inputs that several features use.

export { PathInput, pickPath } from './path-picker';
export { Choice, TextField } from './plain-fields';
export { TableChecklist } from './table-checklist';
