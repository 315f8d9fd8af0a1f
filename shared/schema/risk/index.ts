// What a step can do to the rows and to other objects.

export { boundaryRows, type Values, valueSearches } from './boundary-rows';
export { type ColumnFate, fatesOf, type TableFate } from './column-fates';
export { storedAs } from './conversions';
export { editLosses, lossesOf } from './losses';
export { type RowCheck, rowChecksOf } from './row-checks';
export type { MadeUpRows, RowFinding, ValueChange } from './row-finding';
export {
  bareColumn,
  conversionClauses,
  keyColumns,
  type Passage,
  type RowTrial,
  rowTrialsOf,
  wholeTable,
} from './row-trials';
export { type Cell, literalOf, readsSame, shownValue } from './same-value';
export { warningsOf } from './warnings';
