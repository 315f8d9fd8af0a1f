import { blockedWrites, cutValues, lostData, replacedRows } from './data-rules';
import { Lineage } from './lineage';
import type { LintFinding, RanFile } from './model';
import { brokenCode, missingObjects, repeatedIndexes } from './outcome-rules';

/** Judges the ups of files that reach a database together. What they make themselves, they may change freely. */
export function lintRelease(files: readonly RanFile[], strict: boolean): LintFinding[] {
  const [first, last] = [files[0], files.at(-1)];
  if (!first || !last) return [];
  const lineage = new Lineage(first.before);
  const findings: LintFinding[] = [];
  const followed = files
    .flatMap(({ statements }) => statements)
    .map((statement) => {
      const moves = lineage.follow(statement);
      for (const move of moves)
        findings.push(
          ...lostData(statement, move),
          ...replacedRows(statement, move),
          ...cutValues(statement, move, strict),
          ...blockedWrites(statement, move),
        );
      return { statement, moves };
    });
  const release = { start: first.before, end: last.after };
  for (const { statement, moves } of followed) {
    findings.push(...missingObjects(statement, release));
    for (const move of moves)
      findings.push(...brokenCode(statement, move, release), ...repeatedIndexes(statement, move, release));
  }
  return findings;
}
