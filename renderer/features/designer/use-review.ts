import type { Plan, Schema } from '@shared/schema/model';
import { type Draft, draftOutcome, isEdited, reachesBeyondTables, type TableDraft } from '@shared/schema-edit/draft';
import { draftNotes } from '@shared/schema-edit/draft-notes';
import { isError, type Problem } from '@shared/schema-edit/problem';
import { problemsOf } from '@shared/schema-edit/problems';
import { useMemo } from 'react';

export interface Review {
  plan: Plan;
  edited: readonly TableDraft[];
  /** Also true where only a view, a program, a data step or the database's defaults are edited. */
  hasChanges: boolean;
  unfollowed: readonly string[];
  notes: readonly string[];
  /** By the id of the table's draft. */
  problems: ReadonlyMap<number, readonly Problem[]>;
  errors: readonly { entry: TableDraft; problem: Problem }[];
}

export function useReview(base: Schema, draft: Draft): Review {
  return useMemo(() => {
    const { plan, unfollowed } = draftOutcome(base, draft);
    const isTyping = (entry: TableDraft): boolean =>
      entry.typedName !== undefined || entry.tracks.some((track) => (track.typedName ?? track.typedType) !== undefined);
    const edited = draft.tables.filter((entry) => isEdited(entry) || isTyping(entry));
    const problems = new Map(edited.map((entry) => [entry.id, problemsOf(base, plan.after, entry)]));
    const errors = edited.flatMap((entry) =>
      (problems.get(entry.id) ?? []).filter(isError).map((problem) => ({ entry, problem })),
    );
    const hasChanges = edited.length > 0 || reachesBeyondTables(draft);
    return { plan, hasChanges, unfollowed, notes: draftNotes(base, draft, plan), edited, problems, errors };
  }, [base, draft]);
}
