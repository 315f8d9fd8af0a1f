import { Lexer, type Token } from './lexer';
import type { SqlMode } from './quote';

const BLOCK_OPENERS = new Set(['BEGIN', 'IF', 'CASE', 'LOOP', 'WHILE', 'REPEAT', 'FOR']);
const SIMPLE_BODIES = new Set(
  'SELECT INSERT UPDATE DELETE REPLACE SET RETURN CALL DO WITH CREATE ALTER DROP TRUNCATE SIGNAL RESIGNAL GET'.split(
    ' ',
  ),
);
const PROGRAM_KINDS = new Set(['PROCEDURE', 'FUNCTION', 'TRIGGER', 'EVENT']);
const CREATE_MODIFIERS = new Set(['OR', 'REPLACE', 'AGGREGATE']);
const CASE_EXPRESSION = 'case expression';

/** Follows the nesting of a compound statement. BEGIN, END and IF count only where a statement may start. */
class Blocks {
  readonly #open: string[] = [];
  readonly #inFunction: boolean;
  /** `seeking` is the stretch before a body: a routine's characteristics, or a handler's conditions. */
  #place: 'start' | 'inside' | 'seeking';
  #previous = '';
  #leader = '';

  constructor(place: 'start' | 'seeking', inFunction = false) {
    this.#place = place;
    this.#inFunction = inFunction;
  }

  /** True at the semicolon that ends the whole statement. */
  endsAt({ upper }: Token): boolean {
    const previous = this.#previous;
    this.#previous = upper;
    if (upper === ';') {
      while (this.#open.at(-1) === CASE_EXPRESSION) this.#open.pop();
      this.#place = 'start';
      return this.#open.length === 0;
    }
    if (previous === '.') return false;
    if (this.#place === 'start') this.#startStatement(upper);
    else if (this.#place === 'seeking') this.#seek(upper, previous);
    else this.#continueStatement(upper, previous);
    return false;
  }

  #seek(word: string, previous: string): void {
    const namesType = word === 'SET' && this.#inFunction && this.#open.length === 0;
    const namesTrigger = previous === 'FOLLOWS' || previous === 'PRECEDES';
    if (namesType || namesTrigger) return;
    if (BLOCK_OPENERS.has(word) || SIMPLE_BODIES.has(word)) this.#startStatement(word);
  }

  #startStatement(word: string): void {
    if (word === 'NOT' || word === 'ATOMIC') return;
    this.#leader = word;
    if (BLOCK_OPENERS.has(word)) this.#open.push(word);
    // `UNTIL ... END REPEAT` holds no semicolon, so its block may close at once.
    else if (word === 'END' || word === 'UNTIL') this.#open.pop();
    this.#place = ['BEGIN', 'LOOP', 'REPEAT', 'ELSE'].includes(word) ? 'start' : 'inside';
  }

  #continueStatement(word: string, previous: string): void {
    const inExpression = this.#open.at(-1) === CASE_EXPRESSION;
    if (word === 'CASE' && previous !== 'END') this.#open.push(CASE_EXPRESSION);
    else if (word === 'END' && inExpression) this.#open.pop();
    else if (word === 'THEN' && !inExpression && ['IF', 'ELSEIF', 'CASE', 'WHEN'].includes(this.#leader)) {
      this.#place = 'start';
    } else if (word === 'DO' && (this.#leader === 'WHILE' || this.#leader === 'FOR')) this.#place = 'start';
    else if (word === ':' && previous === this.#leader) this.#place = 'start';
    else if (word === 'FOR' && previous === 'HANDLER' && this.#leader === 'DECLARE') this.#place = 'seeking';
  }
}

/** Reads on from CREATE or ALTER to the word that says what kind of program this is, if it is one. */
function readProgramKind(lexer: Lexer): string | undefined {
  let token = lexer.next();
  while (token && CREATE_MODIFIERS.has(token.upper)) token = lexer.next();
  if (token?.upper === 'DEFINER') {
    // The longest account, `= 'name' @ 'host'`, is four tokens; AGGREGATE may follow.
    for (let count = 0; count < 6 && token && !PROGRAM_KINDS.has(token.upper); count++) {
      token = lexer.next();
      if (token?.upper === 'VIEW' || token?.upper === ';') return undefined;
    }
  }
  return token && PROGRAM_KINDS.has(token.upper) ? token.upper : undefined;
}

/** Reads a program's header. False when the statement ends before any body. */
function skipHeader(lexer: Lexer, kind: string): boolean {
  let depth = 0;
  let previous = '';
  for (let token = lexer.next(); token && token.upper !== ';'; token = lexer.next()) {
    const { upper } = token;
    if (upper === '(') depth++;
    if (upper === ')') depth--;
    if (kind === 'TRIGGER' && previous === 'EACH' && upper === 'ROW') return true;
    if (kind === 'EVENT' && upper === 'DO') return true;
    if ((kind === 'PROCEDURE' || kind === 'FUNCTION') && upper === ')' && depth === 0) return true;
    previous = upper;
  }
  return false;
}

function enterBody(lexer: Lexer): Blocks | undefined {
  const first = lexer.next();
  if (!first) return undefined;
  if (first.upper === 'CREATE' || first.upper === 'ALTER') {
    const kind = readProgramKind(lexer);
    return kind && skipHeader(lexer, kind) ? new Blocks('seeking', kind === 'FUNCTION') : undefined;
  }
  // MariaDB runs compound statements on their own; a bare BEGIN starts a transaction.
  if (!BLOCK_OPENERS.has(first.upper) || (first.upper === 'BEGIN' && lexer.next()?.upper !== 'NOT')) return undefined;
  const blocks = new Blocks('start');
  blocks.endsAt(first);
  return blocks;
}

/**
 * For a stored program or compound statement at `start`, the offset of the semicolon that ends it, or the
 * length of the text when none does. For any other statement, `start`.
 */
export function programBodyEnd(text: string, start: number, mode: SqlMode): number {
  const lexer = new Lexer(text, { mode }, start);
  const blocks = enterBody(lexer);
  if (!blocks) return start;
  for (let token = lexer.next(); token; token = lexer.next()) {
    if (blocks.endsAt(token)) return token.start;
  }
  return text.length;
}
