import { conversionNotes, keyFamily, leftWithOldType, nameOf, strayCollations } from '../refactor';
import {
  effectiveEncoding,
  namesIn,
  objectKey,
  objectsOf,
  type Plan,
  renameColumns,
  type Schema,
} from '../schema/model';
import { printType } from '../schema/print';
import { originalColumn } from './columns';
import { type Draft, sameData, type TableDraft } from './draft';

function retypeNotes(base: Schema, entries: readonly TableDraft[]): string[] {
  const seen = new Set<string>();
  return entries.flatMap((entry) =>
    entry.table.columns.flatMap(({ type }, at) => {
      const old = originalColumn(entry, at);
      const name = { table: entry.original?.name ?? '', column: old?.name ?? '' };
      if (!old || type.values || printType(old.type) === printType(type) || seen.has(nameOf(name))) return [];
      const family = keyFamily(base, [name]);
      for (const each of family) seen.add(nameOf(each));
      return family.length > 1 || old.autoIncrement ? leftWithOldType(base, family) : [];
    }),
  );
}

function encodingNotes(base: Schema, entry: TableDraft): string[] {
  const { original, table, tracks } = entry;
  if (!original) return [];
  const names = new Map(table.columns.map(({ name }, at) => [tracks[at]?.origin?.toLowerCase() ?? '', name]));
  const notes = conversionNotes(renameColumns(original, names), table);
  const { charset } = effectiveEncoding(table.options, base);
  if (!charset || charset === effectiveEncoding(original.options, base).charset) return notes;
  const strays = objectsOf(base).flatMap((object) =>
    strayCollations(object, charset)
      .filter(
        () =>
          namesIn(object.body).has(original.name.toLowerCase()) ||
          ('table' in object && object.table === original.name),
      )
      .map(
        (collation) => `The ${object.kind} ${object.name} says COLLATE ${collation}, which ${charset} text refuses.`,
      ),
  );
  return [...notes, ...strays];
}

/** A step of one's own is run as written, so it is only checked for names that are gone by then. */
function stepNotes({ steps = [] }: Draft, { renames }: Plan): string[] {
  return steps.flatMap(({ summary, when, up, down }) => {
    const names = namesIn([...up, ...down].join('\n'));
    return renames
      .filter(({ kind, from }) => (kind === 'table' || when === 'after') && names.has(from.toLowerCase()))
      .map(({ from, to }) => `The step "${summary}" says ${from}, which is called ${to} by the time that it runs.`);
  });
}

function overtakenObjects(base: Schema, { objects = [] }: Draft): string[] {
  return objects.flatMap(({ original, object }) => {
    const own = original ?? object;
    const live = own && objectsOf(base).find((each) => objectKey(each) === objectKey(own));
    if (!own || sameData(live, original)) return [];
    return `The ${own.kind} ${own.name} changed in the source after you edited it here, and this draft replaces that change.`;
  });
}

/** What a person should check before going on with a draft, as sentences. */
export function draftNotes(base: Schema, draft: Draft, plan: Plan): string[] {
  const entries = draft.tables.filter(({ original, table, dropped }) => original && original !== table && !dropped);
  const notes = [...retypeNotes(base, entries), ...entries.flatMap((entry) => encodingNotes(base, entry))];
  return [...new Set([...notes, ...stepNotes(draft, plan), ...overtakenObjects(base, draft)])];
}
