// The steps from one schema to another, their inverse, and their SQL.

export { nameRuleBetween } from './align-names';
export {
  alterClauses,
  changeSql,
  changesToSql,
  hasBodyComments,
  printRestatedColumn,
  sqlScript,
  standaloneScript,
} from './change-sql';
export { checkHolders, withUniqueCheckNames } from './check-names';
export { settledColumns, updateSql } from './data-steps';
export { defaultsAfter, diffDefaults } from './database-steps';
export { describeChange, describeIndex, describeOptions, outlineChange } from './describe';
export { describeColumnChange } from './describe-column';
export { byName, keptTables } from './fill-gaps';
export { isNumberText, isNumberType, isShortestNumber, originsOf, settingsAround, waypointsOf } from './keep-values';
export { likelyRenames } from './likely-renames';
export { pairColumns, type TablePair } from './matching';
export { diffObjects } from './object-steps';
export { diffSchemas, ResolvedPlan } from './resolved-plan';
export { narrowPlan, restrictedTo, tableKey, touchedBy } from './scope';
export { invertChanges } from './steps';
export { alterTable } from './table-steps';
export { withUnreadKept } from './unread';
export { allowingZeroDates, meetsZeroDates } from './zero-dates';
