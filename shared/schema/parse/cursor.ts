import { AppError } from '../../base/error';
import { isName, positionAt, type Token, tokenize, tokenValue } from '../../sql/lexer';
import { DEFAULT_SQL_MODE, quoteId, type SqlMode } from '../../sql/quote';

const MAX_NESTING = 500;
const MAX_DEFINITION_LENGTH = 8 * 1024 * 1024;

/** Where a statement begins in its file. */
export interface Origin {
  readonly line: number;
  readonly column: number;
}

/** A place in the tokens of one statement. Every failure is an error with a line and a column. */
export class Cursor {
  at = 0;
  readonly mode: SqlMode;
  readonly sql: string;
  readonly #origin: Origin;
  readonly #tokens: Token[] = [];

  constructor(sql: string, mode: SqlMode = DEFAULT_SQL_MODE, origin: Origin = { line: 1, column: 1 }) {
    this.sql = sql;
    this.#origin = origin;
    this.mode = mode;
    if (sql.length > MAX_DEFINITION_LENGTH) this.#failAt(0, 'This definition is longer than 8 MiB');
    this.#tokens = tokenize(sql, { mode });
    const last = this.#tokens.at(-1);
    const tail = tokenize(sql.slice(last?.end ?? 0), { comments: true }).at(-1);
    if (tail?.unterminated) this.#failAt((last?.end ?? 0) + tail.start, 'This comment is never closed');
    if (last?.unterminated) this.#failAt(last.start, 'This quote is never closed');
    const spaced =
      sql.includes('\u00a0') && this.#tokens.find(({ kind, text }) => kind === 'word' && text.includes('\u00a0'));
    if (spaced) this.#failAt(spaced.start, 'There is a non-breaking space here, which SQL takes for a letter');
    if (last?.text === ';') this.#tokens.pop();
  }

  get done(): boolean {
    return this.at >= this.#tokens.length;
  }

  peek(ahead = 0): Token | undefined {
    return this.#tokens[this.at + ahead];
  }

  /** The next keyword in capitals, or the next symbol. */
  get next(): string {
    return this.#tokens[this.at]?.upper ?? '';
  }

  sees(...sequence: string[]): boolean {
    for (let index = 0; index < sequence.length; index++) {
      if (this.#tokens[this.at + index]?.upper !== sequence[index]) return false;
    }
    return true;
  }

  accept(...sequence: string[]): boolean {
    if (!this.sees(...sequence)) return false;
    this.at += sequence.length;
    return true;
  }

  expect(...sequence: string[]): void {
    for (const expected of sequence) if (!this.accept(expected)) this.expected(`"${expected}"`);
  }

  /** The first of the phrases, such as `SET NULL`, that comes next. */
  acceptOne<Phrase extends string>(phrases: readonly Phrase[]): Phrase | undefined {
    return phrases.find((phrase) => phrase.startsWith(this.next) && this.accept(...phrase.split(' ')));
  }

  expectOne<Phrase extends string>(phrases: readonly Phrase[]): Phrase {
    return this.acceptOne(phrases) ?? this.expected(phrases.join(' or '));
  }

  expectEnd(): void {
    if (!this.done) this.expected('the end of the statement');
  }

  take(what: string): Token {
    const token = this.peek() ?? this.expected(what);
    this.at++;
    return token;
  }

  /** Double quotes are taken as a name's in every mode: text from an ANSI_QUOTES server does not say so. */
  name(what = 'a name'): string {
    const token = this.peek();
    if (!token || !(token.text.startsWith('"') || isName(token))) this.expected(what);
    this.at++;
    return tokenValue(token, { ansiQuotes: true, noBackslashEscapes: true });
  }

  qualifiedName(what: string): { database?: string; name: string } {
    const first = this.name(what);
    return this.accept('.') ? { database: first, name: this.name(what) } : { name: first };
  }

  /** A value that may be written bare or quoted, such as a character set. */
  setting(what: string): string {
    return this.peek()?.kind === 'string' ? tokenValue(this.take(what), this.mode) : this.name(what);
  }

  string(what: string): string {
    if (this.peek()?.kind !== 'string') this.expected(`${what} in quotes`);
    let value = '';
    while (this.peek()?.kind === 'string') value += tokenValue(this.take(what), this.mode);
    return value;
  }

  integer(what: string): number {
    if (!/^\d{1,15}$/.test(this.next)) this.expected(what);
    return Number(this.take(what).text);
  }

  list<Item>(item: () => Item): Item[] {
    this.expect('(');
    const items = [item()];
    while (this.accept(',')) items.push(item());
    if (!this.accept(')')) this.expected('"," or ")"');
    return items;
  }

  /** Passes one token, or everything up to the matching parenthesis. */
  skip(): void {
    const opening = this.take('more');
    for (let depth = opening.text === '(' ? 1 : 0; depth > 0; this.at++) {
      if (this.done) this.#failAt(opening.start, 'This parenthesis is never closed');
      if (this.next === '(') depth++;
      else if (this.next === ')') depth--;
      if (depth > MAX_NESTING) this.fail(`Parentheses are nested more than ${MAX_NESTING} deep`);
    }
  }

  /** The text between the next pair of parentheses. */
  parenthesised(): string {
    if (!this.sees('(')) this.expected('"("');
    const from = this.at;
    this.skip();
    return this.text(from + 1, this.at - 1);
  }

  /** As `parenthesised`, with the space and comments just inside them, which the server keeps for a routine. */
  parenthesisedAsTyped(): string {
    const from = this.at;
    this.parenthesised();
    return this.text(from).slice(1, -1);
  }

  expression(): string {
    if (this.sees('(', ')')) this.fail('These parentheses hold no expression');
    return this.parenthesised();
  }

  /** The text up to where `stop` holds outside parentheses, or to the end. */
  until(stop: () => boolean): string {
    const from = this.at;
    while (!this.done && !stop()) this.skip();
    return this.text(from);
  }

  /** The source of a run of tokens, with names in backticks whatever the mode. */
  text(from: number, to = this.at): string {
    const tokens = this.#tokens.slice(from, to);
    let copied = tokens[0]?.start ?? 0;
    let text = '';
    for (const token of tokens) {
      if (token.kind !== 'identifier' || token.text.startsWith('`')) continue;
      text += this.sql.slice(copied, token.start) + quoteId(tokenValue(token));
      copied = token.end;
    }
    text += this.sql.slice(copied, tokens.at(-1)?.end ?? 0);
    return /\/\*M?!|\*\//.test(text) ? withBalancedVersionMarks(text, this.mode) : text;
  }

  expected(what: string): never {
    const found = this.peek();
    const shown = found && (found.text.length > 40 ? `${found.text.slice(0, 40)}…` : found.text);
    this.fail(`Expected ${what}, but ${shown === undefined ? 'the statement ends' : `found ${shown}`}`);
  }

  fail(problem: string, at = this.at): never {
    this.#failAt(this.#tokens[at]?.start ?? this.sql.length, problem);
  }

  /** Where a token stands in the file. */
  placeOf(at: number): Origin {
    return placeIn(this.sql, this.#origin, this.#tokens[at]?.start ?? this.sql.length);
  }

  #failAt(offset: number, problem: string): never {
    failAt(this.sql, this.#origin, offset, problem);
  }
}

/** Where an offset of a statement that begins at `origin` stands in the file. */
export function placeIn(sql: string, origin: Origin, offset: number): Origin {
  const { line, column } = positionAt(sql, offset);
  return { line: origin.line + line - 1, column: line === 1 ? origin.column + column - 1 : column };
}

export function failAt(sql: string, origin: Origin, offset: number, problem: string): never {
  const { line, column } = placeIn(sql, origin, offset);
  throw new AppError('sql-parse', `${problem} (line ${line}, column ${column}).`, {
    hint: 'Correct the SQL at that place and try again.',
    line,
    column,
  });
}

/** A run of tokens may begin or end inside a version comment, as a dump's definitions do. */
function withBalancedVersionMarks(text: string, mode: SqlMode): string {
  const prefix = '/*! ';
  const marks = tokenize(prefix + text, { mode, comments: true }).filter(({ kind }) => kind.startsWith('version-'));
  const stray = marks[1]?.kind === 'version-close' ? marks[1] : undefined;
  const body = stray ? text.slice(0, stray.start - prefix.length) + text.slice(stray.end - prefix.length) : text;
  return marks.length > 1 && marks.at(-1)?.kind === 'version-open' ? `${body} */` : body;
}
