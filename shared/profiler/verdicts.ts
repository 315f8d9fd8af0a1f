import type { PlanStep } from '../sql/explain/plan';
import type { Measurement, ProposedIndex, Trial } from './model';

/** An index costs every write something, so it must spare at least a fifth of the reading. */
const WORTHWHILE = 0.8;
/** Below this, a difference is the server opening its tables in another way. */
const FEWEST_SPARED = 10;

export function usesIndex(plan: PlanStep | undefined, index: Pick<ProposedIndex, 'name'>): boolean {
  if (!plan) return false;
  const keys = plan.details.flatMap(([label, value]) => (label === 'Index' ? [value, ...value.split(/[(),] ?/)] : []));
  const isNamed = keys.includes(index.name) || plan.title.endsWith(` using ${index.name}`);
  return isNamed || plan.children.some((child) => usesIndex(child, index));
}

/** Not so where the server answered from an index while it was still planning. */
function readsTables({ access, children }: PlanStep): boolean {
  return Boolean(access) || children.some(readsTables);
}

function isClearlyLess(after: Measurement, before: Measurement): boolean {
  if (after.stopped || before.stopped) return !after.stopped;
  const [now, was] = [after.counts.read, before.counts.read];
  return now <= was * WORTHWHILE && was - now >= FEWEST_SPARED;
}

/** Gives each trial its verdict, and puts the best first. More columns or indexes win only by reading clearly less. */
export function judgeTrials(before: Measurement, trials: readonly Omit<Trial, 'verdict'>[]): Trial[] {
  const size = ({ indexes }: Trial): number => indexes.reduce((sum, { parts }) => sum + 10 + parts.length, 0);
  const judged = trials.map((trial): Trial => {
    const { after, indexes } = trial;
    if (!after) return { ...trial, verdict: 'refused' };
    // Fresh statistics alone can change a plan, which is not the index's doing.
    const { plan } = after;
    if (plan && readsTables(plan) && !indexes.some((index) => usesIndex(plan, index)))
      return { ...trial, verdict: 'unused' };
    return { ...trial, verdict: isClearlyLess(after, before) ? 'helps' : 'no-gain' };
  });
  const reads = ({ after }: Trial): number => after?.counts.read ?? Number.MAX_SAFE_INTEGER;
  const helping = judged.filter(({ verdict }) => verdict === 'helps').sort((a, b) => reads(a) - reads(b));
  const least = helping[0]?.after;
  const [best] = helping
    .filter(({ after }) => after && least && !isClearlyLess(least, after))
    .sort((a, b) => size(a) - size(b));
  const others = [...helping, ...judged.filter(({ verdict }) => verdict !== 'helps')].filter((each) => each !== best);
  return best ? [{ ...best, verdict: 'best' }, ...others] : others;
}
