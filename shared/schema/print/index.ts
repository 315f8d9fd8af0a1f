// The CREATE statement of each part of a schema.

export { printDatabaseDefaults, printDefinition } from './definition';
export { printObject, printObjectName } from './object';
export { printPartitioning, printPartitions } from './partitions';
export { printTableName, printText, type SqlOptions, words } from './sql-options';
export {
  printCheck,
  printColumn,
  printDefault,
  printForeignKey,
  printIndex,
  printIndexVisibility,
  printOtherOption,
  printPeriod,
  printPeriodName,
  printTable,
  printTableOptions,
  printType,
} from './table';
