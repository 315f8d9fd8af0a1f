import { listDifferences } from '../schema/checklist';
import { type Mismatch, type ObjectName, objectKey, objectsOf, type Schema } from '../schema/model';
import { ResolvedPlan } from '../schema/plan';
import { printObject, printTable } from '../schema/print';

function textOf(schema: Schema, wanted: ObjectName): string | undefined {
  const options = { vendor: schema.vendor };
  const table = schema.tables.find(({ name }) => wanted.kind === 'table' && name === wanted.name);
  const object = objectsOf(schema).find((each) => objectKey(each) === objectKey(wanted));
  return table ? printTable(table, options) : object && printObject(object, options);
}

/** Each object that differs, with both its texts and a phrase for each difference. */
export function differingObjects(expected: Schema, actual: Schema): (Mismatch & { summaries: string[] })[] {
  const found = new Map<string, Mismatch & { summaries: string[] }>();
  for (const { object, summary } of listDifferences(
    ResolvedPlan.of({ before: expected, after: actual, renames: [] }),
  )) {
    const key = objectKey(object);
    const entry = found.get(key) ?? {
      object,
      expected: textOf(expected, object),
      actual: textOf(actual, object),
      summaries: [],
    };
    entry.summaries.push(summary);
    found.set(key, entry);
  }
  return [...found.values()];
}
