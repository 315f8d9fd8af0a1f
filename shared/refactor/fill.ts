import { z } from 'zod';
import { type Column, effectiveEncoding, hasCharset, type PlannedStep, type Table } from '../schema/model';
import { updateSql } from '../schema/plan';
import { quoteId } from '../sql/quote';

/** What the rows that exist get in a new column, or in place of NULL. */
export const Fill = z.object({
  /** SQL, in which columns have the names that they have before. */
  expression: z.string(),
  firesTriggers: z.boolean().optional(),
});
export type Fill = Readonly<z.infer<typeof Fill>>;

/**
 * The step that fills the column while it has its new type but may still be NULL. `before` has the table's new name
 * and its old columns, and `old` is absent for a new column.
 */
export function fillStep(
  { before, after }: { before: Table; after: Table },
  old: Column | undefined,
  goal: Column,
  { expression, firesTriggers }: Fill,
): PlannedStep {
  const { name } = old ?? goal;
  const encoding = hasCharset(goal.type.name) ? effectiveEncoding(goal, after.options) : {};
  const inherits = !goal.charset && !goal.collation && before.options.collation === after.options.collation;
  const { charset, collation } = inherits && before.options.charset === after.options.charset ? goal : encoding;
  const keepsDefault = old && JSON.stringify(old.type) === JSON.stringify(goal.type);
  const interim: Column = {
    ...(keepsDefault ? old : { name, default: { kind: 'null' } }),
    type: goal.type,
    charset,
    collation,
    srid: goal.srid,
    nullable: true,
  };
  return {
    table: before.name,
    summary: old ? `Fill in the NULLs of ${name}` : `Fill in ${name}`,
    when: 'before',
    interim: [interim],
    settled: [{ ...interim, nullable: false }],
    up: [updateSql(before, { [name]: expression.trim() }, old && `${quoteId(name)} IS NULL`)],
    down: [],
    columns: [name],
    losses: old ? [`Down allows NULL in ${before.name}.${name} again, but the rows keep what was filled in.`] : [],
    quiet: !firesTriggers,
  };
}
