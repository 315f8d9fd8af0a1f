import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '@main/core/paths';
import { jsonReport } from '@main/search/report';
import type { ResultPage } from '@shared/contract/search';
import { expect } from 'vitest';

export const casesPath = join(packageRoot, 'test/fixtures/search.json');
export const { dataset, cases } = JSON.parse(readFileSync(casesPath, 'utf8')) as { dataset: any; cases: any[] };
export const now = Date.parse(dataset.now) / 1000;

/** A page in the shape of a case's `expect`. */
export function asExpected(page: ResultPage) {
  const report = jsonReport(page) as any;
  for (const { score, breakdown } of report.scores ?? []) expect(breakdown.score).toBe(score);
  return report.scores ? { ...report, scores: report.scores.map(({ breakdown, ...rest }: any) => rest) } : report;
}
