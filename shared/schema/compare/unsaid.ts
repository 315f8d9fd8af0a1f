import { objectKey, objectsOf, type Schema, type SchemaObject, withObjects } from '../model';

/**
 * A schema that was built from `written`, without what the server took from the moment: an event's start comes from
 * its clock, and the mode of a program that states none from the session.
 */
export function withUnsaidOf(written: Schema, built: Schema): Schema {
  const originals = new Map(objectsOf(written).map((object) => [objectKey(object), object]));
  const asWritten = (object: SchemaObject): SchemaObject => {
    const original = originals.get(objectKey(object));
    const schedule = original?.kind === 'event' && { schedule: original.schedule };
    return { ...object, ...schedule, ...(original?.sqlMode === undefined && { sqlMode: undefined }) };
  };
  return withObjects(built, objectsOf(built).map(asWritten));
}
