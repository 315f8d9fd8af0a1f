import { overLimit } from '../errors';
import type { Machine } from '../machine';
import { readPattern, type Syntax, type Term } from './syntax';

// A backtracking matcher can take for ever, and JavaScript's own cannot be stopped. This one pays for its moves from
// the file's budget of steps, which limits its time in the same way on every machine, and lets other work in.

const MOVES_PER_STEP = 32;
const MOVES_PER_TURN = 65_536;
const MAX_PROGRAM = 20_000;
const MAX_CHOICES = 6_000_000;

type Instruction =
  | Extract<Term, { kind: 'character' | 'anchor' | 'reference' }>
  /** Goes on, and to `to` if that fails. A lazy one tries them the other way round. */
  | { kind: 'fork'; to: number; lazy?: boolean }
  | { kind: 'jump'; to: number }
  | { kind: 'back'; by: number }
  /** `save` notes the position in a slot, and `mark` the number of open choices. */
  | { kind: 'save' | 'mark' | 'return' | 'cut'; slot: number }
  | { kind: 'close'; slot: number; group: number }
  /** Leaves a loop whose body has taken nothing. */
  | { kind: 'stuck'; slot: number; to: number }
  | { kind: 'fail' | 'match' };

function widthOf(term: Term): number {
  if (term.kind === 'character') return 1;
  if (term.kind === 'anchor' || term.kind === 'look') return 0;
  if (term.kind === 'atomic') return widthOf(term.body);
  if (term.kind === 'repeat' && term.least === term.most) return term.least * widthOf(term.body);
  const widths =
    term.kind === 'group' ? term.options.map((terms) => terms.reduce((sum, each) => sum + widthOf(each), 0)) : [];
  if (new Set(widths).size !== 1) throw new SyntaxError('a look-behind has no fixed length');
  return widths[0] ?? 0;
}

class Compiler {
  readonly program: Instruction[] = [];
  slots: number;
  #work = 0;

  constructor({ root, groupCount }: Syntax) {
    this.slots = 2 * (groupCount + 1);
    this.#term(root);
    this.#add({ kind: 'match' });
  }

  #add<T extends Instruction>(instruction: T): T {
    this.program.push(instruction);
    return instruction;
  }

  #note(kind: 'save' | 'mark'): number {
    return this.#add({ kind, slot: this.slots++ }).slot;
  }

  #options(options: Term[][], behind = false): void {
    const exits: { to: number }[] = [];
    for (const [index, terms] of options.entries()) {
      const fork = index < options.length - 1 && this.#add({ kind: 'fork', to: 0 as number });
      if (behind) this.#add({ kind: 'back', by: widthOf({ kind: 'group', options: [terms] }) });
      for (const term of terms) this.#term(term);
      if (!fork) continue;
      exits.push(this.#add({ kind: 'jump', to: 0 }));
      fork.to = this.program.length;
    }
    for (const exit of exits) exit.to = this.program.length;
  }

  #repeat({ body, least, most, lazy }: Extract<Term, { kind: 'repeat' }>): void {
    const endless = most === Number.POSITIVE_INFINITY;
    const exits: { to: number }[] = [];
    for (let count = 0; count < (endless ? least + 1 : most); count++) {
      const start = this.program.length;
      if (count >= least) exits.push(this.#add({ kind: 'fork', to: 0, lazy }));
      const loops = endless && count === least;
      const slot = loops && body.kind !== 'character' ? this.#note('save') : undefined;
      this.#term(body);
      if (slot !== undefined) exits.push(this.#add({ kind: 'stuck', slot, to: 0 }));
      if (loops) this.#add({ kind: 'jump', to: start });
    }
    for (const exit of exits) exit.to = this.program.length;
  }

  #term(term: Term): void {
    if (++this.#work > MAX_PROGRAM) throw new SyntaxError('too large');
    if (term.kind === 'repeat') this.#repeat(term);
    else if (term.kind === 'group') {
      if (term.capture === 0) this.#add({ kind: 'save', slot: 0 });
      const slot = term.capture ? this.#note('save') : 0;
      this.#options(term.options);
      if (term.capture !== undefined) this.#add({ kind: 'close', slot, group: term.capture });
    } else if (term.kind === 'atomic') {
      const slot = this.#note('mark');
      this.#term(term.body);
      this.#add({ kind: 'cut', slot });
    } else if (term.kind === 'look') {
      const [position, choices] = [this.#note('save'), this.#note('mark')];
      const fork = term.negated && this.#add({ kind: 'fork', to: 0 as number });
      this.#options(term.options, term.behind);
      this.#add({ kind: 'cut', slot: choices });
      this.#add(fork ? { kind: 'fail' } : { kind: 'return', slot: position });
      if (fork) fork.to = this.program.length;
    } else this.#add(term.kind === 'anchor' && term.name === 'K' ? { kind: 'save', slot: 0 } : term);
  }
}

/** One search of a text, for one match after another. */
class Search {
  readonly #syntax: Syntax;
  readonly #program: Instruction[];
  readonly #text: ArrayLike<string>;
  readonly #slots: number[];
  /** Threes: where to go on, the position there, and the length of the trail. */
  readonly #choices: number[] = [];
  /** Twos: a slot, and what it held before. */
  readonly #trail: number[] = [];
  #next = 0;
  #at = 0;
  #moves = 0;

  constructor(syntax: Syntax, { program, slots }: Compiler, text: ArrayLike<string>) {
    this.#syntax = syntax;
    this.#program = program;
    this.#text = text;
    this.#slots = new Array(slots).fill(-1);
  }

  /** The start and end of each group in a match that begins at `start` or, unless it must be `there`, later. */
  async find(start: number, there: boolean, { budget, host }: Machine): Promise<number[] | undefined> {
    for (let from = start; from <= (there ? start : this.#text.length); from++) {
      this.#choices.length = 0;
      this.#undoTo(0);
      [this.#next, this.#at] = [0, from];
      for (let alive = true; alive; alive = this.#move() || this.#backtrack()) {
        if (++this.#moves >= MOVES_PER_TURN) {
          budget.spend(Math.ceil(this.#moves / MOVES_PER_STEP));
          this.#moves = 0;
          if (this.#choices.length + this.#trail.length > MAX_CHOICES) throw overLimit('the room for one pattern');
          await host.pause();
        }
        if (this.#program[this.#next]?.kind === 'match' && !(there && this.#at === start)) {
          return this.#slots.slice(0, 2 * (this.#syntax.groupCount + 1));
        }
      }
    }
    budget.spend(Math.ceil(this.#moves / MOVES_PER_STEP));
    this.#moves = 0;
    return undefined;
  }

  #set(slot: number, value: number): void {
    this.#trail.push(slot, this.#slots[slot] ?? -1);
    this.#slots[slot] = value;
  }

  #undoTo(length: number): void {
    while (this.#trail.length > length) {
      const value = this.#trail.pop() ?? -1;
      this.#slots[this.#trail.pop() ?? 0] = value;
    }
  }

  #backtrack(): boolean {
    if (this.#choices.length === 0) return false;
    this.#undoTo(this.#choices.pop() ?? 0);
    this.#at = this.#choices.pop() ?? 0;
    this.#next = this.#choices.pop() ?? 0;
    return true;
  }

  #isAt(anchor: string): boolean {
    const [before, after] = [this.#text[this.#at - 1], this.#text[this.#at]];
    if (anchor === 'A') return before === undefined;
    if (anchor === '^') return before === undefined || (before === '\n' && after !== undefined);
    if (anchor === 'z') return after === undefined;
    if (anchor === '$') return after === undefined || after === '\n';
    if (anchor === 'Z') return after === undefined || (after === '\n' && this.#at === this.#text.length - 1);
    return (this.#syntax.isWord(before ?? '') !== this.#syntax.isWord(after ?? '')) === (anchor === 'b');
  }

  #repeats({ group, caseless }: Extract<Term, { kind: 'reference' }>): boolean {
    const index = typeof group === 'string' ? (this.#syntax.names[group] ?? -1) : group;
    const [start = -1, end = -1] = this.#slots.slice(2 * index, 2 * index + 2);
    for (let at = start; at < end; at++, this.#moves++) {
      const [earlier, here] = [this.#text[at], this.#text[this.#at++]];
      if (caseless ? earlier?.toLowerCase() !== here?.toLowerCase() : earlier !== here) return false;
    }
    return end >= 0;
  }

  /** Carries out one instruction, and gives false at a dead end. */
  #move(): boolean {
    const instruction = this.#program[this.#next++];
    switch (instruction?.kind) {
      case 'character':
        return this.#at < this.#text.length && instruction.fits(this.#text[this.#at++] ?? '');
      case 'anchor':
        return this.#isAt(instruction.name);
      case 'reference':
        return this.#repeats(instruction);
      case 'back':
        this.#at -= instruction.by;
        return this.#at >= 0;
      case 'fork':
        this.#choices.push(instruction.lazy ? this.#next : instruction.to, this.#at, this.#trail.length);
        if (instruction.lazy) this.#next = instruction.to;
        return true;
      case 'jump':
      case 'stuck':
        if (instruction.kind === 'jump' || this.#slots[instruction.slot] === this.#at) this.#next = instruction.to;
        return true;
      case 'save':
      case 'mark':
        this.#set(instruction.slot, instruction.kind === 'save' ? this.#at : this.#choices.length);
        return true;
      case 'close':
        this.#set(2 * instruction.group, this.#slots[instruction.slot] ?? -1);
        this.#set(2 * instruction.group + 1, this.#at);
        return true;
      case 'return':
        this.#at = this.#slots[instruction.slot] ?? 0;
        return true;
      case 'cut':
        this.#choices.length = this.#slots[instruction.slot] ?? 0;
        return true;
      default:
        return false;
    }
  }
}

/** Throws a SyntaxError for a pattern that it cannot run. */
export class Backtracker {
  readonly syntax: Syntax;
  readonly #compiled: Compiler;

  constructor(source: string, flags: string) {
    this.syntax = readPattern(source, flags);
    this.#compiled = new Compiler(this.syntax);
  }

  /** Each match as the start and end of each of its groups, which are -1 for a group that took no part. */
  async *matches(text: ArrayLike<string>, machine: Machine): AsyncGenerator<number[]> {
    const search = new Search(this.syntax, this.#compiled, text);
    let found = await search.find(0, false, machine);
    while (found) {
      yield found;
      const [start, end = 0]: number[] = found;
      // After an empty match PHP looks for a longer one in the same place, and only then moves on.
      found = start === end ? await search.find(end, true, machine) : undefined;
      found ??= await search.find(start === end ? end + 1 : end, false, machine);
    }
  }
}
