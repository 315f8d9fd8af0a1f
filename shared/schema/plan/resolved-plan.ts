import type { Change, Plan, PlannedStep, Rename, Schema } from '../model';
import { alignNames } from './align-names';
import { fillGaps } from './fill-gaps';
import type { TablePair } from './matching';
import { stepsOf, tablePairs } from './steps';

/**
 * A plan with everything that it left unsaid filled in, and its changes worked out at most once. It travels as a
 * plain `Plan`, and a copy with another `before` or `after` is one too, so the changes can never be stale.
 */
export class ResolvedPlan implements Plan {
  readonly before: Schema;
  readonly after: Schema;
  readonly renames: readonly Rename[];
  readonly steps?: readonly PlannedStep[];
  #pairs: Map<string, TablePair> | undefined;
  #changes: readonly Change[] | undefined;

  private constructor({ before, after, renames, steps }: Plan, changes?: readonly Change[]) {
    this.before = before;
    this.after = after;
    this.renames = renames;
    this.steps = steps;
    this.#changes = changes;
  }

  static of(plan: Plan): ResolvedPlan {
    return plan instanceof ResolvedPlan ? plan : new ResolvedPlan({ ...fillGaps(alignNames(plan)), steps: plan.steps });
  }

  /** Each table that stays, before and after, by the name it has afterwards. */
  get pairs(): Map<string, TablePair> {
    this.#pairs ??= tablePairs(this);
    return this.#pairs;
  }

  /** In an order that the server accepts with foreign key checks on. Throws for a table that cannot be changed. */
  get changes(): readonly Change[] {
    this.#changes ??= stepsOf(this, this.pairs);
    return this.#changes;
  }

  /** The same changes between smaller schemas. `trim` must keep whatever they touch. */
  within(trim: (schema: Schema) => Schema): ResolvedPlan {
    return new ResolvedPlan(
      { before: trim(this.before), after: trim(this.after), renames: this.renames, steps: this.steps },
      this.changes,
    );
  }
}

/** The steps that turn `before` into `after`. */
export function diffSchemas(before: Schema, after: Schema, renames: readonly Rename[] = []): readonly Change[] {
  return ResolvedPlan.of({ before, after, renames }).changes;
}
