import { AppError } from '../base/error';
import { isName, type Token, tokenize, tokenValue } from '../sql/lexer';
import type { SqlMode } from '../sql/quote';
import { RESERVED_WORDS } from '../sql/vocabulary';

/** A token, or a whole `( ... )` or `CASE ... END`. A word that is part of a dotted name has no `upper`. */
export interface Piece extends Token {
  readonly inner?: Pieces;
}
export type Pieces = readonly Piece[];

const DEEPEST = 100;

export function unreadable(reason: string): never {
  throw new AppError('unreadable-statement', reason);
}

/** What `read` gives, or else why it could not. */
export function tryReading<Value>(
  read: () => Value,
): { value: Value; reason?: never } | { value?: never; reason: string } {
  try {
    return { value: read() };
  } catch (error) {
    if (error instanceof AppError) return { reason: error.message };
    throw error;
  }
}

export function isPlainName(piece: Piece | undefined): piece is Piece & { kind: 'word' | 'identifier' } {
  return isName(piece) && !RESERVED_WORDS.has(piece.upper);
}

/** END may also be a column's name, which stands where a value is still awaited. */
function endsValue(piece: Piece | undefined): boolean {
  if (!piece || piece.inner) return piece !== undefined;
  if (piece.kind === 'symbol') return piece.text === '?';
  return !/^(WHEN|THEN|ELSE|AND|OR|XOR|NOT|BETWEEN|LIKE|REGEXP|DIV|MOD|BINARY|INTERVAL)$/.test(piece.upper);
}

export function piecesOf(sql: string, mode: SqlMode): Pieces {
  const tokens = tokenize(sql, { mode });
  const open: { first: Token; outer: Piece[] }[] = [];
  let level: Piece[] = [];
  for (const [at, token] of tokens.entries()) {
    if (token.unterminated) unreadable('A quote is never closed.');
    const [before, after] = [tokens[at - 1], tokens[at + 1]];
    const dotted = before?.text === '.' || after?.text === '.' || (before?.text === ':' && before.end === token.start);
    const piece = token.kind === 'word' && dotted ? { ...token, upper: '' } : token;
    const closes = piece.upper === ')' ? '(' : piece.upper === 'END' && endsValue(level.at(-1)) ? 'CASE' : undefined;
    const last = open.at(-1);
    if (piece.upper === '(' || piece.upper === 'CASE') {
      if (open.push({ first: piece, outer: level }) > DEEPEST) unreadable('It is nested too deeply.');
      level = [];
    } else if (last && last.first.upper === closes) {
      open.pop();
      last.outer.push({ ...last.first, kind: 'symbol', end: piece.end, inner: level });
      level = last.outer;
    } else if (closes === '(') unreadable(last ? 'A CASE has no END.' : 'A parenthesis closes nothing.');
    else level.push(piece);
  }
  const unclosed = open.at(-1)?.first.upper;
  if (unclosed) unreadable(unclosed === '(' ? 'A parenthesis is never closed.' : 'A CASE has no END.');
  return level;
}

export function has(pieces: Pieces, words: readonly string[]): boolean {
  return pieces.some(({ upper }) => words.includes(upper));
}

/** Whether the words of `phrase` stand at this place. */
export function says(pieces: Pieces, at: number, phrase: string): boolean {
  return phrase.split(' ').every((word, offset) => pieces[at + offset]?.upper === word);
}

export function splitAt(pieces: Pieces, separates: (piece: Piece) => boolean): Pieces[] {
  const parts: Piece[][] = [[]];
  for (const piece of pieces) {
    if (separates(piece)) parts.push([]);
    else parts.at(-1)?.push(piece);
  }
  return parts;
}

export function listOf(pieces: Pieces): Pieces[] {
  return splitAt(pieces, ({ upper }) => upper === ',');
}

/** The inside, when all of it is one pair of parentheses. */
export function insideOf(pieces: Pieces): Pieces | undefined {
  return pieces.length === 1 && pieces[0]?.upper === '(' ? pieces[0].inner : undefined;
}

/** The parts of `a`, `a.b` or `a.b.c`, where the last may be a star. */
export function dottedName(pieces: Pieces): string[] | undefined {
  const fits = (piece: Piece, at: number): boolean =>
    at % 2 === 1 ? piece.text === '.' : isPlainName(piece) || (piece.text === '*' && at === pieces.length - 1);
  if (pieces.length % 2 === 0 || pieces.length > 5 || !pieces.every(fits)) return undefined;
  return pieces.filter((_, at) => at % 2 === 0).map((piece) => tokenValue(piece));
}

/** Operators that bind more loosely than AND, or that may, as `||` does in some modes. */
export const LOOSER_THAN_AND = ['OR', 'XOR', '||', ':='];

/** What may not stand bare at one side of a comparison. */
export const LOOSER_THAN_VALUE = [
  ...LOOSER_THAN_AND,
  ...'AND && NOT = <> != < <= > >= <=> IS IN LIKE REGEXP RLIKE BETWEEN MEMBER SOUNDS ,'.split(' '),
];
