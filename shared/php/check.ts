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
  shortName,
} from './ast';
import { findStaticNative } from './calls';
import { classNamed, findMethod, lineageOf } from './classes';
import { beyond } from './errors';
import { Foresight, type Vocabulary } from './foresight';
import type { Interpreter } from './interpreter';
import { type Frame, newFrame, type UserRoutine } from './machine';
import { declaresProperty, membersOf } from './members';
import { parameterPosition } from './native';
import { parsePhp } from './parse';
import { type PhpClass, PhpObject, toStr, type Value } from './values';

const PLAIN_KINDS = new Set(
  `program namespace declare block noop inline expressionstatement namedargument constant identifier parameter
  string nowdoc number boolean nullkeyword encapsedpart array list offsetlookup assign unary pre post cast retif
  isset unset empty silent print echo exit throw variadic match matcharm if while do for foreach switch case break
  continue return try closure arrowfunc static staticvariable clone`.split(/\s+/),
);

function isPlain(node: Node): boolean {
  return PLAIN_KINDS.has(node.kind) || (node.kind === 'entry' && !node.byRef);
}

const CONSTRUCTS: Record<string, string> = {
  eval: 'eval()',
  global: 'a global variable',
  yield: 'a generator',
  yieldfrom: 'a generator',
  variadicplaceholder: 'a first-class callable',
};

const BRANCHING = new Set(['block', 'if', 'retif', 'switch', 'match']);
const REQUEST_VARIABLES = /^(?:GLOBALS|_(?:GET|POST|SERVER|SESSION|COOKIE|FILES|REQUEST|ENV))$/;
const MAGIC_METHODS = /^__(?:get|set|call|callstatic|tostring|destruct|isset|unset|invoke)$/i;

/**
 * Walks all the code that a run could reach, down every branch that is open on MySQL, and throws at the first thing that
 * the evaluator cannot do. Nothing is sent to the database.
 */
export class Check {
  readonly #machine: Interpreter;
  readonly #vocabulary: Vocabulary;
  readonly #foresight: Foresight;
  /** Files, and routines with the classes that they were called on. */
  readonly #seen = new Map<Node, Set<PhpClass | undefined>>();
  /** Objects are not followed, so a method that is called on one is checked in each of the project's classes in use. */
  readonly #classesInUse = new Set<PhpClass>();
  readonly #methodsCalled = new Set<string>();

  constructor(machine: Interpreter, vocabulary: Vocabulary) {
    this.#machine = machine;
    this.#vocabulary = vocabulary;
    this.#foresight = new Foresight(machine, vocabulary);
  }

  #isNew(node: Node, called?: PhpClass): boolean {
    const classes = this.#seen.get(node) ?? new Set();
    if (classes.has(called)) return false;
    this.#seen.set(node, classes.add(called));
    return true;
  }

  async file(source: string, file: string): Promise<void> {
    const tree = parsePhp(source);
    if (!this.#isNew(tree)) return;
    this.#machine.symbols.declare(tree, file);
    await this.#visit(tree, newFrame(this.#machine, file));
  }

  /** What making an object of this class runs. */
  async construction(type: PhpClass): Promise<void> {
    for (const owner of lineageOf(type)) {
      if (!owner.source || !this.#isNew(owner.source.declaration, type)) continue;
      for (const { node, file } of membersOf(owner)) {
        const frame = { ...newFrame(this.#machine, file, owner), called: type };
        if (node.kind === 'propertystatement') {
          for (const { value } of node.properties) if (value) await this.#visit(value, frame);
        } else if (node.kind === 'method' && MAGIC_METHODS.test(node.name.name)) {
          this.#moveTo(node, frame);
          throw beyond(`the magic method ${node.name.name}()`);
        }
      }
    }
    await this.method(type, '__construct');
    await this.method(type, '__clone');
  }

  async #new(node: NodeOf<'new'>, frame: Frame): Promise<void> {
    const type = classNamed(node.what, frame);
    // A built-in class may refuse its arguments, as a date does a form that it does not know.
    if (!type.source && !(await this.#constants(node.arguments, frame)).includes(undefined)) {
      await this.#foresight.tryOut(node, frame);
    }
    await this.#make(type);
  }

  async #make(type: PhpClass): Promise<void> {
    await this.construction(type);
    await this.#use(type);
  }

  async #use(type: PhpClass): Promise<void> {
    if (!type.source || this.#classesInUse.has(type)) return;
    this.#classesInUse.add(type);
    for (const name of this.#methodsCalled) await this.#routineNamed(type, name);
  }

  /** Follows a call by which the framework makes an object of one of the project's classes. */
  async #made(callee: string, call: Call, frame: Frame): Promise<void> {
    const factory = this.#vocabulary.factories?.get(callee.toLowerCase());
    for (const type of factory?.(await this.#constants(call.arguments, frame)) ?? []) await this.#make(type);
  }

  async #routineNamed(type: PhpClass, name: string): Promise<void> {
    const method = findMethod(type, name);
    if (method && typeof method !== 'function') await this.#routine(method, type);
  }

  async method(type: PhpClass | undefined, name: string, called = type): Promise<boolean> {
    const method = findMethod(type, name);
    if (typeof method === 'object') await this.#routine(method, called);
    else if (method && called) {
      const leadsTo = [...lineageOf(type)].find((owner) => owner.leadsTo)?.leadsTo;
      for (const next of (await leadsTo?.(called, name.toLowerCase())) ?? []) await this.#routineNamed(called, next);
    }
    return method !== undefined;
  }

  async #routine({ node, file, owner }: UserRoutine, called?: PhpClass): Promise<void> {
    if (!this.#isNew(node, called)) return;
    await this.#visitAll(childrenOf(node), { ...newFrame(this.#machine, file, owner), called, routine: node });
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
      const reachable = BRANCHING.has(node.kind) ? await this.#foresight.reachableIn(node, frame) : childrenOf(node);
      for (const child of reachable.toReversed()) waiting.push(child);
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
    if (isPlain(node)) return this.#visitAll([node], frame);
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
        return this.#new(node, frame);
      case 'call':
        return this.#call(node, frame);
      case 'include':
        return this.#include(node, frame);
      default:
        throw beyond(CONSTRUCTS[node.kind] ?? `the construct "${node.kind}"`);
    }
    await this.#visitAll(childrenOf(node), frame);
  }

  async #constant(node: Node, frame: Frame): Promise<Value | undefined> {
    const value = await this.#foresight.valueOf(node, frame);
    if (value instanceof PhpObject) await this.#use(value.type);
    return value;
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
    if (!lineage.some((type) => type.properties?.has(name)) && !lineage.some((type) => declaresProperty(type, name))) {
      throw beyond(`$this->${name} of the running application`);
    }
  }

  /** The class of `$this->db`, `$this->load`, a loaded model and the like. */
  #classOf(node: Node, frame: Frame): PhpClass | undefined {
    if (!isPropertyLookup(node)) return undefined;
    const name = memberName(node) ?? '';
    const isOwn = isThis(node.what) && [...lineageOf(frame.called)].some((type) => declaresProperty(type, name));
    const loaded = this.#vocabulary.classOfMember?.(name);
    if (loaded && isOwn) return undefined;
    if (loaded || !isThis(node.what)) return loaded;
    const supplied = [...lineageOf(frame.called)].find((type) => type.properties?.has(name));
    const value = supplied?.properties?.get(name)?.(new PhpObject(supplied));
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
      if (type.source?.declaration.form === 'enum') await this.#use(type);
      own = await this.method(type, name, what.what.kind === 'name' ? type : frame.called);
      if (!own && !findStaticNative(type, name)) throw beyond(`the method ${type.name}::${name}()`);
      if (!own) await this.#made(`${type.name}::${name}`, node, frame);
    } else {
      await this.#visit(what.what, frame);
      own = isThis(what.what) && (await this.method(frame.called, name));
      if (!own) own = await this.#objectCall(what, name, node, frame);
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
    return [...this.#seen.keys()].some((code) => [...descendantsOf(code)].some(isSource));
  }

  /** Resolves to whether the method may be the project's own. */
  async #objectCall(lookup: PropertyLookup, name: string, call: Call, frame: Frame): Promise<boolean> {
    const receiver = isThis(lookup.what) ? frame.called : this.#classOf(lookup.what, frame);
    if (!receiver) this.#methodsCalled.add(name);
    else if (!isThis(lookup.what)) await this.#make(receiver);
    let own = false;
    for (const type of receiver ? [receiver].filter(({ source }) => source) : [...this.#classesInUse]) {
      this.#moveTo(lookup.offset, frame);
      own = (await this.method(type, name)) || own;
    }
    if (own) return true;
    this.#moveTo(lookup.offset, frame);
    const owner = receiver ?? this.#vocabulary.classes.find((type) => findMethod(type, name));
    const method = findMethod(owner, name);
    if (!method) throw beyond(`the method ${name}()${receiver ? ` of ${receiver.name}` : ''}`);
    if (receiver) await this.#made(`${receiver.name}::${name}`, call, frame);
    if (receiver && typeof method === 'function' && this.#vocabulary.lookUps.has(name.toLowerCase())) {
      const args = await this.#constants(call.arguments, frame);
      if (!args.includes(undefined)) await method(args, new PhpObject(receiver));
    }
    return false;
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
    await this.#made(shortName(name), call, frame);
    found.vetStart?.(await this.#foresight.startOf(call.arguments[0], frame));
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
