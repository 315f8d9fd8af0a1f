import {
  type Call,
  childrenOf,
  descendantsOf,
  isPropertyLookup,
  isThis,
  memberName,
  type Node,
  type NodeOf,
  type PropertyLookup,
} from './ast';
import { findStaticNative } from './calls';
import { classNamed, findMethod, lineageOf, membersOf } from './classes';
import { beyond, hasCode } from './errors';
import type { Interpreter } from './interpreter';
import { type Frame, newFrame, type UserRoutine } from './machine';
import { parameterPosition } from './native';
import { parsePhp } from './parse';
import { type PhpClass, PhpObject, toStr, type Value } from './values';

/** What the check must know about the framework. */
export interface Vocabulary {
  /** Every class whose objects a file can get hold of. */
  classes: readonly PhpClass[];
  /** Calls with no effects, by lower-case name. They are tried where their arguments are known. */
  lookUps: ReadonlySet<string>;
}

const PLAIN_KINDS = new Set(
  `program namespace declare block noop inline expressionstatement namedargument constant identifier parameter
  string nowdoc number boolean nullkeyword encapsedpart array list offsetlookup assign unary pre post cast retif
  isset unset empty silent print echo exit throw variadic match matcharm if while do for foreach switch case break
  continue return try closure arrowfunc`.split(/\s+/),
);

function isPlain(node: Node): boolean {
  return PLAIN_KINDS.has(node.kind) || (node.kind === 'entry' && !node.byRef);
}

const CONSTRUCTS: Record<string, string> = {
  eval: 'eval()',
  static: 'a static variable',
  global: 'a global variable',
  traituse: 'a trait',
  yield: 'a generator',
  yieldfrom: 'a generator',
  variadicplaceholder: 'a first-class callable',
};

const REQUEST_VARIABLES = /^(?:GLOBALS|_(?:GET|POST|SERVER|SESSION|COOKIE|FILES|REQUEST|ENV))$/;
const CONSTANT_KINDS = new Set(['string', 'number', 'boolean', 'nullkeyword', 'name', 'magic', 'staticlookup']);
const MAGIC_METHODS = /^__(?:get|set|call|callstatic|tostring|destruct|isset|unset|invoke)$/i;

/**
 * Walks all the code that a run could reach, down both sides of every branch, and throws at the first thing that
 * the evaluator cannot do. Nothing is sent to the database.
 */
export class Check {
  readonly #machine: Interpreter;
  readonly #vocabulary: Vocabulary;
  readonly #seen = new Set<Node>();

  constructor(machine: Interpreter, vocabulary: Vocabulary) {
    this.#machine = machine;
    this.#vocabulary = vocabulary;
  }

  async file(source: string, file: string): Promise<void> {
    const tree = parsePhp(source);
    if (this.#seen.has(tree)) return;
    this.#seen.add(tree);
    this.#machine.symbols.declare(tree, file);
    await this.#visit(tree, newFrame(this.#machine, file));
  }

  /** What making an object of this class runs. */
  async construction(type: PhpClass): Promise<void> {
    for (const owner of lineageOf(type)) {
      const frame = { ...newFrame(this.#machine, owner.source?.file ?? '', owner), called: type };
      for (const member of membersOf(owner)) {
        if (member.kind === 'propertystatement') {
          for (const { value } of member.properties) if (value) await this.#visit(value, frame);
        } else if (member.kind === 'method' && MAGIC_METHODS.test(member.name.name)) {
          this.#moveTo(member, frame);
          throw beyond(`the magic method ${member.name.name}()`);
        } else if (member.kind !== 'method' && member.kind !== 'classconstant') await this.#visit(member, frame);
      }
    }
    await this.method(type, '__construct');
  }

  async method(type: PhpClass | undefined, name: string, called = type): Promise<boolean> {
    const method = findMethod(type, name);
    if (method && typeof method !== 'function') await this.#routine(method, called);
    return method !== undefined;
  }

  async #routine({ node, file, owner }: UserRoutine, called?: PhpClass): Promise<void> {
    if (this.#seen.has(node)) return;
    this.#seen.add(node);
    await this.#visitAll(childrenOf(node), { ...newFrame(this.#machine, file, owner), called });
  }

  async #visitAll(nodes: Node[], frame: Frame): Promise<void> {
    // Most nodes need only be counted, which is done here without a promise for each.
    const { budget, host } = this.#machine;
    const waiting = nodes.toReversed();
    for (let node = waiting.pop(); node; node = waiting.pop()) {
      if (!isPlain(node)) {
        await this.#visit(node, frame);
        continue;
      }
      this.#moveTo(node, frame);
      budget.spend(1);
      if (budget.needsPause()) await host.pause();
      for (const child of childrenOf(node).reverse()) waiting.push(child);
    }
  }

  #moveTo(node: Node, frame: Frame): void {
    this.#machine.position.file = frame.file;
    this.#machine.position.line = node.line;
  }

  async #visit(node: Node, frame: Frame): Promise<void> {
    this.#moveTo(node, frame);
    this.#machine.budget.spend(1);
    if (this.#machine.budget.needsPause()) await this.#machine.host.pause();
    if (isPlain(node)) return this.#visitAll(childrenOf(node), frame);
    switch (node.kind) {
      case 'class':
      case 'function':
      case 'usegroup':
        return;
      case 'constantstatement':
        await this.#visitAll(childrenOf(node), frame);
        await this.#machine.execute(node, frame);
        return;
      case 'name':
      case 'magic':
      case 'staticlookup':
        await this.#constant(node, frame);
        return;
      case 'variable':
        if (typeof node.name !== 'string') throw beyond('a variable variable');
        if (REQUEST_VARIABLES.test(node.name)) throw beyond(`$${node.name}`);
        return;
      case 'entry':
        throw beyond('a reference inside an array');
      case 'assignref':
        if (node.right.kind !== 'call' && (node.left.kind !== 'variable' || node.right.kind !== 'variable')) {
          throw beyond('a reference to an element or a property');
        }
        break;
      case 'encapsed':
        if (node.type === 'shell') throw beyond('a shell command');
        break;
      case 'bin':
        if (node.type.toLowerCase() === 'instanceof' && node.right.kind === 'name')
          return this.#visit(node.left, frame);
        break;
      case 'catch':
        return this.#visit(node.body, frame);
      case 'propertylookup':
      case 'nullsafepropertylookup':
        await this.#visitAll(childrenOf(node), frame);
        return this.#property(node, frame);
      case 'new':
        await this.#arguments(node.arguments, frame, () => false);
        return this.construction(classNamed(node.what, frame));
      case 'call':
        return this.#call(node, frame);
      case 'include':
        return this.#include(node, frame);
      default:
        throw beyond(CONSTRUCTS[node.kind] ?? `the construct "${node.kind}"`);
    }
    await this.#visitAll(childrenOf(node), frame);
  }

  /** The value of an expression that does not depend on the run. */
  async #constant(node: Node, frame: Frame): Promise<Value | undefined> {
    if (!this.#isConstant(node)) return undefined;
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
    if (isPropertyLookup(node)) return node.offset.kind === 'identifier' && this.#isConstant(node.what);
    return (
      node.kind === 'call' &&
      node.what.kind === 'name' &&
      this.#vocabulary.lookUps.has(node.what.name.toLowerCase()) &&
      node.arguments.every((argument) => this.#isConstant(argument))
    );
  }

  async #include(node: NodeOf<'include'>, frame: Frame): Promise<void> {
    const path = await this.#constant(node.target, frame);
    if (path === undefined) throw beyond('an include whose path is worked out as it runs');
    const source = this.#machine.host.files.read(toStr(path));
    if (source === undefined) throw beyond(`the missing file ${toStr(path)}`);
    await this.file(source, toStr(path));
  }

  async #property(node: PropertyLookup, frame: Frame): Promise<void> {
    this.#moveTo(node, frame);
    const name = memberName(node);
    if (!isThis(node.what)) {
      await this.#constant(node, frame);
      const holder = this.#classOf(node.what, frame);
      if (name && holder?.properties && !holder.properties.has(name) && !holder.setters?.has(name))
        throw beyond(`the property ${name} of ${holder.name}`);
      return;
    }
    if (name === undefined) throw beyond('a property of $this that is named as it runs');
    const lineage = [...lineageOf(frame.called)];
    if (!lineage.some((type) => type.properties?.has(name)) && !lineage.some((type) => declares(type, name))) {
      throw beyond(`$this->${name} of the running application`);
    }
  }

  /** The built-in class of `$this->db`, `$this->load` and the like. */
  #classOf(node: Node, frame: Frame): PhpClass | undefined {
    const name = isPropertyLookup(node) && isThis(node.what) ? memberName(node) : undefined;
    const supplied = [...lineageOf(frame.called)].find((type) => type.properties?.has(name ?? ''));
    const value = supplied?.properties?.get(name ?? '')?.(new PhpObject(supplied));
    return value instanceof PhpObject ? value.type : undefined;
  }

  async #arguments(nodes: Node[], frame: Frame, takesName: (name: string) => boolean): Promise<void> {
    for (const node of nodes) {
      await this.#visit(node, frame);
      if (node.kind === 'namedargument' && !takesName(node.name)) throw beyond(`the named argument ${node.name}`);
    }
  }

  async #call(node: Call, frame: Frame): Promise<void> {
    const { what } = node;
    if (what.kind === 'name') return this.#functionCall(what.name, node, frame);
    if (what.kind !== 'staticlookup' && !isPropertyLookup(what)) {
      // Only closures are followed: they were checked where they were written.
      if (!this.#holdsClosure(what)) throw beyond('a function that is chosen as it runs');
      return this.#arguments(node.arguments, frame, () => false);
    }
    const name = memberName(what);
    if (name === undefined) throw beyond('a method that is chosen as it runs');
    let own: boolean;
    if (what.kind === 'staticlookup') {
      const type = classNamed(what.what, frame);
      own = await this.method(type, name, what.what.kind === 'name' ? type : frame.called);
      if (!own && !findStaticNative(type, name)) throw beyond(`the method ${type.name}::${name}()`);
    } else {
      await this.#visit(what.what, frame);
      own = isThis(what.what) && (await this.method(frame.called, name));
      if (!own) await this.#nativeCall(what, name, node, frame);
    }
    await this.#arguments(node.arguments, frame, (parameter) => own || parameterPosition(name, parameter) >= 0);
  }

  #holdsClosure(node: Node): boolean {
    if (node.kind !== 'variable') return false;
    const isSource = (part: Node): boolean =>
      part.kind === 'assign' &&
      part.left.kind === 'variable' &&
      part.left.name === node.name &&
      (part.right.kind === 'closure' || part.right.kind === 'arrowfunc');
    return [...this.#seen].some((code) => [...descendantsOf(code)].some(isSource));
  }

  async #nativeCall(lookup: PropertyLookup, name: string, call: Call, frame: Frame): Promise<void> {
    this.#moveTo(lookup.offset, frame);
    const receiver = isThis(lookup.what) ? frame.called : this.#classOf(lookup.what, frame);
    const candidates = receiver ? [receiver] : this.#vocabulary.classes;
    const method = candidates.map((type) => findMethod(type, name)).find(Boolean);
    if (!method) throw beyond(`the method ${name}()${receiver ? ` of ${receiver.name}` : ''}`);
    if (typeof method !== 'function' || !this.#vocabulary.lookUps.has(name.toLowerCase())) return;
    const args = await this.#constants(call.arguments, frame);
    if (receiver && !args.includes(undefined)) await method(args, new PhpObject(receiver));
  }

  async #constants(nodes: Node[], frame: Frame): Promise<(Value | undefined)[]> {
    const values: (Value | undefined)[] = [];
    for (const node of nodes) values.push(await this.#constant(node, frame));
    return values;
  }

  async #functionCall(name: string, call: Call, frame: Frame): Promise<void> {
    const found = this.#machine.symbols.findFunction(name);
    if (!found) throw beyond(`the function ${name}()`);
    await this.#arguments(call.arguments, frame, () => typeof found !== 'function');
    this.#moveTo(call, frame);
    if (typeof found !== 'function') return this.#routine(found);
    if (found.vet) await found.vet(await this.#constants(call.arguments, frame), this.#machine);
    else await this.#constant(call, frame);
    const callback = call.arguments[found.callback ?? -1];
    if (callback) await this.#callback(callback, frame);
  }

  async #callback(node: Node, frame: Frame): Promise<void> {
    if (['closure', 'arrowfunc', 'nullkeyword'].includes(node.kind) || this.#holdsClosure(node)) return;
    if (node.kind === 'string') {
      return this.#functionCall(node.value, { kind: 'call', what: node, arguments: [], line: node.line }, frame);
    }
    const [object, name] = node.kind === 'array' ? node.items.map((item) => childrenOf(item).at(-1)) : [];
    if (object && isThis(object) && name?.kind === 'string' && (await this.method(frame.called, name.value))) return;
    throw beyond('a callback that is chosen as it runs');
  }
}

const declaredProperties = new WeakMap<Node, Set<string>>();

/** Whether the class declares the property, promotes it or assigns to it anywhere. */
function declares(type: PhpClass, name: string): boolean {
  const declaration = type.source?.declaration;
  if (!declaration) return false;
  const names = declaredProperties.get(declaration) ?? new Set<string>();
  if (!declaredProperties.has(declaration)) {
    declaredProperties.set(declaration, names);
    for (const node of descendantsOf(declaration)) {
      if (node.kind === 'property' || (node.kind === 'parameter' && node.flags)) names.add(node.name.name);
      let target = node.kind === 'assign' || node.kind === 'assignref' ? node.left : undefined;
      while (target?.kind === 'offsetlookup') target = target.what;
      if (target && isPropertyLookup(target) && isThis(target.what)) names.add(memberName(target) ?? '');
    }
  }
  return names.has(name);
}
