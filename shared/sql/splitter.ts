import { AppError } from '../base/error';
import { commentEnd, isSpaceCode, quotedEnd, versionOpenerAt } from './lexer';
import { programBodyEnd } from './program-body';
import { DEFAULT_SQL_MODE, type SqlMode } from './quote';

export interface Statement {
  /** What goes to the server: no delimiter, and no comment before or after. Version comments are kept. */
  readonly sql: string;
  /** Offsets of `sql` in the whole script. */
  readonly start: number;
  readonly end: number;
  /** The one-based line on which it starts. */
  readonly line: number;
  /** The delimiter in force there. */
  readonly delimiter: string;
  /** It ended in `\G`, which asks for each row to be shown as a list of its columns. */
  readonly vertical?: true;
  /** The splitter's `skim` knew all of it. */
  readonly skimmed?: true;
}

/** Passes quickly over text of a form that it knows to hold no end of a statement. Gives the offset that it reached. */
export type Skim = (text: string, start: number, mode: SqlMode) => number;

/** Half of the longest string that V8 holds, so that joining the next chunk cannot fail. */
const MAX_STATEMENT_LENGTH = 256 * 1024 * 1024;
const DELIMITER_COMMAND = /delimiter[ \t]+(?:(['"`])([^\r\n]+?)\1|(\S+))[^\r\n]*/iy;
/** To the clients USE is a command, which the end of its line ends too. */
const USE_COMMAND = /(use[ \t]+(?:`[^`\r\n]+`|[\w$]+))[ \t]*\r?\n/iy;
const BYTE_ORDER_MARK = 0xfeff;

/** Marks the characters that can open a quote, a comment or `\G`, or close a version comment. */
const NOTABLE = new Uint8Array(128);
for (const character of '\'"`#-/*\\') NOTABLE[character.charCodeAt(0)] = 1;

/**
 * Splits a script that arrives in pieces: `push` text and call `next` until it gives nothing; after the last piece
 * call `end` and do so once more. Statements are cut only on request, so `mode` may change between them.
 */
export class StatementSplitter {
  mode: SqlMode;
  #delimiter: string;
  readonly #skim: Skim | undefined;
  #text = '';
  /** Where `text` begins in the whole script. */
  #base = 0;
  #at = 0;
  #line = 1;
  #ended = false;
  /** An unfinished statement is scanned again only once it has doubled, which keeps the work linear. */
  #retryLength = 0;

  constructor(mode: SqlMode = DEFAULT_SQL_MODE, delimiter = ';', skim?: Skim) {
    this.mode = mode;
    this.#skim = skim;
    this.#delimiter = delimiter;
  }

  push(chunk: string): void {
    this.#base += this.#at;
    this.#text = this.#text.slice(this.#at) + chunk;
    this.#at = 0;
  }

  end(): void {
    this.#ended = true;
  }

  next(): Statement | undefined {
    if (!this.#ended && this.#text.length - this.#at < this.#retryLength) return undefined;
    const statement = this.#cut();
    const waiting = this.#text.length - this.#at;
    if (!statement && waiting >= MAX_STATEMENT_LENGTH) {
      throw new AppError('statement-too-long', `The statement on line ${this.#line} is longer than 256 MiB.`, {
        hint: 'Look there for a quote or a comment that is never closed.',
        line: this.#line,
      });
    }
    this.#retryLength = statement ? 0 : Math.min(waiting * 2, MAX_STATEMENT_LENGTH);
    return statement;
  }

  #advance(to: number): void {
    const passed = this.#text.slice(this.#at, to);
    for (let at = passed.indexOf('\n'); at >= 0; at = passed.indexOf('\n', at + 1)) this.#line++;
    this.#at = to;
  }

  #cut(): Statement | undefined {
    while (this.#skipToStatement()) {
      const start = this.#at;
      const line = this.#line;
      const base = this.#base;
      const delimiter = this.#delimiter;
      const bounds = this.#findEnd(start);
      if (!bounds) return undefined;
      this.#advance(bounds.next);
      if (bounds.end > start) {
        return {
          sql: this.#text.slice(start, bounds.end),
          start: base + start,
          end: base + bounds.end,
          line,
          delimiter,
          ...(bounds.vertical && { vertical: true }),
          ...(bounds.skimmed && { skimmed: true }),
        };
      }
    }
    return undefined;
  }

  /** Passes space, comments and DELIMITER commands. False when no statement begins in the text so far. */
  #skipToStatement(): boolean {
    const text = this.#text;
    for (;;) {
      let at = this.#at;
      while (isSpaceCode(text.charCodeAt(at)) || text.charCodeAt(at) === BYTE_ORDER_MARK) at++;
      this.#advance(at);
      if (at >= text.length) return false;

      DELIMITER_COMMAND.lastIndex = at;
      const command = DELIMITER_COMMAND.exec(text);
      const end = command ? at + command[0].length : versionOpenerAt(text, at) ? at : commentEnd(text, at);
      // A comment that never closes goes to the server, which reports it; skipping it would hide the rest.
      if (end === at || end < 0) return true;
      if (end === text.length && !this.#ended) return false;
      if (command) this.#delimiter = command[2] ?? command[3] ?? ';';
      this.#advance(end);
    }
  }

  #findEnd(start: number): { end: number; next: number; vertical?: boolean; skimmed?: boolean } | undefined {
    const text = this.#text;
    const delimiter = this.#delimiter;
    const mode = this.mode;
    USE_COMMAND.lastIndex = start;
    const [, use] = USE_COMMAND.exec(text) ?? [];
    if (use && !use.includes(delimiter)) return { end: start + use.length, next: start + use.length };
    const delimiterCode = delimiter.charCodeAt(0);
    const bodyEnd = delimiter === ';' ? programBodyEnd(text, start, mode) : start;
    let inVersionComment = false;
    let at = this.#skim && delimiter === ';' ? this.#skim(text, start, mode) : start;
    let end = at;
    if (at > start && text.charAt(at) === ';') return { end, next: at + 1, skimmed: true };
    while (at < text.length) {
      const code = text.charCodeAt(at);
      if (code === delimiterCode && at >= bodyEnd && !inVersionComment && text.startsWith(delimiter, at)) {
        return { end, next: at + delimiter.length };
      }
      if (code > 127 || NOTABLE[code] === 0) {
        at++;
        if (!isSpaceCode(code)) end = at;
        continue;
      }
      const character = text.charAt(at);
      let after = at + 1;
      if (character === "'" || character === '"' || character === '`') after = quotedEnd(text, at, mode);
      else if (character === '\\') {
        if (text.charAt(after).toLowerCase() === 'g')
          return { end, next: at + 2, vertical: text.charAt(after) === 'G' };
      } else if (character === '*') {
        if (inVersionComment && text.charAt(after) === '/') {
          inVersionComment = false;
          after++;
        }
      } else if (character === '/' && versionOpenerAt(text, at)) {
        inVersionComment = true;
        after += 2;
      } else {
        const skipped = commentEnd(text, at);
        if (skipped > at) {
          at = skipped;
          continue;
        }
        if (skipped < 0) after = -1;
      }
      at = end = after < 0 ? text.length : after;
    }
    return this.#ended ? { end, next: text.length } : undefined;
  }
}

export function splitStatements(script: string, mode: SqlMode = DEFAULT_SQL_MODE): Statement[] {
  const splitter = new StatementSplitter(mode);
  splitter.push(script);
  splitter.end();
  const statements: Statement[] = [];
  for (let statement = splitter.next(); statement; statement = splitter.next()) statements.push(statement);
  return statements;
}

/** The statement that a cursor means: the one it is in, else one on its line, else none. */
export function statementAt(script: string, statements: readonly Statement[], offset: number): Statement | undefined {
  const before = statements.findLast((statement) => statement.start <= offset);
  if (before && !script.slice(before.end, Math.max(before.end, offset)).includes('\n')) return before;
  const after = statements.find((statement) => statement.start > offset);
  if (after && !script.slice(offset, after.start).includes('\n')) return after;
  // Below the last statement is where the cursor rests after typing it.
  return after ? undefined : before;
}
