import type { Plan, Rename } from '../schema/model';
import { likelyRenames, ResolvedPlan } from '../schema/plan';

/** The likely renames of a plan, those of a renamed table's columns included. */
export function allLikelyRenames(plan: Plan): Rename[] {
  const first = likelyRenames(ResolvedPlan.of(plan));
  if (!first.some(({ kind }) => kind === 'table')) return first;
  return [...first, ...likelyRenames(ResolvedPlan.of({ ...plan, renames: [...plan.renames, ...first] }))];
}

/** A sentence for each drop and addition that looks like a rename. */
export function renameDoubts(plan: Plan): string[] {
  return allLikelyRenames(plan).map((rename) => {
    const subject = rename.kind === 'table' ? `table ${rename.from}` : `column ${rename.table}.${rename.from}`;
    return `The ${subject} is dropped and ${rename.to} is added, which looks like a rename. Only a rename keeps the data.`;
  });
}
