export const REFACTORINGS = {
  rename: 'Rename everywhere…',
  retype: 'Retype with foreign keys…',
  member: 'Rename, merge or remove a member…',
  convert: 'Convert the character set…',
  fill: 'Fill in existing rows…',
  step: 'Add a data step…',
} as const;

export type RefactorKind = keyof typeof REFACTORINGS;
export const REFACTOR_KINDS = Object.keys(REFACTORINGS) as RefactorKind[];
