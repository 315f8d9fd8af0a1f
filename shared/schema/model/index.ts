// A schema as an immutable value, and what follows from the value alone.

export {
  type AlterTable,
  type Change,
  type ChangeRows,
  DATABASE_DEFAULTS,
  type Difference,
  type Mismatch,
  type ObjectName,
  Plan,
  PlannedStep,
  type Position,
  Rename,
  subjectOf,
  type TableEdit,
} from './changes';
export {
  type Encoding,
  effectiveEncoding,
  holdsEveryCharacter,
  isDefaultCollation,
  maxBytesPerCharacter,
  sameEncoding,
} from './collations';
export { familyOf, hasCharset, integerRange, isKnownType, isOfFamily, LOB_SIZES, lobBytes } from './column-types';
export { inFiringOrder } from './firing-order';
export { generatedKeyColumn } from './generated-key';
export { withoutHistory } from './history-tables';
export { namesInColumn, namesInDefaults, namesInIndex, namesInPartitioning, overlaps } from './mentions';
export { mapColumnNames, mapTableNames, namesIn, withoutDatabase } from './names-in-sql';
export { inCreationOrder, inDependencyOrder, objectKey } from './object-order';
export { withoutOwnName } from './own-name';
export {
  applyRenames,
  type ColumnRenames,
  columnRenamesOf,
  columnWithRenames,
  indexWithRenames,
  isUnsafeToRename,
  movedAside,
  renameColumn,
  renameColumns,
  renamed,
  renameTables,
  tableRenamesOf,
} from './rename';
export {
  Check,
  Column,
  ColumnDefault,
  ColumnType,
  EMPTY_SCHEMA,
  ForeignKey,
  findNamed,
  Index,
  IndexPart,
  type ObjectKind,
  objectsOf,
  Partition,
  Partitioning,
  type PartitionScheme,
  Period,
  primaryKeyOf,
  ReferenceAction,
  Routine,
  ScheduledEvent,
  Schema,
  type SchemaObject,
  Sequence,
  sameName,
  storedColumns,
  Table,
  TableOptions,
  Trigger,
  Vendor,
  View,
  withObjects,
} from './schema';
export { indexServes, withAscendingKeyIndexes, withServerDefaults } from './server-defaults';
