import { has } from '../sql/capabilities';
import type { Flavor } from '../sql/flavor';

/** An escaped character, a run of `%`, or any other character. */
function piecesOf(pattern: string): string[] {
  return pattern.match(/\\.|%+|./gsu) ?? [];
}

const isAny = (piece: string): boolean => piece.startsWith('%');
const isWild = (piece: string): boolean => piece === '_' || isAny(piece);

/** As the server reads the database or the host of a grant. */
export function matchesPattern(pattern: string, name: string): boolean {
  const characters = [...name];
  // How many characters the pieces so far can have taken.
  let reached = [0];
  for (const piece of piecesOf(pattern)) {
    const [least] = reached;
    if (least === undefined) return false;
    if (isAny(piece)) {
      reached = Array.from({ length: characters.length - least + 1 }, (_, more) => least + more);
      continue;
    }
    const literal = piece.replace(/^\\(?=.)/s, '');
    reached = reached
      .filter((at) => at < characters.length && (piece === '_' || characters[at] === literal))
      .map((at) => at + 1);
  }
  return reached.includes(characters.length);
}

function rankOf(pattern: string, flavor: Flavor): number[] {
  const pieces = piecesOf(pattern);
  const firstWild = pieces.findIndex(isWild);
  if (firstWild < 0) return [0];
  if (!has(flavor, 'narrowestPatternWins')) {
    return pattern === '%' ? [2] : [1, -new TextEncoder().encode(pieces.slice(0, firstWild).join('')).length];
  }
  const runs = pieces.filter(isAny).length;
  const singles = pieces.filter((piece) => piece === '_').length;
  return runs === 0 ? [1, singles, firstWild] : [2, runs - pieces.length, runs, singles, firstWild];
}

/** Negative if the server tries `a` before `b`, and zero if their order is left to chance. */
export function comparePatterns(a: string, b: string, flavor: Flavor): number {
  const [first, second] = [rankOf(a, flavor), rankOf(b, flavor)];
  return first.map((part, at) => part - (second[at] ?? 0)).find((difference) => difference !== 0) ?? 0;
}
