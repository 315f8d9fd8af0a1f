import { AppError } from '../base/error';
import { MAX_FIELDS, MAX_RECORD_CHARACTERS } from './csv-reader';
import { JsonShape } from './json-shape';
import { excerpt, type SourceCell, type SourceRow } from './source-row';

const MAX_DEPTH = 512;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/y;
const WORD = /true|false|null/y;
/** Names under which an API or a tool wraps its rows. */
const WRAPPERS = /^(data|rows|items|records|results?|values?|entries)$/i;

/** Thrown where the text so far ends too soon to tell. */
const NEED_MORE = Symbol('need more');

type State = 'top' | 'wrapper' | 'first-item' | 'after-item';

/**
 * Reads rows from JSON piece by piece: an array of objects or of arrays, such an array wrapped in an object, or one
 * value after another (JSON Lines). Numbers and nested values keep their text.
 */
export class JsonReader {
  #lines: boolean;
  /** The keys met so far, in order. It stays empty when the rows are arrays. */
  readonly fields: string[] = [];
  /** The key under which the rows were found, if they were wrapped. */
  wrapperKey: string | undefined;
  readonly #positions = new Map<string, number>();
  #shape = new JsonShape([]);
  #text = '';
  #at = 0;
  #last = false;
  #retryAt = 0;
  #state: State = 'top';
  #started = false;
  #line = 1;
  #countedTo = 0;

  /** With `lines`, every top-level value is a row, unless the text opens an array of objects after all. */
  constructor(lines: boolean) {
    this.#lines = lines;
  }

  push(text: string): SourceRow[] {
    this.#text += text;
    return this.#text.length < this.#retryAt ? [] : this.#drain();
  }

  end(): SourceRow[] {
    this.#last = true;
    const rows = this.#drain();
    if (this.#state !== 'top') throw this.#malformed('the file ends before its last bracket');
    return rows;
  }

  #drain(): SourceRow[] {
    const rows: SourceRow[] = [];
    let start = 0;
    try {
      for (; !Number.isNaN(this.#peekOrEnd()); start = this.#at) this.#step(rows);
    } catch (error) {
      if (error !== NEED_MORE) throw error;
    }
    this.#lineAt(start);
    this.#text = this.#text.slice(start);
    this.#at = this.#countedTo = 0;
    this.#retryAt = Math.min(this.#text.length * 2, MAX_RECORD_CHARACTERS + 1);
    if (this.#text.length > MAX_RECORD_CHARACTERS) throw this.#malformed('a row is longer than 64 MiB');
    return rows;
  }

  /** Reads one row or one bracket. It changes the state only once it cannot run out of text. */
  #step(rows: SourceRow[]): void {
    if (this.#state === 'wrapper') {
      if (this.#take('}')) this.#state = 'top';
      else this.#skipWrapperMember();
    } else if (this.#state === 'top') {
      if (this.#lines && !this.#started && this.#opensArrayOfObjects()) this.#lines = false;
      if (!this.#lines && this.#take('[')) this.#state = 'first-item';
      else if (!this.#lines && !this.#started && this.#enterWrapper()) this.#state = 'first-item';
      else rows.push(this.#lines ? this.#readLine() : this.#readRow());
      this.#started = true;
    } else if (this.#take(']')) {
      this.#state = this.wrapperKey === undefined ? 'top' : 'wrapper';
    } else {
      if (this.#state === 'after-item') this.#expect(',');
      if (this.#state === 'after-item' && this.#peek() === ']') return;
      rows.push(this.#readRow());
      this.#state = 'after-item';
    }
  }

  #opensArrayOfObjects(): boolean {
    const start = this.#at;
    const opens = this.#take('[') && this.#peek() === '{';
    this.#at = start;
    return opens;
  }

  /** Moves into the array of an object such as `{"data": [...]}`, or of one whose first member is such an array. */
  #enterWrapper(): boolean {
    const start = this.#at;
    for (let first = true; this.#take(first ? '{' : ',') && this.#peek() === '"'; first = false) {
      const key = this.#readString();
      this.#expect(':');
      const value = this.#at;
      if ((first || WRAPPERS.test(key)) && this.#take('[') && '{['.includes(this.#peek())) {
        this.wrapperKey = key;
        return true;
      }
      this.#at = value;
      this.#readValue();
    }
    this.#at = start;
    return false;
  }

  #skipWrapperMember(): void {
    this.#expect(',');
    const key = this.#readString();
    this.#expect(':');
    if (/^\[\s*\{/.test((this.#readValue() as { text?: string } | null)?.text ?? '')) {
      throw this.#malformed(`both ${excerpt(this.wrapperKey ?? '')} and ${excerpt(key)} hold rows`, 'Keep one list.');
    }
  }

  /** In JSON Lines one broken line spoils only its own row. */
  #readLine(): SourceRow {
    const [start, known] = [this.#at, this.fields.length];
    try {
      return this.#readRow();
    } catch (error) {
      if (!(error instanceof AppError)) throw error;
      const end = this.#text.indexOf('\n', start);
      if (end < 0 && !this.#last) throw NEED_MORE;
      for (const key of this.fields.splice(known)) this.#positions.delete(key);
      this.#at = end < 0 ? this.#text.length : end;
      const problem = `${excerpt(this.#text.slice(start, this.#at).trim())} is not a valid JSON row.`;
      return { line: this.#lineAt(start), cells: [], problem };
    }
  }

  #readRow(): SourceRow {
    const closer = this.#peek() === '[' ? ']' : '}';
    const start = this.#at;
    const usual = this.#shape.read(this.#text, start);
    if (usual) {
      this.#at = this.#shape.end;
      return { line: this.#lineAt(start), cells: usual, problem: undefined };
    }
    const cells: SourceCell[] = [];
    let problem: string | undefined;
    if (!this.#take('[') && !this.#take('{')) throw this.#malformed('a row must be an object or an array');
    for (let count = 0; !this.#take(closer); count++) {
      if (count > 0) this.#expect(',');
      if (count > 0 && this.#take(closer)) break;
      const position = closer === ']' ? count : this.#readKey();
      if (position >= MAX_FIELDS) throw this.#malformed(`there are more than ${MAX_FIELDS} fields`);
      if (cells[position] !== undefined) problem = `The key ${excerpt(this.fields[position] ?? '')} appears twice.`;
      cells[position] = this.#readValue();
    }
    if (this.#shape.keyCount < this.fields.length) this.#shape = new JsonShape(this.fields);
    return { line: this.#lineAt(start), cells, problem };
  }

  #readKey(): number {
    const key = this.#readString();
    this.#expect(':');
    let position = this.#positions.get(key);
    if (position === undefined) {
      position = this.fields.push(key) - 1;
      this.#positions.set(key, position);
    }
    return position;
  }

  #readValue(): SourceCell {
    const first = this.#peek();
    if (first === '"') return this.#readString();
    if (first === '{' || first === '[') return { type: 'json', text: this.#readNested() };
    const pattern = first > '9' ? WORD : NUMBER;
    pattern.lastIndex = this.#at;
    const end = pattern.test(this.#text) ? pattern.lastIndex : this.#at;
    if (!this.#last && end + 5 >= this.#text.length) throw NEED_MORE;
    if (end === this.#at) throw this.#unexpected('a value');
    const text = this.#text.slice(this.#at, end);
    this.#at = end;
    return pattern === NUMBER ? { type: 'number', text } : text === 'null' ? null : text;
  }

  #stringEnd(start: number): number {
    for (let close = this.#text.indexOf('"', start + 1); close >= 0; close = this.#text.indexOf('"', close + 1)) {
      let before = close;
      while (this.#text.charCodeAt(before - 1) === 92) before--;
      if ((close - before) % 2 === 0) return close + 1;
    }
    throw this.#outOfText();
  }

  #readString(): string {
    if (this.#peek() !== '"') throw this.#unexpected('text in double quotes');
    const end = this.#stringEnd(this.#at);
    const inner = this.#text.slice(this.#at + 1, end - 1);
    const value = inner.includes('\\') || inner.includes('\n') ? (this.#parsed(end) as string) : inner;
    if (value !== inner && /\p{Surrogate}/u.test(value)) throw this.#malformed('a \\u escape holds half a character');
    this.#at = end;
    return value;
  }

  #readNested(): string {
    const start = this.#at;
    let depth = 0;
    for (let at = start; at < this.#text.length; at++) {
      const character = this.#text[at];
      if (character === '"') at = this.#stringEnd(at) - 1;
      else if (character === '{' || character === '[') {
        if (++depth > MAX_DEPTH) throw this.#malformed(`a value is nested more than ${MAX_DEPTH} deep`);
      } else if ((character === '}' || character === ']') && --depth === 0) {
        this.#parsed(at + 1);
        this.#at = at + 1;
        return this.#text.slice(start, this.#at);
      }
    }
    throw this.#outOfText();
  }

  #parsed(end: number): unknown {
    const text = this.#text.slice(this.#at, end);
    try {
      return JSON.parse(text);
    } catch {
      throw this.#malformed(`${excerpt(text)} is not a valid value`);
    }
  }

  /** Passes white space and `//` comments, and gives the next character's code: NaN at the end of the text. */
  #peekOrEnd(): number {
    for (;;) {
      const code = this.#text.charCodeAt(this.#at);
      if (code <= 32) this.#at++;
      else if (code !== 47) return code;
      else {
        const lineEnd = this.#text.indexOf('\n', this.#at);
        if (lineEnd < 0 && !this.#last) throw NEED_MORE;
        if (this.#text[this.#at + 1] !== '/') return code;
        this.#at = lineEnd < 0 ? this.#text.length : lineEnd;
      }
    }
  }

  #peek(): string {
    if (Number.isNaN(this.#peekOrEnd())) throw this.#outOfText();
    return this.#text.charAt(this.#at);
  }

  #take(character: string): boolean {
    const found = this.#peek() === character;
    if (found) this.#at++;
    return found;
  }

  #expect(character: string): void {
    if (!this.#take(character)) throw this.#unexpected(`"${character}"`);
  }

  #lineAt(offset: number): number {
    const passed = this.#text.slice(this.#countedTo, offset);
    for (let at = passed.indexOf('\n'); at >= 0; at = passed.indexOf('\n', at + 1)) this.#line++;
    this.#countedTo = Math.max(this.#countedTo, offset);
    return this.#line;
  }

  #outOfText(): unknown {
    return this.#last
      ? this.#malformed('the file ends in the middle of a row', 'It may have been cut short.')
      : NEED_MORE;
  }

  #unexpected(wanted: string): AppError {
    const found = /^[^\r\n,]*/.exec(this.#text.slice(this.#at, this.#at + 20))?.[0] || ',';
    return this.#malformed(`expected ${wanted} but found ${excerpt(found)}`);
  }

  #malformed(problem: string, hint = 'Correct the file there, or export it again.'): AppError {
    const line = this.#line + this.#text.slice(this.#countedTo, this.#at).split('\n').length - 1;
    return new AppError('bad-json', `The JSON cannot be read at line ${line}: ${problem}.`, { line, hint });
  }
}
