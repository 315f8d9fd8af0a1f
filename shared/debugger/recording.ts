import { fromHex } from '../sql/quote';
import { LONGEST_VALUE, NULL_MARK, type Point, type Program, type Trace, type ValueForm } from './model';
import type { Watch } from './watch';

export interface Condition {
  errno?: number;
  message: string;
}

export interface Step {
  point: Point;
  program: Program;
  /** Tells one call of a program from another. */
  frame: number;
  depth: number;
  /** The step that made this call, and the one before this in the same call. */
  caller?: number;
  previous?: number;
  /** What its statement raised, and the step at which a handler took that. */
  raised?: Condition & { handler?: number };
  /** At a handler: what fired it, and the step that raised that. */
  caught?: Condition & { origin?: number };
  /** As in the log. */
  recorded: string;
}

export interface Value {
  name: string;
  type: string;
  text: string | null;
  /** Whether it differs from the step before in the same call. */
  changed: boolean;
}

const UTF8 = new TextDecoder('utf-8', { ignoreBOM: true });

function decode(hex: string, form: ValueForm): string | null {
  if (hex === NULL_MARK) return null;
  const text = UTF8.decode(fromHex(hex));
  const isBytes =
    form === 'bytes' || (form === 'raw' && /\uFFFD|[^\P{Cc}\t\n\r]/u.test(text.slice(0, LONGEST_VALUE / 4)));
  if (isBytes) return `0x${hex.slice(0, LONGEST_VALUE * 2)}${hex.length > LONGEST_VALUE * 2 ? '…' : ''}`;
  const characters = [...text];
  const isCut = (form === 'raw' ? hex.length / 2 : characters.length) > LONGEST_VALUE;
  return isCut ? `${characters.slice(0, -1).join('')}…` : text;
}

/** A call that has not been seen to end. */
interface Open {
  step: number;
  /** What its current statement has called so far. */
  called: string[];
}

/** A run as steps with their call stacks and values. */
export class Recording {
  readonly steps: Step[] = [];
  readonly #trace: Trace;
  readonly #open: Open[] = [];

  /** `failure` is the error with which the run ended. */
  constructor(trace: Trace, failure?: Condition) {
    this.#trace = trace;
    for (const entry of trace.log.split(';')) if (entry) this.#add(entry);
    if (!failure || !this.isWhole) return;
    const origin = this.steps[this.#origin(0) ?? -1];
    if (origin) origin.raised = failure;
  }

  get isWhole(): boolean {
    return this.steps.length >= this.#trace.total;
  }

  /** The step and its callers, innermost first. */
  stackAt(index: number): number[] {
    const stack: number[] = [];
    for (let at: number | undefined = index; at !== undefined && this.steps[at]; at = this.steps[at]?.caller)
      stack.push(at);
    return stack;
  }

  valuesAt(index: number): Value[] {
    const before = new Map(this.#read(this.steps[index]?.previous).map(({ name, text }) => [name, text]));
    return this.#read(index)
      .filter(({ name }) => name !== '')
      .map((value) => ({ ...value, changed: before.has(value.name) && before.get(value.name) !== value.text }));
  }

  /** The next step of the same call at which a variable has another value. */
  nextChange(index: number, name: string): number | undefined {
    const frame = this.steps[index]?.frame;
    const now = this.#hexOf(index, name);
    for (let at = index + 1; at < this.steps.length; at++)
      if (this.steps[at]?.frame === frame && (this.#hexOf(at, name) ?? now) !== now) return at;
    return undefined;
  }

  /** The next step, in any call, at which a watch holds that did not hold at the step before in that call. */
  nextMatch(index: number, { name, holds }: Watch): number | undefined {
    const wanted = name.toLowerCase();
    const places = this.#trace.scopes.map((scope) => scope.findIndex((each) => each.name.toLowerCase() === wanted));
    const holdsAt = (step: Step | undefined): boolean => {
      const scope = step?.point.scope ?? -1;
      const place = places[scope] ?? -1;
      const variable = this.#trace.scopes[scope]?.[place];
      return variable !== undefined && holds(decode(step?.recorded.split(',')[place] ?? NULL_MARK, variable.form));
    };
    const found = this.steps.findIndex(
      (step, at) => at > index && holdsAt(step) && !holdsAt(this.steps[step.previous ?? -1]),
    );
    return found < 0 ? undefined : found;
  }

  #hexOf(index: number, name: string): string | undefined {
    const step = this.steps[index];
    const place = this.#trace.scopes[step?.point.scope ?? -1]?.findIndex((variable) => variable.name === name);
    return step?.recorded.split(',')[place ?? -1];
  }

  #read(index: number | undefined): Omit<Value, 'changed'>[] {
    const step = this.steps[index ?? -1];
    const recorded = step?.recorded.split(',') ?? [];
    return (this.#trace.scopes[step?.point.scope ?? -1] ?? []).map(({ name, type, form }, at) => ({
      name,
      type,
      text: decode(recorded[at] ?? NULL_MARK, form),
    }));
  }

  #stepOf(open: Open | undefined): Step | undefined {
    return this.steps[open?.step ?? -1];
  }

  #add(entry: string): void {
    const [, pointId, frameId, recorded = ''] = /^(\d+),(\d+),?(.*)$/.exec(entry) ?? [];
    const point = this.#trace.points[Number(pointId)];
    const program = this.#trace.programs[point?.program ?? -1];
    if (!point || !program) return;
    const [frame, index] = [Number(frameId), this.steps.length];
    const known = this.#open.findLastIndex((open) => this.#stepOf(open)?.frame === frame);
    const origin = point.kind === 'handler' && known >= 0 ? this.#origin(known) : undefined;
    const previous = this.#open[known]?.step;
    if (known >= 0) this.#open.length = known;
    else this.#enter(program.name.toLowerCase());
    const step: Step = { point, program, frame, depth: this.#open.length, previous, recorded };
    step.caller = this.#open.at(-1)?.step;
    this.steps.push(step);
    this.#open.push({ step: index, called: [] });
    if (point.kind !== 'handler') return;
    const [errno, message] = this.#read(index);
    const condition = { errno: Number(errno?.text), message: message?.text ?? '' };
    step.caught = { ...condition, origin };
    const raiser = this.steps[origin ?? -1];
    if (raiser) raiser.raised = { ...condition, handler: index };
  }

  /** Nothing can be recorded after a RETURN, so a function has returned unless that very statement makes the new call. */
  #enter(name: string): void {
    const times = (names: string[]): number => names.filter((each) => each === name).length;
    for (let top = this.#open.at(-1); top; top = this.#open.at(-1)) {
      const { kind, calls } = (this.#stepOf(top) as Step).point;
      const callsIt = calls && times(calls.names) > (calls.repeats ? 0 : times(top.called));
      if (callsIt) top.called.push(name);
      if (callsIt || (kind !== 'return' && kind !== 'end')) return;
      this.#open.pop();
    }
  }

  /** The statement that was running, in the innermost call that had not ended, no further out than `depth`. */
  #origin(depth: number): number | undefined {
    const calls = this.#open.slice(depth);
    const kindOf = (open: Open | undefined): string => this.#stepOf(open)?.point.kind ?? '';
    const running = calls.findLast((open) => !/^(return|end)$/.test(kindOf(open)));
    return (running ?? calls.find((open) => kindOf(open) === 'return'))?.step;
  }
}
