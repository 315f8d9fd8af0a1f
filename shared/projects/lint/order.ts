import { labelOf, type MigrationFile } from '../history';
import type { ProjectInfo } from '../model';
import { findingAt, type LintFinding } from './model';

export type Numbered = Pick<MigrationFile, 'id' | 'set' | 'number'>;

function outOfOrder({ id }: MigrationFile, message: string): LintFinding {
  return findingAt({ file: id, line: 1 }, 'out-of-order', 'error', message);
}

function nameOf({ id }: Numbered): string {
  return id.slice(id.lastIndexOf('/') + 1);
}

/** New files that sort before one that is out. `where` ends the sentence: `is in main`. */
export function slippedIn(
  { hasBatches }: ProjectInfo,
  fresh: readonly MigrationFile[],
  released: readonly Numbered[],
  where: string,
): LintFinding[] {
  const outcome = hasBatches
    ? 'Databases that have that one will run the two in another order than a new database does.'
    : 'Databases that have that one will never run it.';
  return fresh.flatMap((file) => {
    const later = released.findLast(
      ({ id, set, number }) =>
        id !== file.id && set === file.set && (number > file.number || (number === file.number && !hasBatches)),
    );
    return later
      ? [outOfOrder(file, `Its version is not after that of ${nameOf(later)}, which ${where}. ${outcome}`)]
      : [];
  });
}

/** Where the history is one number, the framework refuses twins, and gaps in a sequence. */
export function misnumbered(
  { hasBatches, numbering }: ProjectInfo,
  fresh: readonly MigrationFile[],
  all: readonly MigrationFile[],
): LintFinding[] {
  if (hasBatches) return [];
  return fresh.flatMap((file) => {
    const others = all.filter((other) => other !== file && other.set === file.set);
    const twin = others.find(({ number }) => number === file.number);
    if (twin)
      return [
        outOfOrder(file, `It has the same number as ${labelOf(twin)}, so the framework runs no migration at all.`),
      ];
    const previous = others.findLast(({ number }) => number < file.number);
    return numbering === 'sequential' && previous && file.number - previous.number > 1n
      ? [
          outOfOrder(
            file,
            `There is a gap in the numbers after ${labelOf(previous)}, which the framework refuses to cross.`,
          ),
        ]
      : [];
  });
}
