import { AppError } from '../base/error';
import { findOutsideCase, type Span, type SqlText } from '../refactor';

/** `head` is the opening, such as `ELSEIF a > b`, without its THEN. */
export interface Branch {
  head: Span;
  body: Node[];
}

export interface Simple {
  kind: 'simple';
  head: Span;
}

export interface Handler {
  kind: 'handler';
  head: Span;
  body: Node[];
}

export interface Block {
  kind: 'block';
  head: Span;
  label?: string;
  declarations: (Simple | Handler)[];
  body: Node[];
  end: Span;
}

export interface Choice {
  kind: 'if' | 'case';
  head: Span;
  branches: Branch[];
  otherwise?: Node[];
}

export interface Loop {
  kind: 'loop';
  /** LOOP, WHILE, REPEAT or FOR. */
  word: string;
  head: Span;
  label?: string;
  body: Node[];
  until?: Span;
}

export type Node = Simple | Block | Choice | Loop;

const ENDS_LIST = /^(END|ELSE|ELSEIF|WHEN|UNTIL)$/;

class Parser {
  readonly #sql: SqlText;
  #at = 0;

  constructor(sql: SqlText) {
    this.#sql = sql;
  }

  whole(): Node {
    const node = this.#statement();
    this.#accept(';');
    if (this.#at < this.#sql.whole.to) this.#fail('the end');
    return node;
  }

  get #word(): string {
    return this.#sql.word(this.#at);
  }

  get #seesLabel(): boolean {
    return this.#sql.word(this.#at + 1) === ':';
  }

  #fail(wanted: string): never {
    const line = this.#sql.lineOf(Math.min(this.#at, this.#sql.whole.to - 1));
    throw new AppError('unread-program', `Expected ${wanted} on line ${line} of its body.`);
  }

  #accept(word: string): boolean {
    if (this.#word !== word) return false;
    this.#at++;
    return true;
  }

  #expect(...words: string[]): void {
    for (const word of words) if (!this.#accept(word)) this.#fail(word);
  }

  #take(to: number): Span {
    const from = this.#at;
    this.#at = to;
    return { from, to };
  }

  /** A keyword and the expression after it. */
  #head(ends: RegExp): Span {
    return this.#take(findOutsideCase(this.#sql, { ...this.#sql.whole, from: this.#at + 1 }, ends));
  }

  #list(): Node[] {
    const nodes: Node[] = [];
    while (this.#seesLabel || !ENDS_LIST.test(this.#word)) {
      nodes.push(this.#statement());
      this.#expect(';');
    }
    return nodes;
  }

  #statement(): Node {
    const label = this.#seesLabel ? this.#sql.name(this.#take(this.#at + 2).from) : undefined;
    const word = this.#word;
    if (word === 'IF' || word === 'CASE') return this.#choice(word);
    if (!/^(BEGIN|LOOP|WHILE|REPEAT|FOR)$/.test(word)) return this.#simple();
    const node = word === 'BEGIN' ? this.#block() : this.#loop(word);
    if (label !== undefined && this.#sql.name(this.#at) !== undefined) this.#at++;
    return { ...node, label };
  }

  #simple(): Simple {
    const head = this.#take(this.#sql.find({ ...this.#sql.whole, from: this.#at }, /^;$/));
    return head.from < head.to ? { kind: 'simple', head } : this.#fail('a statement');
  }

  #block(): Block {
    const head = this.#take(this.#sql.skip(this.#at + 1, /^(NOT|ATOMIC)$/));
    const declarations: Block['declarations'] = [];
    while (this.#word === 'DECLARE') {
      declarations.push(this.#sql.word(this.#at + 2) === 'HANDLER' ? this.#handler() : this.#simple());
      this.#expect(';');
    }
    const body = this.#list();
    this.#expect('END');
    return { kind: 'block', head, declarations, body, end: { from: this.#at - 1, to: this.#at } };
  }

  #handler(): Handler {
    let to = this.#at + 3;
    do to = this.#sql.skip(to + 1, /^(SQLSTATE|VALUE|NOT)$/) + 1;
    while (this.#sql.word(to) === ',');
    return { kind: 'handler', head: this.#take(to), body: [this.#statement()] };
  }

  #choice(word: 'IF' | 'CASE'): Choice {
    const selector = word === 'CASE' ? this.#head(/^WHEN$/) : undefined;
    const branches: Branch[] = [];
    do {
      const head = this.#head(/^THEN$/);
      this.#expect('THEN');
      branches.push({ head, body: this.#list() });
    } while (this.#word === (selector ? 'WHEN' : 'ELSEIF'));
    const otherwise = this.#accept('ELSE') ? this.#list() : undefined;
    this.#expect('END', word);
    return { kind: selector ? 'case' : 'if', head: selector ?? (branches[0] as Branch).head, branches, otherwise };
  }

  #loop(word: string): Loop {
    const isBare = word === 'LOOP' || word === 'REPEAT';
    const head = isBare ? this.#take(this.#at + 1) : this.#head(/^DO$/);
    if (!isBare) this.#expect('DO');
    const body = this.#list();
    const until = word === 'REPEAT' ? this.#head(/^END$/) : undefined;
    this.#expect('END', word);
    return { kind: 'loop', word, head, body, until };
  }
}

/** The nesting of a stored program's body. Statements and expressions stay as they were written. */
export function parseBody(sql: SqlText): Node {
  return new Parser(sql).whole();
}

/** Every statement, declaration and condition, in the order of the text. */
export function headsIn(node: Node | Handler): Span[] {
  if (node.kind === 'simple') return [node.head];
  if (node.kind === 'handler') return [node.head, ...node.body.flatMap(headsIn)];
  if (node.kind === 'block') return [...node.declarations, ...node.body].flatMap(headsIn);
  if (node.kind === 'loop') return [node.head, ...node.body.flatMap(headsIn), ...(node.until ? [node.until] : [])];
  return [
    ...(node.kind === 'case' ? [node.head] : []),
    ...node.branches.flatMap(({ head, body }) => [head, ...body.flatMap(headsIn)]),
    ...(node.otherwise ?? []).flatMap(headsIn),
  ];
}
