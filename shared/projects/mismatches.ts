import { listDifferences } from '../schema/checklist';
import { type Mismatch, objectKey, type Schema } from '../schema/model';
import { ResolvedPlan } from '../schema/plan';
import { printDefinition } from '../schema/print';

/** Each object that differs, with both its texts and a phrase for each difference. */
export function differingObjects(expected: Schema, actual: Schema): (Mismatch & { summaries: string[] })[] {
  const found = new Map<string, Mismatch & { summaries: string[] }>();
  for (const { object, summary } of listDifferences(
    ResolvedPlan.of({ before: expected, after: actual, renames: [] }),
  )) {
    const key = objectKey(object);
    const entry = found.get(key) ?? {
      object,
      expected: printDefinition(expected, object),
      actual: printDefinition(actual, object),
      summaries: [],
    };
    entry.summaries.push(summary);
    found.set(key, entry);
  }
  return [...found.values()];
}
