import { childrenOf, type Node } from '../../php/ast';
import { fromText } from '../../php/bytes';
import { parsePhp } from '../../php/parse';
import { positionAt, tokenize, tokenValue } from '../../sql/lexer';
import { linesOf } from './comments';

export interface Edit {
  /** The first line of the new text that differs. */
  line: number;
  /** Nothing that goes up has changed. */
  onlyDown: boolean;
}

/** One token or node, apart from how it is laid out. */
interface Piece {
  key: string;
  line: () => number;
  inDown: boolean;
}

/** What says where a node stands or how it is spelled, and not what it does. */
const LAYOUT = /^(line|raw|isDoubleQuote|shortForm|parenthesizedExpression|unicode)$/;

function phpPieces(node: Node, inDown = false, pieces: Piece[] = []): Piece[] {
  if (node.kind === 'noop') return pieces;
  const isDown = inDown || (node.kind === 'method' && node.name.name.toLowerCase() === 'down');
  const children = childrenOf(node).filter(({ kind }) => kind !== 'noop');
  const own = Object.entries(node).filter(([key, value]) => typeof value !== 'object' && !LAYOUT.test(key));
  pieces.push({ key: own.join(), line: () => node.line, inDown: isDown });
  for (const child of children) phpPieces(child, isDown, pieces);
  pieces.push({ key: 'end', line: () => node.line, inDown: isDown });
  return pieces;
}

function sqlPieces(text: string, inDown: boolean): Piece[] {
  return tokenize(text).map((token) => ({
    key:
      token.kind === 'string' ? `'${tokenValue(token)}` : token.kind === 'identifier' ? tokenValue(token) : token.text,
    line: () => positionAt(text, token.start).line,
    inDown,
  }));
}

function piecesOf(file: string, given: string): Piece[] {
  const lines = linesOf(given);
  const text = lines.join('\n');
  if (file.endsWith('.sql')) return sqlPieces(text, file.endsWith('.down.sql'));
  try {
    return phpPieces(parsePhp(fromText(text)));
  } catch {
    // What is not PHP can only be compared as text.
    return lines.map((key, at) => ({ key, line: () => at + 1, inDown: false }));
  }
}

function firstDifference(old: readonly Piece[], now: readonly Piece[]): number | undefined {
  const at = now.findIndex(({ key }, index) => key !== old[index]?.key);
  if (at >= 0) return now[at]?.line();
  return old.length > now.length ? (now.at(-1)?.line() ?? 1) : undefined;
}

/** How a file's code has changed. Comments, spacing, quotes and line ends are no change. */
export function editOf(file: string, released: string, current: string): Edit | undefined {
  const [old, now] = [piecesOf(file, released), piecesOf(file, current)];
  const goingUp = (pieces: Piece[]): Piece[] => pieces.filter(({ inDown }) => !inDown);
  const inUp = firstDifference(goingUp(old), goingUp(now));
  if (inUp !== undefined) return { line: inUp, onlyDown: false };
  const line = firstDifference(old, now);
  return line === undefined ? undefined : { line, onlyDown: true };
}
