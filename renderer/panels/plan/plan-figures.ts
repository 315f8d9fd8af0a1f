import { formatDuration } from '@shared/base/format';
import type { PlanStep } from '@shared/sql/explain/plan';

export const FIGURE_NAMES = ['Est. rows', 'Cost', 'Actual rows', 'Loops', 'Time'];
const FIGURE = new Intl.NumberFormat('en', { maximumFractionDigits: 2 });

export function figuresOf({ rows, cost, actualRows, actualMs, loops }: PlanStep): [string, string][] {
  const counts = { 'Est. rows': rows, Cost: cost, 'Actual rows': actualRows, Loops: loops === 1 ? undefined : loops };
  const shown = Object.entries(counts).flatMap(([name, count]): [string, string][] =>
    count === undefined ? [] : [[name, count < 0.01 && count > 0 ? count.toPrecision(2) : FIGURE.format(count)]],
  );
  return actualMs === undefined
    ? shown
    : [...shown, ['Time', actualMs < 1 ? `${actualMs.toFixed(3)} ms` : formatDuration(actualMs)]];
}
