// What a change must reach beyond its own table: names in views and programs, tied columns, and rows.

export {
  type Conversion,
  checkedEncoding,
  conversionNotes,
  convertColumn,
  convertProgram,
  convertTable,
  isConvertible,
  strayCollations,
  withKeysFitted,
} from './convert';
export { findOutsideCase } from './expressions';
export { Fill, fillStep } from './fill';
export { followRenaming, holdsWord, type OldName, objectsUsing, oldNamesOf } from './follow';
export { keyFamily, leftWithOldType, nameOf } from './key-family';
export {
  type MemberChange,
  MemberMove,
  memberStep,
  renamesMembers,
  withMemberMoved,
  withMembersFollowed,
} from './members';
export type { ColumnName } from './scope';
export { type Span, SqlText } from './sql-text';
export { type Reference, type ResolvedStatement, resolveStatement } from './statement';
export { describeUtf8Finding, latin1Columns, type Utf8Finding, utf8Step, utf8SurveySql } from './utf8-bytes';
