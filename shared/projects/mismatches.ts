import type { Mismatch } from '../contract/changes';
import type { ObjectName } from '../schema/changes';
import { listDifferences } from '../schema/differences';
import { objectsOf, type Schema } from '../schema/model';
import { objectKey } from '../schema/object-order';
import { printObject } from '../schema/print-object';
import { printTable } from '../schema/print-table';

function textOf(schema: Schema, wanted: ObjectName): string | undefined {
  const options = { vendor: schema.vendor };
  const table = schema.tables.find(({ name }) => wanted.kind === 'table' && name === wanted.name);
  const object = objectsOf(schema).find((each) => objectKey(each) === objectKey(wanted));
  return table ? printTable(table, options) : object && printObject(object, options);
}

/** Each object that differs, with both its texts and a phrase for each difference. */
export function differingObjects(expected: Schema, actual: Schema): (Mismatch & { summaries: string[] })[] {
  const found = new Map<string, Mismatch & { summaries: string[] }>();
  for (const { object, summary } of listDifferences({ before: expected, after: actual, renames: [] })) {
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
