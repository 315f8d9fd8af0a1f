// Whether two spellings mean the same column, key or object.

export { changedAspects, encodingOf, type Sides, storedType, withJsonType } from './columns';
export { sameObject, withStarExpanded } from './objects';
export { comparableText, withoutGeneratedKey } from './server-text';
export { sameExpression } from './sql-text';
export {
  changedOptions,
  changedOtherOptions,
  type OptionAspect,
  sameCheck,
  sameForeignKey,
  sameIndex,
  samePairs,
  samePartitioning,
  samePeriod,
} from './table-parts';
export { withUnsaidOf } from './unsaid';
