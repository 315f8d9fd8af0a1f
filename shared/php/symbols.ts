import { type ClassDeclaration, type Node, shortName } from './ast';
import { beyond } from './errors';
import type { Host, NativeFunction, Symbols, UserRoutine } from './machine';
import { declarationsOf, parsePhp } from './parse';
import type { PhpClass } from './values';

/** The classes and functions of one run. Those of other project files are declared when first named. */
export class SymbolTable implements Symbols {
  readonly #host: Host;
  readonly #enumParent: PhpClass;
  readonly #classes = new Map<string, PhpClass>();
  readonly #functions = new Map<string, UserRoutine>();

  constructor(host: Host, enumParent: PhpClass) {
    this.#enumParent = enumParent;
    this.#host = host;
  }

  declare(tree: Node, file: string): void {
    for (const node of declarationsOf(tree)) {
      if (node.kind === 'class') this.#declareClass(node, file);
      if (node.kind === 'function') this.#functions.set(node.name.name.toLowerCase(), { node, file });
    }
  }

  findClass(name: string): PhpClass | undefined {
    const key = name.toLowerCase();
    const known = this.#classes.get(key) ?? this.#host.nativeClass(key);
    if (known) return known;
    this.#autoload('class', name);
    return this.#classes.get(key);
  }

  findFunction(name: string): UserRoutine | NativeFunction | undefined {
    const key = shortName(name).toLowerCase();
    const known = this.#host.nativeFunction(key) ?? this.#functions.get(key);
    if (known) return known;
    this.#autoload('function', key);
    return this.#functions.get(key);
  }

  #autoload(kind: 'class' | 'function', name: string): void {
    const file = this.#host.locate(kind, name);
    const source = file && this.#host.files.read(file);
    if (file && source) this.declare(parsePhp(source), file);
  }

  #declareClass(declaration: ClassDeclaration, file: string): void {
    const key = declaration.fullName.toLowerCase();
    if (this.#classes.has(key)) return;
    const parent = (): PhpClass | undefined => {
      if (!declaration.extends) return declaration.form === 'enum' ? this.#enumParent : undefined;
      const found = this.findClass(declaration.extends.resolved);
      if (!found) throw beyond(`the parent class ${declaration.extends.resolved}`);
      return found;
    };
    const find = (name: string): PhpClass | undefined => this.findClass(name);
    this.#classes.set(key, { name: declaration.fullName, source: { declaration, file }, parent, find });
  }
}
