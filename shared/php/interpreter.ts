import { AppError } from '../base/error';
import type { Node } from './ast';
import { Budget, type Limits } from './budget';
import { toText } from './bytes';
import { callBack } from './calls';
import { enumParent } from './enums';
import { beyond, overLimit } from './errors';
import { evaluate } from './expressions';
import { type Cell, type Frame, type Host, type Jump, type Machine, type Position, Thrown } from './machine';
import { parsePhp } from './parse';
import { execute } from './statements';
import { SymbolTable } from './symbols';
import { toStr, type Value } from './values';

/** Evaluates PHP within a budget. It has no way out but its host. */
export class Interpreter implements Machine {
  readonly host: Host;
  readonly budget: Budget;
  readonly symbols: SymbolTable;
  readonly statics = new Map<string, Cell>();
  readonly staticVariables: Machine['staticVariables'] = new Map();
  readonly position: Position = { file: '', line: 1 };
  /** For each file, the line from which the run last went into another. */
  readonly leftAt = new Map<string, number>();
  readonly #included = new Set<string>();
  tolerant = false;
  silenced = 0;

  constructor(host: Host, limits?: Limits) {
    this.host = host;
    this.budget = new Budget(limits);
    this.symbols = new SymbolTable(host, enumParent(this));
  }

  evaluate(node: Node, frame: Frame): Promise<Value> {
    this.budget.spend(1);
    return this.budget.needsPause() ? this.host.pause().then(() => evaluate(node, frame)) : evaluate(node, frame);
  }

  async execute(node: Node | null, frame: Frame): Promise<Jump | undefined> {
    this.budget.spend(1);
    // Always waiting here unwinds the JavaScript stack, so only the budget bounds the depth.
    await (this.budget.needsPause() ? this.host.pause() : undefined);
    if (!node) return undefined;
    if (frame.file !== this.position.file) this.leftAt.set(this.position.file, this.position.line);
    this.position.file = frame.file;
    this.position.line = node.line;
    return execute(node, frame);
  }

  async include(path: string, frame: Frame, once: boolean): Promise<Value> {
    if (once && this.#included.has(path)) return true;
    const source = this.host.files.read(path);
    if (source === undefined) throw beyond(`the file ${path} from outside the project or not there`);
    this.#included.add(path);
    this.budget.spend(source.length >> 6);
    return this.runSource(source, { ...frame, file: path });
  }

  async runSource(source: string, frame: Frame): Promise<Value> {
    const tree = parsePhp(source);
    this.symbols.declare(tree, frame.file);
    const caller = { ...this.position };
    const jump = await this.budget.nested(() => this.execute(tree, frame));
    Object.assign(this.position, caller);
    return jump?.kind === 'return' ? jump.value : 1n;
  }

  callBack(callable: Value | undefined, args: Value[]): Promise<Value> {
    return callBack(this, callable, args);
  }

  notice(message: string): void {
    if (!this.silenced && !this.tolerant) this.host.notice(message);
  }

  async tolerantly<T>(work: () => Promise<T>): Promise<T> {
    const [tolerant, position] = [this.tolerant, { ...this.position }];
    this.tolerant = true;
    try {
      return await work();
    } finally {
      this.tolerant = tolerant;
      Object.assign(this.position, position);
    }
  }

  /** The failure as an AppError that says where it happened; `details.file` is the file that `line` is in. */
  explain(failure: unknown): unknown {
    let error = failure instanceof RangeError ? overLimit('the room that there is for one value') : failure;
    if (error instanceof Thrown) {
      const message = toText(toStr(error.exception.properties.get('message'))).slice(0, 2000);
      error = new AppError('php-exception', `It throws ${toText(error.exception.type.name)}: ${message}`);
    }
    if (!(error instanceof AppError)) return error;
    const { code, message, hint, errno, sqlState, line = this.position.line } = error;
    return new AppError(code, message, { hint, errno, sqlState, line, details: { file: toText(this.position.file) } });
  }
}
