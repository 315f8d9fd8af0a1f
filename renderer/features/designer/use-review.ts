import type { Plan, Schema } from '@shared/schema/model';
import { type Draft, draftPlan, isEdited, type TableDraft } from '@shared/schema-edit/draft';
import { isError, type Problem } from '@shared/schema-edit/problem';
import { problemsOf } from '@shared/schema-edit/problems';
import { useMemo } from 'react';

export interface Review {
  plan: Plan;
  edited: readonly TableDraft[];
  /** By the id of the table's draft. */
  problems: ReadonlyMap<number, readonly Problem[]>;
  errors: readonly { entry: TableDraft; problem: Problem }[];
}

export function useReview(base: Schema, draft: Draft): Review {
  return useMemo(() => {
    const plan = draftPlan(base, draft);
    const isTyping = (entry: TableDraft): boolean =>
      entry.typedName !== undefined || entry.tracks.some((track) => (track.typedName ?? track.typedType) !== undefined);
    const edited = draft.tables.filter((entry) => isEdited(entry) || isTyping(entry));
    const problems = new Map(edited.map((entry) => [entry.id, problemsOf(base, plan.after, entry)]));
    const errors = edited.flatMap((entry) =>
      (problems.get(entry.id) ?? []).filter(isError).map((problem) => ({ entry, problem })),
    );
    return { plan, edited, problems, errors };
  }, [base, draft]);
}
