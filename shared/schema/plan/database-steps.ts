import {
  type Change,
  type Encoding,
  effectiveEncoding,
  isDefaultCollation,
  type Plan,
  type Schema,
  sameEncoding,
} from '../model';

function statedDefaults({ charset, collation, assumedDefaults }: Schema): Encoding | undefined {
  return assumedDefaults || !(charset || collation) ? undefined : { charset, collation };
}

/** The database's own defaults differ only where both sides state them, so the step can always be undone. */
export function diffDefaults(plan: Pick<Plan, 'before' | 'after'>): Extract<Change, { kind: 'alter-database' }>[] {
  const [before, after] = [statedDefaults(plan.before), statedDefaults(plan.after)];
  if (!before || !after) return [];
  const [a, b] = [effectiveEncoding(before), effectiveEncoding(after)];
  const vendors = new Set([plan.before.vendor, plan.after.vendor].filter(Boolean));
  const eachHasItsVendors =
    vendors.size > 1 &&
    a.charset === b.charset &&
    [a, b].every(({ collation }) => !collation || isDefaultCollation(collation));
  return sameEncoding(a, b) || eachHasItsVendors ? [] : [{ kind: 'alter-database', before, after }];
}

/** The defaults that the database has once the plan has run. */
export function defaultsAfter(plan: Plan): Encoding {
  const { charset, collation } = diffDefaults(plan)[0]?.after ?? plan.before;
  return { charset, collation };
}
