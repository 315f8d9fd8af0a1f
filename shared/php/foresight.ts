import { childrenOf, descendantsOf, isPropertyLookup, memberName, type Node, type NodeOf, shortName } from './ast';
import { hasCode } from './errors';
import type { Frame, Machine } from './machine';
import { compare, identical } from './operators';
import { type Arguments, type PhpClass, toBool, toStr, type Value } from './values';

/** The project's classes of which a call makes objects. Arguments that are not known beforehand are `undefined`. */
export type Factory = (args: Arguments) => PhpClass[];

/** What the check must know about the framework. */
export interface Vocabulary {
  /** Every built-in class whose objects a file can get hold of. */
  classes: readonly PhpClass[];
  /** Calls with no effects, by lower-case name. They are tried where their arguments are known. */
  lookUps: ReadonlySet<string>;
  /** By the lower-case name of a function, or `class::method`. */
  factories?: ReadonlyMap<string, Factory>;
  /** The properties and methods that name the database driver, with what they give. */
  driverNames?: ReadonlyMap<string, string>;
  /** The class of a property that the application has, whichever object it is reached through. */
  classOfMember?(name: string): PhpClass | undefined;
}

const LITERALS = new Set(['string', 'number', 'boolean', 'nullkeyword']);
const CONSTANT_KINDS = new Set([...LITERALS, 'name', 'magic', 'staticlookup']);
const PURE_FUNCTIONS = new Set(['strtolower', 'strtoupper', 'in_array', 'strpos', 'stripos', 'str_contains', 'is_cli']);
const MAX_HOPS = 8;

const soleValues = new WeakMap<Node, Map<unknown, Node | undefined>>();

/** The variables that a node gives a value to, or may. */
function writtenBy(node: Node): Node[] {
  if (node.kind === 'assign') return [node.left];
  if (node.kind === 'assignref') return [node.left, node.right];
  if (node.kind === 'foreach') return node.key ? [node.key, node.value] : [node.value];
  return node.kind === 'pre' || node.kind === 'post' ? [node.what] : [];
}

/** What a local variable is given, if that is the only time that it is written. */
function soleValueOf({ name }: NodeOf<'variable'>, { routine }: Frame): Node | undefined {
  if (!routine) return undefined;
  const values = soleValues.get(routine) ?? new Map<unknown, Node | undefined>();
  if (!soleValues.has(routine)) {
    soleValues.set(routine, values);
    for (const node of descendantsOf(routine)) {
      if (node.kind === 'parameter') values.set(node.name.name, undefined);
      const plain = node.kind === 'assign' && node.operator === '=' && node.left.kind === 'variable';
      for (const part of writtenBy(node).flatMap((target) => [...descendantsOf(target)])) {
        if (part.kind === 'variable') values.set(part.name, plain && !values.has(part.name) ? node.right : undefined);
      }
    }
  }
  return values.get(name);
}

function leaves(statement: Node | undefined): boolean {
  return statement?.kind === 'block' ? leaves(statement.children.at(-1)) : statement?.kind === 'return';
}

/** What can be known of a file's values before it runs. */
export class Foresight {
  readonly #machine: Machine;
  readonly #vocabulary: Vocabulary;

  constructor(machine: Machine, vocabulary: Vocabulary) {
    this.#machine = machine;
    this.#vocabulary = vocabulary;
  }

  /** The value of an expression that does not depend on the run. */
  async valueOf(node: Node, frame: Frame): Promise<Value | undefined> {
    return this.#isConstant(node) ? this.tryOut(node, frame) : undefined;
  }

  /** Gives `undefined` for a mistake, which may lie down a branch that is never taken. */
  async tryOut(node: Node, frame: Frame): Promise<Value | undefined> {
    try {
      return await this.#machine.evaluate(node, frame);
    } catch (error) {
      if (hasCode(error, 'php-error')) return undefined;
      throw error;
    }
  }

  #isConstant(node: Node): boolean {
    if (CONSTANT_KINDS.has(node.kind)) return true;
    if (node.kind === 'bin') return node.type === '.' && this.#isConstant(node.left) && this.#isConstant(node.right);
    if (node.kind === 'array') return node.items.every((item) => item.kind === 'entry' && this.#isConstant(item));
    if (node.kind === 'entry') return childrenOf(node).every((part) => LITERALS.has(part.kind));
    if (isPropertyLookup(node)) return node.offset.kind === 'identifier' && this.#isConstant(node.what);
    return (
      node.kind === 'call' &&
      node.what.kind === 'name' &&
      this.#vocabulary.lookUps.has(node.what.name.toLowerCase()) &&
      node.arguments.every((argument) => this.#isConstant(argument))
    );
  }

  /** As much of the start of a string as is known. */
  async startOf(node: Node | undefined, frame: Frame): Promise<string> {
    let start = '';
    const waiting = node ? [node] : [];
    for (let part = waiting.pop(); part; part = waiting.pop()) {
      this.#machine.budget.spend(1);
      const given = part.kind === 'variable' ? soleValueOf(part, frame) : undefined;
      if (given && given.line <= part.line && waiting.length < MAX_HOPS * 4) waiting.push(given);
      else if (part.kind === 'bin' && part.type === '.') waiting.push(part.right, part.left);
      else if (part.kind === 'encapsed') waiting.push(...part.value.map(({ expression }) => expression).reverse());
      else {
        const value = await this.valueOf(part, frame);
        if (value === undefined) break;
        start += toStr(value);
      }
    }
    return start;
  }

  /** The expression with the driver's name filled in, if nothing else in it can vary. */
  #settled(node: Node, frame: Frame, hops = 0): Node | undefined {
    this.#machine.budget.spend(1);
    if (LITERALS.has(node.kind) || (node.kind === 'name' && node.name === 'ENVIRONMENT')) return node;
    const lookup = node.kind === 'call' ? node.what : node;
    if (isPropertyLookup(lookup)) {
      const value = this.#vocabulary.driverNames?.get(memberName(lookup) ?? '');
      const holder = isPropertyLookup(lookup.what) ? memberName(lookup.what) : (lookup.what as { name?: unknown }).name;
      return value && holder === 'db' ? { kind: 'string', value, raw: '', line: node.line } : undefined;
    }
    const settle = (part: Node): Node | undefined => this.#settled(part, frame, hops);
    switch (node.kind) {
      case 'variable': {
        const given = hops < MAX_HOPS ? soleValueOf(node, frame) : undefined;
        const settled = given && this.#settled(given, frame, hops + 1);
        // A plain value may yet be changed through a reference, which is not followed.
        return given && !LITERALS.has(given.kind) && given.kind !== 'array' ? settled : undefined;
      }
      case 'array':
        return this.#isConstant(node) ? node : undefined;
      case 'unary': {
        const what = settle(node.what);
        return what && { ...node, what };
      }
      case 'bin': {
        const left = settle(node.left);
        const right = left && settle(node.right);
        return left && right && { ...node, left, right };
      }
      case 'call': {
        // Other constants may be defined by the running application, but those of a class are all in its file.
        const [first] = node.arguments;
        if (node.what.kind === 'name' && node.what.name === 'defined') {
          return first?.kind === 'string' && first.value.includes('::') ? node : undefined;
        }
        if (node.what.kind !== 'name' || !PURE_FUNCTIONS.has(shortName(node.what.name))) return undefined;
        const args = node.arguments.flatMap((argument) => settle(argument) ?? []);
        return args.length === node.arguments.length ? { ...node, arguments: args } : undefined;
      }
      default:
        return undefined;
    }
  }

  async #settledValue(node: Node, frame: Frame): Promise<Value | undefined> {
    const settled = this.#settled(node, frame);
    return settled && this.tryOut(settled, frame);
  }

  async #truthOf(test: Node, frame: Frame): Promise<boolean | undefined> {
    if (test.kind === 'bin' && (test.type === '&&' || test.type === '||')) {
      const deciding = test.type === '||';
      const left = await this.#truthOf(test.left, frame);
      if (left === undefined) return undefined;
      return left === deciding ? left : this.#truthOf(test.right, frame);
    }
    const value = await this.#settledValue(test, frame);
    return value === undefined ? undefined : toBool(value);
  }

  /** Whether a label of a `switch` or a `match` may fit its subject. */
  async #mayFit(subject: Value, label: Node, strictly: boolean, frame: Frame): Promise<boolean> {
    const value = await this.#settledValue(label, frame);
    return value === undefined || (strictly ? identical(subject, value) : compare(subject, value) === 0);
  }

  /** The parts of a block or a branch, without those that are only for another driver or environment. */
  async reachableIn(node: Node, frame: Frame): Promise<Node[]> {
    const parts: Node[] = [];
    if (node.kind === 'block') {
      for (const statement of node.children) {
        parts.push(statement);
        const returns = statement.kind === 'if' && leaves(statement.body ?? undefined);
        if (returns && (await this.#truthOf(statement.test, frame))) break;
      }
      return parts;
    }
    if (node.kind === 'if' || node.kind === 'retif') {
      const truth = await this.#truthOf(node.test, frame);
      const [yes, no] = node.kind === 'if' ? [node.body, node.alternate] : [node.trueExpr, node.falseExpr];
      return truth === undefined ? childrenOf(node) : [(truth ? yes : no) ?? []].flat();
    }
    if (node.kind !== 'switch' && node.kind !== 'match') return childrenOf(node);
    const subject = await this.#settledValue(node.kind === 'switch' ? node.test : node.cond, frame);
    if (subject === undefined) return childrenOf(node);
    if (node.kind === 'match') {
      for (const { conds, body } of node.arms) {
        const fits = await Promise.all((conds ?? []).map((label) => this.#mayFit(subject, label, true, frame)));
        if (!conds || fits.includes(true)) parts.push(...(conds ?? []), body);
      }
      return parts;
    }
    let fallsThrough = false;
    for (const branch of node.body.children) {
      if (!fallsThrough && branch.test && !(await this.#mayFit(subject, branch.test, false, frame))) continue;
      parts.push(branch);
      fallsThrough = !['break', 'return'].includes(branch.body?.children.at(-1)?.kind ?? '');
    }
    return parts;
  }
}
