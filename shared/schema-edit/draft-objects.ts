import { z } from 'zod';
import { convertProgram, followRenaming, type MemberChange, oldNamesOf } from '../refactor';
import {
  applyRenames,
  columnRenamesOf,
  type Encoding,
  objectKey,
  objectsOf,
  type Plan,
  Rename,
  Routine,
  renamed,
  ScheduledEvent,
  type Schema,
  type SchemaObject,
  Trigger,
  tableRenamesOf,
  View,
} from '../schema/model';

const AnyObject = z.union([View, Trigger, Routine, ScheduledEvent]);

export const ObjectDraft = z.object({
  original: AnyObject.optional(),
  object: AnyObject.optional(),
  renames: z.array(Rename).readonly(),
});
/** A view, trigger, routine or event that was written, edited or dropped by hand. */
export interface ObjectDraft {
  /** As the source had it; absent for a new one. */
  readonly original?: z.infer<typeof AnyObject>;
  /** Absent for a dropped one. */
  readonly object?: z.infer<typeof AnyObject>;
  /** The draft's renames when it was written. Later ones are followed into it. */
  readonly renames: readonly Rename[];
}

/** The renames that lead from the names after `earlier` to those after `later`. Both start from the same schema. */
function renamesBetween(earlier: readonly Rename[], later: readonly Rename[]): Rename[] {
  const nameAfter = (renames: readonly Rename[], table: string, column?: string): string => {
    const name = tableRenamesOf(renames).get(table) ?? table;
    return column === undefined ? name : renamed(columnRenamesOf(renames).get(name) ?? new Map(), column);
  };
  const names = new Map([...oldNamesOf(earlier), ...oldNamesOf(later)].map((name) => [JSON.stringify(name), name]));
  return [...names.values()].flatMap(({ table, column }): Rename[] => {
    const [from, to] = [nameAfter(earlier, table, column), nameAfter(later, table, column)];
    if (from === to) return [];
    return [
      column === undefined ? { kind: 'table', from, to } : { kind: 'column', table: nameAfter(later, table), from, to },
    ];
  });
}

/** The source's views and programs with the draft's renames followed into them, and its own edits laid over. */
export function draftObjects(
  { before, after, renames }: Plan,
  members: readonly MemberChange[],
  { objects: edits = [], defaults }: { objects?: readonly ObjectDraft[]; defaults?: Encoding },
): { objects: SchemaObject[]; unfollowed: string[] } {
  const all = objectsOf(before);
  const editOf = new Map(edits.flatMap((edit) => (edit.original ? [[objectKey(edit.original), edit] as const] : [])));
  const untouched = all.filter((object) => !editOf.has(objectKey(object)));
  const { objects, unfollowed } = followRenaming(before, untouched, { renames, members, goal: after });
  const followed = new Map(objects.map((object) => [objectKey(object), object]));

  function carried({ object, renames: earlier }: ObjectDraft): SchemaObject[] {
    if (!object) return [];
    const later = followRenaming(applyRenames(before, earlier), [object], {
      renames: renamesBetween(earlier, renames),
    });
    unfollowed.push(...later.unfollowed);
    return later.objects;
  }

  const keys = new Set(all.map(objectKey));
  const kept = all.flatMap((object) => {
    const edit = editOf.get(objectKey(object));
    return edit ? carried(edit) : (followed.get(objectKey(object)) ?? object);
  });
  const added = edits.filter(({ original }) => !original || !keys.has(objectKey(original))).flatMap(carried);
  // One that has reached the source in the meantime is replaced, not made twice.
  const whole = [...new Map([...kept, ...added].map((object) => [objectKey(object), object])).values()];
  return { objects: defaults ? whole.map((object) => convertProgram(object, defaults)) : whole, unfollowed };
}

/** The edits with `shown` replaced by `object`. Without the former it is added, and without the latter dropped. */
export function withObjectEdit(
  base: Schema,
  edits: readonly ObjectDraft[],
  shown: SchemaObject | undefined,
  edit: Omit<ObjectDraft, 'original'>,
): ObjectDraft[] {
  const isShown = (object: SchemaObject | undefined): boolean =>
    !!object && !!shown && objectKey(object) === objectKey(shown);
  const earlier = edits.find(({ object }) => isShown(object));
  const original = earlier ? earlier.original : objectsOf(base).find(isShown);
  const others = edits.filter((each) => each !== earlier);
  return original?.kind === 'sequence' || !(original ?? edit.object) ? others : [...others, { ...edit, original }];
}
