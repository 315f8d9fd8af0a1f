import type { Change, Plan } from '@shared/schema/model';
import { changeSql, sqlScript } from '@shared/schema/plan';
import { lossesOf } from '@shared/schema/risk';

/** The statements of the changes, with a comment above each that can lose data. */
export function markedSql(plan: Plan, changes: readonly Change[], keepDefiner = false): string {
  const options = { vendor: plan.before.vendor ?? plan.after.vendor, keepDefiner };
  return changes
    .map((change) => {
      const marks = lossesOf(change).map((loss) => `-- Can lose data: ${loss.replace(/\s+/g, ' ')}\n`);
      return marks.join('') + sqlScript(changeSql(change, options)).trimEnd();
    })
    .join('\n\n');
}

export function hasDefiner(changes: readonly Change[]): boolean {
  return changes.some((change) =>
    change.kind === 'replace-object'
      ? change.before.definer || change.after.definer
      : 'object' in change && change.object.definer,
  );
}
