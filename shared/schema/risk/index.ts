// What a step can do to the rows and to other objects.

export { editLosses, lossesOf } from './losses';
export { type RowCheck, rowChecksOf } from './row-checks';
export type { RowFinding } from './row-finding';
export { warningsOf } from './warnings';
