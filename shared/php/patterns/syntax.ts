// Reads the patterns that RE2 cannot run. Single characters are left to JavaScript's own expressions.

export type Term =
  | { kind: 'character'; fits(character: string): boolean }
  | { kind: 'anchor'; name: string }
  | { kind: 'reference'; group: number | string; caseless: boolean }
  | { kind: 'group'; options: Term[][]; capture?: number }
  | { kind: 'atomic'; body: Term }
  | { kind: 'look'; options: Term[][]; behind: boolean; negated: boolean }
  | { kind: 'repeat'; body: Term; least: number; most: number; lazy: boolean };

export interface Syntax {
  root: Term;
  groupCount: number;
  names: Record<string, number>;
  isWord(character: string): boolean;
}

const ASCII_SETS: Record<string, string> = {
  d: '0-9',
  w: 'A-Za-z0-9_',
  s: ' \\t-\\r',
  h: ' \\t\\xa0',
  v: '\\n-\\r\\x85',
};
const UNICODE_SETS: Record<string, string> = {
  d: '\\p{Nd}',
  w: '\\p{L}\\p{N}_',
  s: '\\p{Z}\\t-\\r\\x85\\u180e',
  h: '\\p{Zs}\\t\\u180e',
  v: '\\n-\\r\\x85\\u2028\\u2029',
};
const POSIX_SETS: Record<string, string> = {
  alpha: 'A-Za-z',
  digit: '0-9',
  alnum: 'A-Za-z0-9',
  upper: 'A-Z',
  lower: 'a-z',
  space: ' \\t-\\r',
  xdigit: '0-9A-Fa-f',
  punct: '!-\\/:-@\\[-`\\{-~',
  print: ' -~',
  cntrl: '\\0-\\x1f\\x7f',
};
const CONTROLS: Record<string, number> = { n: 10, r: 13, t: 9, f: 12, e: 27, a: 7, b: 8 };
const MAX_NESTING = 100;

type Test = (character: string) => boolean;

function inSet(set: string): Test {
  const pattern = new RegExp(`[${set}]`, 'u');
  return (character) => pattern.test(character);
}

/** Throws a SyntaxError for anything that it does not know. */
class Reader {
  groupCount = 0;
  readonly names: Record<string, number> = {};
  readonly #source: string;
  readonly #unicode: boolean;
  #flags: string;
  #at = 0;
  #depth = 0;

  constructor(source: string, flags: string) {
    this.#source = source;
    this.#flags = flags;
    this.#unicode = flags.includes('u');
  }

  get done(): boolean {
    return this.#at === this.#source.length;
  }

  #take(pattern: RegExp): (string | undefined)[] | undefined {
    const found = pattern.exec(this.#source.slice(this.#at));
    this.#at += found?.[0].length ?? 0;
    return found ?? undefined;
  }

  #need(pattern: RegExp): (string | undefined)[] {
    const found = this.#take(pattern);
    if (!found) throw new SyntaxError(`at ${this.#at}`);
    return found;
  }

  #skipSpace(): void {
    if (this.#flags.includes('x')) this.#take(/^(?:[ \t-\r]|#[^\n]*)*/);
  }

  options(): Term[][] {
    const options: Term[][] = [[]];
    for (this.#skipSpace(); !this.done && this.#source[this.#at] !== ')'; this.#skipSpace()) {
      if (this.#take(/^\|/)) options.push([]);
      else if (!this.#takeFlags(/^\(\?([imsxU]*)(?:-([imsxU]+))?\)/))
        options.at(-1)?.push(this.#repeated(this.#atom()));
    }
    return options;
  }

  #takeFlags(pattern: RegExp): boolean {
    const [whole, on = '', off = ''] = this.#take(pattern) ?? [];
    this.#flags = [...this.#flags, ...on].filter((flag) => !off.includes(flag)).join('');
    return whole !== undefined;
  }

  #repeated(body: Term): Term {
    this.#skipSpace();
    const [whole, sign, from, comma, to, manner] = this.#take(/^(?:([*+?])|\{(\d+)(,)?(\d*)\})([?+]?)/) ?? [];
    if (!whole) return body;
    const least = sign ? Number(sign === '+') : Number(from);
    const most = sign === '?' ? 1 : sign || (comma && !to) ? Number.POSITIVE_INFINITY : Number(to || from);
    const lazy = manner !== '+' && (manner === '?') !== this.#flags.includes('U');
    const repeat: Term = { kind: 'repeat', body, least, most, lazy };
    return manner === '+' ? { kind: 'atomic', body: repeat } : repeat;
  }

  #group(): Term {
    if (++this.#depth > MAX_NESTING) throw new SyntaxError('too deep');
    const outer = this.#flags;
    const [look, behind, sense] = this.#take(/^\?(<?)([=!])/) ?? [];
    const atomic = !look && this.#take(/^\?>/);
    let capture: number | undefined;
    if (!look && !atomic && !this.#takeFlags(/^\?([imsxU]*)(?:-([imsxU]+))?:/)) {
      capture = ++this.groupCount;
      const name = this.#take(/^\?P?[<'](\w+)[>']/)?.[1];
      if (name) this.names[name] = capture;
    }
    const options = this.options();
    this.#need(/^\)/);
    this.#flags = outer;
    this.#depth--;
    if (look) return { kind: 'look', options, behind: behind === '<', negated: sense === '!' };
    return atomic ? { kind: 'atomic', body: { kind: 'group', options } } : { kind: 'group', options, capture };
  }

  #atom(): Term {
    const reference = this.#take(/^(?:\\([1-9])(?!\d)|\\g\{?(\d+)\}?|\\k[<{'](\w+)[>}']|\(\?P=(\w+)\))/);
    if (reference) {
      const group = reference[3] ?? reference[4] ?? Number(reference[1] ?? reference[2]);
      return { kind: 'reference', group, caseless: this.#flags.includes('i') };
    }
    if (this.#take(/^\(/)) return this.#group();
    const lines = this.#flags.includes('m');
    if (this.#take(/^\^/)) return { kind: 'anchor', name: lines ? '^' : 'A' };
    if (this.#take(/^\$/)) return { kind: 'anchor', name: lines ? '$' : this.#flags.includes('D') ? 'z' : 'Z' };
    const anchor = this.#take(/^\\([AzZbBK])/)?.[1];
    if (anchor) return { kind: 'anchor', name: anchor };
    if (this.#take(/^\\R/))
      return { kind: 'atomic', body: { kind: 'group', options: new Reader('\\r\\n|\\v', this.#flags).options() } };
    if (this.#take(/^\./)) return { kind: 'character', fits: this.#flags.includes('s') ? () => true : inSet('^\\n') };
    if (this.#take(/^\[/)) return { kind: 'character', fits: this.#class() };
    if (this.#take(/^[*+?]/)) throw new SyntaxError('nothing to repeat');
    return { kind: 'character', fits: this.#namedSet() ?? this.#range(false) };
  }

  #class(): Test {
    const negated = this.#take(/^\^/) !== undefined;
    const tests: Test[] = [];
    do {
      const posix = this.#take(/^\[:(\w+):\]/)?.[1];
      const set = posix && !this.#unicode && !this.#flags.includes('i') ? POSIX_SETS[posix] : undefined;
      if (posix && typeof set !== 'string') throw new SyntaxError(posix);
      tests.push(set ? inSet(set) : (this.#namedSet() ?? this.#range(true)));
    } while (!this.#take(/^\]/));
    return (character) => tests.some((test) => test(character)) !== negated;
  }

  #namedSet(): Test | undefined {
    const [whole, letter = 'p', sign = letter, short, long] =
      this.#take(/^\\(?:([dwshv])|(p)(?:([A-Z])|\{(\w+)\}))/i) ?? [];
    if (!whole) return undefined;
    const property = short ?? long ?? '';
    const named = `\\p{${property.length > 2 ? 'Script=' : ''}${property}}`;
    const set = (this.#unicode ? UNICODE_SETS : ASCII_SETS)[letter.toLowerCase()] ?? named;
    return inSet(sign === sign.toLowerCase() ? set : `^${set}`);
  }

  #codePoint(): number {
    const [, braced, hex, octal] = this.#take(/^\\(?:x\{([\da-fA-F]+)\}|x([\da-fA-F]{1,2})|(0[0-7]{0,2}))/) ?? [];
    if (braced ?? hex ?? octal) return Number.parseInt(braced ?? hex ?? octal ?? '', octal ? 8 : 16);
    const [, control = '', escaped, plain] = this.#need(/^(?:\\([nrtfeab])|\\([^A-Za-z\d])|([^\\]))/su);
    return CONTROLS[control] ?? (escaped ?? plain)?.codePointAt(0) ?? 0;
  }

  #range(inClass: boolean): Test {
    const from = this.#codePoint();
    const to = inClass && this.#take(/^-(?!\])/) ? this.#codePoint() : from;
    const caseless = this.#flags.includes('i');
    const pattern = new RegExp(`[\\u{${from.toString(16)}}-\\u{${to.toString(16)}}]`, caseless ? 'iu' : 'u');
    // Without /u only ASCII letters have a case.
    return (character) =>
      this.#unicode || character < '\x80'
        ? pattern.test(character)
        : character.charCodeAt(0) >= from && character.charCodeAt(0) <= to;
  }
}

export function readPattern(source: string, flags: string): Syntax {
  const reader = new Reader(source, flags);
  const root: Term = { kind: 'group', options: reader.options(), capture: 0 };
  if (!reader.done) throw new SyntaxError('an unmatched )');
  const isWord = inSet((flags.includes('u') ? UNICODE_SETS : ASCII_SETS).w ?? '');
  return { root, groupCount: reader.groupCount, names: reader.names, isWord };
}
