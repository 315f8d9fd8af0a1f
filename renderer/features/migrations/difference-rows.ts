import type { Difference, ObjectName } from '@shared/schema/model';

/** A line of the list: an object, or one part of the table above it. */
export interface DifferenceRow {
  key: string;
  object: ObjectName;
  formerName?: string;
  label: string;
  isPart: boolean;
  action: Difference['action'];
  differences: Difference[];
}

export function differenceRows(differences: readonly Difference[], filter: string): DifferenceRow[] {
  const byObject = new Map<string, Difference[]>();
  for (const difference of differences) {
    const key = `${difference.object.kind} ${difference.object.name}`;
    byObject.set(key, [...(byObject.get(key) ?? []), difference]);
  }
  const wanted = filter.trim().toLowerCase();
  return [...byObject].flatMap(([key, all]) => {
    const own = all.filter(({ object, summary }) => `${object.name} ${summary}`.toLowerCase().includes(wanted));
    const [first] = own;
    if (!first) return [];
    const { object } = first;
    const formerName = all.find((difference) => difference.formerName)?.formerName;
    const isWhole = all.length === 1 && !first.part && first.action !== 'rename';
    const action = isWhole ? first.action : 'change';
    const head: DifferenceRow = {
      key,
      object,
      formerName,
      label: object.name,
      isPart: false,
      action,
      differences: own,
    };
    const parts = own.map((part) => ({
      ...head,
      key: `part ${part.id}`,
      label: part.summary,
      isPart: true,
      action: part.action,
      differences: [part],
    }));
    return isWhole ? [head] : [head, ...parts];
  });
}
