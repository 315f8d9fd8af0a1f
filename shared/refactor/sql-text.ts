import { isName, positionAt, type Token, tokenize, tokenValue } from '../sql/lexer';
import { parseSqlMode, quoteId, type SqlMode } from '../sql/quote';
import { PLAIN_KEYWORDS, quoteIdIfNeeded } from '../sql/vocabulary';

/** A run of tokens, without the one at `to`. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export function spell(name: string): string {
  return PLAIN_KEYWORDS.includes(name.toUpperCase()) ? quoteId(name) : quoteIdIfNeeded(name);
}

/** Two pieces that would otherwise read as one token get a space between them. */
function joined(left: string, right: string): string {
  const seam = left.slice(-1) + right.slice(0, 1);
  return /^([\w$\P{ASCII}]{2}|``)$/u.test(seam) ? `${left} ${right}` : left + right;
}

/** The tokens of some SQL, and edits to them that leave the rest of the text as it was written. */
export class SqlText {
  readonly tokens: readonly Token[];
  readonly mode: SqlMode;
  readonly #text: string;
  readonly #closers = new Map<number, number>();
  readonly #edits: Edit[] = [];

  constructor(text: string, sqlMode = '') {
    this.#text = text;
    this.mode = parseSqlMode(sqlMode);
    this.tokens = tokenize(text, { mode: this.mode });
    const open: number[] = [];
    for (const [at, { text: mark }] of this.tokens.entries()) {
      if (mark === '(') open.push(at);
      else if (mark === ')') this.#closers.set(open.pop() ?? -1, at);
    }
  }

  get whole(): Span {
    return { from: 0, to: this.tokens.length };
  }

  /** A keyword in capitals, or a symbol. Empty for anything else, such as a word beside a dot. */
  word(at: number): string {
    const token = this.tokens[at];
    if (token?.kind === 'symbol') return token.text;
    const isPart = this.tokens[at - 1]?.text === '.' || this.tokens[at + 1]?.text === '.';
    return token?.kind === 'word' && !isPart ? token.upper : '';
  }

  name(at: number): string | undefined {
    const token = this.tokens[at];
    return isName(token) ? tokenValue(token) : undefined;
  }

  string(at: number): string | undefined {
    const token = this.tokens[at];
    return token?.kind === 'string' ? tokenValue(token, this.mode) : undefined;
  }

  /** The place after this token, or after the parentheses that it opens. */
  after(at: number): number {
    return this.word(at) === '(' ? (this.#closers.get(at) ?? this.tokens.length) + 1 : at + 1;
  }

  inside(open: number): Span {
    return { from: open + 1, to: this.after(open) - 1 };
  }

  /** The whole of `a`, `a.b`, `a.b.c` or `a.*`. */
  path(from: number): Span {
    let to = from + 1;
    while (this.word(to) === '.') to += 2;
    return { from, to };
  }

  skip(from: number, words: RegExp): number {
    let at = from;
    while (words.test(this.word(at))) at++;
    return at;
  }

  /** The first match outside parentheses, or the end of the span. */
  find({ from, to }: Span, wanted: RegExp | ((at: number) => boolean)): number {
    for (let at = from; at < to; at = this.after(at)) {
      if (wanted instanceof RegExp ? wanted.test(this.word(at)) : wanted(at)) return at;
    }
    return to;
  }

  split(span: Span, separator = /^,$/): Span[] {
    const parts: Span[] = [];
    for (let { from } = span; from < span.to; ) {
      const to = this.find({ from, to: span.to }, separator);
      parts.push({ from, to });
      from = to + 1;
    }
    return parts;
  }

  /** The names in the parentheses that open here. */
  namesIn(open: number): string[] {
    return this.split(this.inside(open)).map(({ from }) => this.name(from) ?? '');
  }

  isQuery(at: number): boolean {
    const word = this.word(at);
    if (word !== '(') return /^(SELECT|WITH|TABLE)$/.test(word) || (word === 'VALUES' && this.word(at + 1) === 'ROW');
    return this.isQuery(at + 1) && /^(\)|;|UNION|EXCEPT|INTERSECT|ORDER|LIMIT)$/.test(this.word(this.after(at)));
  }

  lineOf(at: number): number {
    return positionAt(this.#text, this.tokens[at]?.start ?? 0).line;
  }

  replace({ from, to }: Span, text: string): void {
    this.#edits.push({ ...this.#offsets({ from, to }), text });
  }

  /** A name in quotes stays in quotes. */
  rename(at: number, name: string): void {
    this.replace({ from: at, to: at + 1 }, this.spellLike(at, name));
  }

  spellLike(at: number, name: string): string {
    return this.tokens[at]?.kind === 'identifier' ? quoteId(name) : spell(name);
  }

  append(span: Span, text: string): void {
    const { end } = this.#offsets(span);
    this.#edits.push({ start: end, end, text });
  }

  written(span: Span): string {
    const { start, end } = this.#offsets(span);
    return this.#text.slice(start, end);
  }

  /** With the edits made so far. */
  rewritten(span?: Span): string {
    const { start, end } = span ? this.#offsets(span) : { start: 0, end: this.#text.length };
    const edits = this.#edits.filter((edit) => edit.start >= start && edit.end <= end);
    let [result, copied] = ['', start];
    for (const edit of edits.sort((a, b) => a.start - b.start || a.end - b.end)) {
      result = joined(joined(result, this.#text.slice(copied, edit.start)), edit.text);
      copied = edit.end;
    }
    return joined(result, this.#text.slice(copied, end));
  }

  #offsets({ from, to }: Span): { start: number; end: number } {
    const { length } = this.#text;
    return { start: this.tokens[from]?.start ?? length, end: this.tokens[to - 1]?.end ?? length };
  }
}
