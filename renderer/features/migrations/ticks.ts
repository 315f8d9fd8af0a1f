import { withRequired } from '@shared/schema/checklist';
import type { Difference } from '@shared/schema/model';

/** What stays ticked when these are unticked: whatever needs one of them goes too. */
export function tickedWithout(differences: readonly Difference[], unticked: Iterable<string>): Set<string> {
  const dependants = new Map<string, string[]>();
  for (const { id, requires } of differences) {
    for (const required of requires) dependants.set(required, [...(dependants.get(required) ?? []), id]);
  }
  const removed = new Set(unticked);
  for (const id of removed) for (const dependant of dependants.get(id) ?? []) removed.add(dependant);
  return new Set(differences.map(({ id }) => id).filter((id) => !removed.has(id)));
}

/** The unticked ids after ticking or unticking `ids`, along with what that entails. */
export function toggled(
  differences: readonly Difference[],
  ticked: ReadonlySet<string>,
  ids: readonly string[],
  on: boolean,
): string[] {
  const all = differences.map(({ id }) => id);
  const next = on
    ? withRequired(differences, [...ticked, ...ids])
    : tickedWithout(differences, [...all.filter((id) => !ticked.has(id)), ...ids]);
  return all.filter((id) => !next.has(id));
}
