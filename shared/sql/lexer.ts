import { type Flavor, runsVersionComment } from './flavor';
import { DEFAULT_SQL_MODE, type SqlMode } from './quote';

type TokenKind =
  /** A keyword or a bare name. */
  | 'word'
  /** A name in backticks, or in double quotes under ANSI_QUOTES. */
  | 'identifier'
  /** Quoted text. A prefix such as `N` or `_utf8mb4` is a word before it. */
  | 'string'
  | 'number'
  /** `0xFF` or `X'FF'`. */
  | 'hex'
  /** `0b10` or `b'10'`. */
  | 'bits'
  /** `@name` or `@@name`. Before a quote, as in `'me'@'host'`, the `@` is a symbol. */
  | 'variable'
  /** An operator or a punctuation mark. */
  | 'symbol'
  | 'comment'
  /** The marks around the code in a version comment. */
  | 'version-open'
  | 'version-close';

export interface Token {
  readonly kind: TokenKind;
  /** As written, quotes included. */
  readonly text: string;
  /** A word in capitals; for any other kind, the same as `text`. */
  readonly upper: string;
  readonly start: number;
  readonly end: number;
  /** A quote or a comment that the text ends inside. */
  readonly unterminated: boolean;
}

export interface LexOptions {
  mode?: SqlMode;
  /** Version comments that this server would skip become comments. Without it, all of them are read as code. */
  flavor?: Flavor;
  /** Also give comments and the marks around version comments. */
  comments?: boolean;
}

const BACKSLASH = 92;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/y;
const VERSION_OPENER = /\/\*M?!(?:\d{5,6})?/y;
const LONG_SYMBOL = /<=>|->>|<=|>=|<>|!=|:=|<<|>>|&&|\|\||->/y;
/** No server is this new: mariadb-dump uses it to address the client. */
const CLIENT_ONLY_OPENER = '/*M!999999';

export function isSpaceCode(code: number): boolean {
  return code === 32 || (code >= 9 && code <= 13);
}

function isDigitCode(code: number): boolean {
  return code >= 48 && code <= 57;
}

function isWordCode(code: number): boolean {
  const lower = code | 32;
  return (lower >= 97 && lower <= 122) || isDigitCode(code) || code === 95 || code === 36 || code >= 128;
}

function matchEnd(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

/** The offset after the quoted run that opens at `start`, or -1 when it never closes. */
export function quotedEnd(text: string, start: number, mode: SqlMode): number {
  const quote = text.charAt(start);
  const escapes = !mode.noBackslashEscapes && (quote === "'" || (quote === '"' && !mode.ansiQuotes));
  let from = start + 1;
  for (;;) {
    const found = text.indexOf(quote, from);
    if (found < 0) return -1;
    let before = found;
    if (escapes) while (text.charCodeAt(before - 1) === BACKSLASH) before--;
    if ((found - before) % 2 === 1) from = found + 1;
    else if (text.charAt(found + 1) === quote) from = found + 2;
    else return found + 1;
  }
}

/** The mark, such as `/*!50003`, when a version comment opens at `start`. */
export function versionOpenerAt(text: string, start: number): string | undefined {
  const opener = text.slice(start, matchEnd(VERSION_OPENER, text, start));
  return opener === '' || opener === CLIENT_ONLY_OPENER ? undefined : opener;
}

/** The offset after a comment that opens at `start`: `start` itself when none does, -1 when it never closes. */
export function commentEnd(text: string, start: number): number {
  const first = text.charAt(start);
  const second = text.charAt(start + 1);
  if (first === '/' && second === '*') {
    const close = text.indexOf('*/', start + 2);
    return close < 0 ? -1 : close + 2;
  }
  // `5--2` is a subtraction: two dashes open a comment only before a space or a control character.
  const third = text.charCodeAt(start + 2);
  if (first !== '#' && !(first === '-' && second === '-' && (!(third > 32) || third === 127))) return start;
  const lineEnd = text.indexOf('\n', start);
  return lineEnd < 0 ? text.length : lineEnd;
}

/** A skipped version comment may hold one level of ordinary comments. */
function skippedVersionCommentEnd(text: string, start: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start + 2;
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    if (mark[0] === '*/') return marks.lastIndex;
    const innerEnd = commentEnd(text, mark.index);
    if (innerEnd < 0) break;
    marks.lastIndex = innerEnd;
  }
  return -1;
}

/** Reads tokens one at a time. It accepts any text: what is not SQL comes out as symbols. */
export class Lexer {
  readonly #text: string;
  readonly #options: LexOptions;
  readonly #mode: SqlMode;
  #at: number;
  #inVersionComment = false;
  #nameEnd = -1;

  constructor(text: string, options: LexOptions = {}, start = 0) {
    this.#text = text;
    this.#options = options;
    this.#mode = options.mode ?? DEFAULT_SQL_MODE;
    this.#at = start;
  }

  next(): Token | undefined {
    for (;;) {
      while (isSpaceCode(this.#text.charCodeAt(this.#at))) this.#at++;
      if (this.#at >= this.#text.length) return undefined;
      const token = this.#read();
      if (this.#options.comments || !isTrivia(token)) return token;
    }
  }

  #take(kind: TokenKind, until: number): Token {
    const start = this.#at;
    const end = until < 0 ? this.#text.length : until;
    const text = this.#text.slice(start, end);
    this.#at = end;
    if (kind === 'word' || kind === 'identifier') this.#nameEnd = end;
    return { kind, text, upper: kind === 'word' ? text.toUpperCase() : text, start, end, unterminated: until < 0 };
  }

  #read(): Token {
    const text = this.#text;
    const at = this.#at;
    const mode = this.#mode;
    if (isWordCode(text.charCodeAt(at))) return this.#readWord();
    const character = text.charAt(at);
    switch (character) {
      case '(':
      case ')':
      case ',':
        return this.#take('symbol', at + 1);
      case '`':
        return this.#take('identifier', quotedEnd(text, at, mode));
      case '"':
        return this.#take(mode.ansiQuotes ? 'identifier' : 'string', quotedEnd(text, at, mode));
      case "'":
        return this.#take('string', quotedEnd(text, at, mode));
      case '@':
        return this.#readVariable();
      case '.':
        if (at === this.#nameEnd || !isDigitCode(text.charCodeAt(at + 1))) break;
        return this.#take('number', matchEnd(NUMBER, text, at));
      case '*':
        if (!this.#inVersionComment || text.charAt(at + 1) !== '/') break;
        this.#inVersionComment = false;
        return this.#take('version-close', at + 2);
      case '/':
      case '-':
      case '#': {
        const opener = character === '/' ? versionOpenerAt(text, at) : undefined;
        if (opener) return this.#readVersionComment(opener);
        const end = commentEnd(text, at);
        if (end !== at) return this.#take('comment', end);
      }
    }
    return this.#take('symbol', Math.max(matchEnd(LONG_SYMBOL, text, at), at + 1));
  }

  #readVersionComment(opener: string): Token {
    const { flavor } = this.#options;
    if (flavor && !runsVersionComment(flavor, opener)) {
      return this.#take('comment', skippedVersionCommentEnd(this.#text, this.#at));
    }
    this.#inVersionComment = true;
    return this.#take('version-open', this.#at + opener.length);
  }

  #readVariable(): Token {
    const text = this.#text;
    const at = this.#at;
    let end = text.charAt(at + 1) === '@' ? at + 2 : at + 1;
    while (isWordCode(text.charCodeAt(end)) || text.charAt(end) === '.') end++;
    return this.#take(end === at + 1 ? 'symbol' : 'variable', end);
  }

  #readWord(): Token {
    const text = this.#text;
    const at = this.#at;
    let end = at + 1;
    while (isWordCode(text.charCodeAt(end))) end++;
    const first = text.charCodeAt(at);
    if (end === at + 1 && text.charAt(end) === "'") {
      if ((first | 32) === 120) return this.#take('hex', quotedEnd(text, end, this.#mode));
      if ((first | 32) === 98) return this.#take('bits', quotedEnd(text, end, this.#mode));
    }
    const qualified = at - 1 === this.#nameEnd && text.charAt(at - 1) === '.';
    if (!isDigitCode(first) || qualified) return this.#take('word', end);

    // A name may begin with digits, as `2fa` does.
    const numberEnd = matchEnd(NUMBER, text, at);
    if (numberEnd >= end || /[eE]/.test(text.slice(at, numberEnd))) return this.#take('number', numberEnd);
    const word = text.slice(at, end);
    if (/^0x[\dA-Fa-f]+$/.test(word)) return this.#take('hex', end);
    return this.#take(/^0b[01]+$/.test(word) ? 'bits' : 'word', end);
  }
}

export function isTrivia({ kind }: Token): boolean {
  return kind === 'comment' || kind === 'version-open' || kind === 'version-close';
}

/** The first `limit` tokens. White space is never a token. */
export function tokenize(text: string, options: LexOptions = {}, limit = Number.POSITIVE_INFINITY): Token[] {
  const lexer = new Lexer(text, options);
  const tokens: Token[] = [];
  while (tokens.length < limit) {
    const token = lexer.next();
    if (!token) break;
    tokens.push(token);
  }
  return tokens;
}

export function isName(token: Token | undefined): token is Token & { kind: 'word' | 'identifier' } {
  return token?.kind === 'word' || token?.kind === 'identifier';
}

const UNESCAPED: Record<string, string> = {
  '0': '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
};

/** What a name or a string stands for, without its quotes and escapes. Any other token gives its text. */
export function tokenValue(token: Token, mode: SqlMode = DEFAULT_SQL_MODE): string {
  if (token.kind !== 'string' && token.kind !== 'identifier') return token.text;
  const quote = token.text.charAt(0);
  const inside = token.text.slice(1, token.unterminated ? undefined : -1);
  if (token.kind === 'identifier' || mode.noBackslashEscapes) return inside.replaceAll(quote + quote, quote);
  return inside.replace(quote === "'" ? /\\(.)|''/gs : /\\(.)|""/gs, (_, escaped?: string) =>
    escaped === undefined ? quote : (UNESCAPED[escaped] ?? escaped),
  );
}

/** The one-based line and column of an offset. */
export function positionAt(text: string, offset: number): { line: number; column: number } {
  let line = 1;
  let lineStart = 0;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) {
    line++;
    lineStart = at + 1;
  }
  return { line, column: offset - lineStart + 1 };
}
