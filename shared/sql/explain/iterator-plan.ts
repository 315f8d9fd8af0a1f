import { type Concern, figure, type PlanStep } from './plan';

/** A name in angle brackets, such as `<temporary>`, is the server's own work table. */
const SIGNS: [RegExp, Concern][] = [
  [/^Table scan on (?!<)/, 'full-scan'],
  [/^(?:Covering index|Index) scan on/, 'full-index-scan'],
  [/^Sort\b/, 'filesort'],
  [/^(?:Materialize|Temporary table|Aggregate using temporary)/, 'temporary'],
  [/^[\w ]*hash (?:join|semijoin|antijoin)/i, 'join-buffer'],
];

/** A step from one of MySQL's sentences, such as `Filter: (t.a > 1)`. */
export function iteratorStep(operation: string, figures: Partial<PlanStep>): PlanStep {
  const [, title = operation, rest = ''] = /^(.+?)(?:: | (?=\())(.*)$/s.exec(operation) ?? [];
  const concerns = SIGNS.filter(([sign]) => sign.test(operation)).map(([, concern]) => concern);
  return { title, concerns, details: rest ? [['On', rest]] : [], children: [], ...figures };
}

const NUMBER = String.raw`(\d+(?:\.\d+)?(?:e[-+]?\d+)?)`;
const ESTIMATE = new RegExp(String.raw`\((?:cost=(?:${NUMBER}\.\.)?${NUMBER} )?rows=${NUMBER}\)`);
const ACTUAL = new RegExp(String.raw`\(actual time=${NUMBER}\.\.${NUMBER} rows=${NUMBER} loops=${NUMBER}\)`);

/** Reads the indented text of MySQL's EXPLAIN ANALYZE. */
export function parseTreePlan(text: string): PlanStep[] {
  const roots: PlanStep[] = [];
  const path: { indent: number; step: PlanStep }[] = [];
  for (const [, spaces = '', line = ''] of text.matchAll(/^( *)-> (.*)$/gm)) {
    const [, , cost, rows] = ESTIMATE.exec(line) ?? [];
    const [, , lastRowMs, actualRows, loops] = ACTUAL.exec(line) ?? [];
    const operation = line.replace(ESTIMATE, '').replace(ACTUAL, '').replace('(never executed)', '').trim();
    const step = iteratorStep(operation, {
      cost: figure(cost),
      rows: figure(rows),
      actualRows: figure(actualRows),
      actualMs: figure(Number(lastRowMs) * Number(loops)),
      loops: figure(loops),
    });
    while ((path.at(-1)?.indent ?? -1) >= spaces.length) path.pop();
    (path.at(-1)?.step.children ?? roots).push(step);
    path.push({ indent: spaces.length, step });
  }
  return roots;
}
