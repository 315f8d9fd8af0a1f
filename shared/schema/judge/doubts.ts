import { tokenize } from '../../sql/lexer';
import { parseSqlMode } from '../../sql/quote';
import { changedAspects, sameForeignKey, sameObject, samePairs } from '../compare';
import {
  type ObjectName,
  objectKey,
  objectsOf,
  type Schema,
  type SchemaObject,
  type TableEdit,
  withObjects,
} from '../model';
import { alterTable, diffObjects, ResolvedPlan, type TablePair } from '../plan';

/** What a file and a database both have, and may only spell differently. Both sides use the file's names. */
export interface Doubts {
  readonly tables: readonly TablePair[];
  readonly objects: readonly { before: SchemaObject; after: SchemaObject }[];
}

function isCertain(edit: TableEdit, pair: TablePair): boolean {
  if (edit.kind !== 'modify-column') return edit.kind === 'add-column' || edit.kind === 'drop-column';
  return changedAspects(edit.before, edit.after, pair).every(
    (aspect) => aspect === 'comment' || aspect === 'visibility',
  );
}

function isInDoubt(pair: TablePair): boolean {
  const { before, after } = pair;
  if (before === after || before.unsupported !== undefined) return false;
  const [keysBefore = [], keysAfter = []] = [before, after].map(({ foreignKeys }) =>
    foreignKeys.toSorted((a, b) => Number(a.name > b.name) - Number(a.name < b.name)),
  );
  if (!samePairs(keysBefore, keysAfter, sameForeignKey)) return true;
  return !!alterTable(pair)?.edits.some((edit) => !isCertain(edit, pair));
}

/** A server keeps a program as it was written, apart from a function's type and an event's schedule. */
function mayBeRespelled(before: SchemaObject, after: SchemaObject): boolean {
  if (before.kind === 'function' && after.kind === 'function')
    return !sameObject(before, { ...before, returns: after.returns });
  if (before.kind === 'event' && after.kind === 'event')
    return !sameObject(before, { ...before, schedule: after.schedule });
  return after.kind === 'view';
}

export function doubtsAbout(file: Schema, live: Schema): Doubts {
  const plan = ResolvedPlan.of({ before: live, after: file, renames: [] });
  const names = new Map([...plan.pairs.keys()].map((name) => [name, name]));
  return {
    tables: [...plan.pairs.values()].filter(isInDoubt),
    objects: diffObjects(plan, names).flatMap((change) =>
      change.kind === 'replace-object' && mayBeRespelled(change.before, change.after) ? change : [],
    ),
  };
}

export function namesInDoubt({ tables, objects }: Doubts): ObjectName[] {
  return [
    ...tables.map(({ after }): ObjectName => ({ kind: 'table', name: after.name })),
    ...objects.map(({ after: { kind, name } }) => ({ kind, name })),
  ];
}

function withoutComments(sql: string, sqlMode = ''): string {
  const tokens = tokenize(sql, { mode: parseSqlMode(sqlMode), comments: true });
  const comments = tokens.filter(({ kind }) => kind === 'comment');
  return comments.reduceRight((text, { start, end }) => `${text.slice(0, start)} ${text.slice(end)}`, sql);
}

function uncommented(object: SchemaObject): SchemaObject {
  const parameters = 'parameters' in object && { parameters: withoutComments(object.parameters, object.sqlMode) };
  return { ...object, ...parameters, body: withoutComments(object.body, object.sqlMode) };
}

/** The clients strip comments as they load a file, so a program that has none may well have come from one that has. */
export function withStrippedCommentsOf(live: Schema, file: Schema): Schema {
  const lives = new Map(objectsOf(live).map((object) => [objectKey(object), object]));
  const asLoaded = (object: SchemaObject): SchemaObject => {
    const other = lives.get(objectKey(object));
    if (!other || object.kind === 'view' || !/--|#|\/\*/.test(JSON.stringify(object))) return object;
    const stripped = uncommented(object);
    return sameObject(other, stripped, [live.vendor]) ? stripped : object;
  };
  return withObjects(file, objectsOf(file).map(asLoaded));
}
