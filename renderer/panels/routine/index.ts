// A routine's arguments, and what a call of it gave.

export { OutcomeView } from './outcome-view';
export { ParameterField, problemWith } from './parameter-field';
