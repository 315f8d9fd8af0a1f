import { type Token, tokenize } from '../sql/lexer';
import { MAX_NAME_LENGTH } from './keys';

export type Section = 'table' | 'columns' | 'indexes' | 'foreignKeys' | 'checks' | 'partitions' | 'options';

/** What is wrong with one field. An error stops the draft from being applied or saved; a warning does not. */
export interface Finding {
  readonly field: string;
  readonly message: string;
  readonly level: 'error' | 'warning';
}

export interface Problem extends Finding {
  readonly section: Section;
  /** The position of the column, index, foreign key, check or partition. */
  readonly at?: number;
}

/** Nothing when `message` is false or missing, so that a rule is one expression. */
export function error(field: string, message: string | false | undefined): Finding[] {
  return message ? [{ field, message, level: 'error' }] : [];
}

export function warning(field: string, message: string | false | undefined): Finding[] {
  return message ? [{ field, message, level: 'warning' }] : [];
}

export function isError({ level }: Finding): boolean {
  return level === 'error';
}

export function characterCount(text: string): number {
  return [...text].length;
}

export function nameFault(name: string): string | undefined {
  if (name === '') return 'Give it a name.';
  if (characterCount(name) > MAX_NAME_LENGTH) return `A name has at most ${MAX_NAME_LENGTH} characters.`;
  if (/\s$/.test(name)) return 'A name cannot end with a space.';
  if (name.includes('\0') || /[\u{10000}-\u{10FFFF}]/u.test(name))
    return 'The server allows no emoji or NUL in a name.';
  return undefined;
}

export function commentFault(comment: string | undefined, most: number): string | undefined {
  return comment && characterCount(comment) > most ? `A comment has at most ${most} characters.` : undefined;
}

function strayToken({ kind, text }: Token, depth: number, commas: boolean): string | undefined {
  if (kind === 'comment') return 'Take the comment out: it would hide the rest of the statement.';
  if (kind !== 'symbol') return undefined;
  if (text === ';') return 'Take the semicolon out.';
  if (text === ')' && depth === 0) return 'A parenthesis is closed but never opened.';
  return text === ',' && depth === 0 && !commas ? 'Write one expression, not a list.' : undefined;
}

/** Checks only that the text stays inside its own clause; its meaning is for the server to judge. */
export function expressionFault(sql: string, { commas = false } = {}): string | undefined {
  if (sql.trim() === '') return 'Write an expression.';
  let depth = 0;
  for (const token of tokenize(sql, { comments: true })) {
    if (token.unterminated) return 'A quote or a comment is never closed.';
    const fault = strayToken(token, depth, commas);
    if (fault) return fault;
    if (token.kind === 'symbol') depth += Number(token.text === '(') - Number(token.text === ')');
  }
  return depth > 0 ? 'A parenthesis is opened but never closed.' : undefined;
}

export function errorIn(findings: readonly Finding[], field: string): string | undefined {
  return findings.find((finding) => finding.field === field && isError(finding))?.message;
}
