import { renamesThatFit } from '@shared/codegen/migrations/renames';
import { allLikelyRenames } from '@shared/projects/likely-renames';
import type { Plan, Rename } from '@shared/schema/model';
import { likelyRenames, ResolvedPlan } from '@shared/schema/plan';
import { type ReactNode, useMemo, useState } from 'react';
import { RenameOffers } from './rename-offers';

/** Asks about drops and additions that look like renames. With `assumed`, they start ticked. */
export function useRenames(given: Plan, assumed = false): { plan: Plan; view: ReactNode } {
  const [ticked, setTicked] = useState<Rename[]>(() => (assumed ? allLikelyRenames(given) : []));
  const { plan, accepted, likely } = useMemo(() => {
    const { before, after, renames: own, steps } = given;
    const renames = ticked.length > 0 ? renamesThatFit(before, after, [...own, ...ticked]) : own;
    const plan = ticked.length > 0 ? { before, after, renames, steps } : given;
    return {
      plan,
      accepted: ticked.filter((each) => renames.includes(each)),
      likely: likelyRenames(ResolvedPlan.of(plan)),
    };
  }, [given, ticked]);
  return { plan, view: <RenameOffers accepted={accepted} likely={likely} onChange={setTicked} /> };
}
