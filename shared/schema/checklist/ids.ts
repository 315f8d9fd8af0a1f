import { type Difference, objectKey } from '../model';

export type PartKind = NonNullable<Difference['part']>['kind'];

export function tableId(name: string): string {
  return objectKey({ kind: 'table', name });
}

/** A table's new name is apart from the table itself: another may be dropped to make way for it. */
export function renameId(newName: string): string {
  return `rename:${newName}`;
}

export function partId(table: string, kind: PartKind, name = ''): string {
  return `${kind}:${JSON.stringify([table, name.toLowerCase()])}`;
}
