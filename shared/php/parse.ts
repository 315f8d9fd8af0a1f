import phpParser from 'php-parser';
import { AppError } from '../base/error';
import { type ClassDeclaration, childrenOf, type Node, shortName } from './ast';
import { toText } from './bytes';
import { overLimit } from './errors';
import { decodeNowdoc, decodeParts, decodeQuoted } from './literals';
import { regroup } from './precedence';

const MAX_SOURCE_MB = 8;
const MAX_NESTING = 1000;
const CACHE_BYTES = 4 * 1024 * 1024;

interface Lexer {
  input(): string;
  lex(): unknown;
}

function syntaxError(message: string, line?: number): AppError {
  return new AppError('php-syntax', `It is not valid PHP: ${toText(message).slice(0, 200)}.`, { line });
}

type Parser = (source: string) => Node;

/** php-parser loops for ever on some unfinished input, so its lexer is given a ration of calls. */
function rationedParser(): Parser {
  const engine = new phpParser.Engine({ parser: { version: '8.4' }, ast: { withPositions: true } });
  const { lexer } = engine as unknown as { lexer: Lexer };
  let left = 0;
  function rationed<T>(method: () => T): () => T {
    return () => {
      if (left-- < 0) throw new SyntaxError('the file ends too early');
      return method.call(lexer);
    };
  }
  lexer.input = rationed(lexer.input);
  lexer.lex = rationed(lexer.lex);
  return (source) => {
    left = source.length * 20 + 1000;
    return engine.parseCode(source, '') as unknown as Node;
  };
}

/** Making a parser costs about as much as reading a small file. One that has failed is not used again. */
let spareParser: Parser | undefined;

function readTree(source: string): Node {
  const parse = spareParser ?? rationedParser();
  spareParser = undefined;
  try {
    const tree = parse(source);
    spareParser = parse;
    prepare(tree, new Imports(), 0, 1);
    return tree;
  } catch (error) {
    if (error instanceof AppError) throw error;
    if (error instanceof RangeError) throw overLimit(`${MAX_NESTING} levels of nesting`);
    const { message, lineNumber } = error as { message: string; lineNumber?: number };
    throw syntaxError(message.replace(/^Parse Error : (?:syntax error, )?| on line \d+$/g, ''), lineNumber);
  }
}

/** Follows `namespace` and `use` while a file is read from the top. */
class Imports {
  #namespace = '';
  #aliases = new Map<string, string>();

  enter(namespace: string): void {
    this.#namespace = namespace;
    this.#aliases = new Map();
  }

  add(target: string, alias: string = shortName(target)): void {
    this.#aliases.set(alias.toLowerCase(), target.replace(/^\\/, ''));
  }

  declared(name: string): string {
    return this.#namespace ? `${this.#namespace}\\${name}` : name;
  }

  resolve(name: string): string {
    if (name.startsWith('\\')) return name.slice(1);
    const [first = '', ...rest] = name.split('\\');
    const imported = this.#aliases.get(first.toLowerCase());
    return imported ? [imported, ...rest].join('\\') : this.declared(name);
  }
}

function readAsClass(node: Node): void {
  const form: string = node.kind;
  if (!['class', 'trait', 'interface', 'enum'].includes(form)) return;
  const parents = form === 'interface' && { implements: (node as ClassDeclaration).extends, extends: null };
  Object.assign(node, { kind: 'class', form }, parents);
}

function prepare(node: Node, imports: Imports, depth: number, outerLine: number): void {
  if (depth > MAX_NESTING) throw overLimit(`${MAX_NESTING} levels of nesting`);
  regroup(node);
  readAsClass(node);
  const positioned = node as { loc?: { start?: { line: number } } | null };
  node.line = positioned.loc?.start?.line ?? outerLine;
  positioned.loc = null;

  if (node.kind === 'namespace') imports.enter(typeof node.name === 'string' ? node.name : '');
  else if (node.kind === 'name') node.resolved = imports.resolve(node.name);
  else if (node.kind === 'class') node.fullName = imports.declared(node.name?.name ?? '');
  else if (node.kind === 'string' && node.raw) node.value = decodeQuoted(node.raw);
  else if (node.kind === 'magic') node.namespace = imports.declared('').slice(0, -1);
  else if (node.kind === 'nowdoc') node.value = decodeNowdoc(node.raw);
  else if (node.kind === 'encapsed') decodeParts(node);
  else if (node.kind === 'usegroup' && !node.type) {
    for (const { name, alias } of node.items) imports.add(node.name ? `${node.name}\\${name}` : name, alias?.name);
  }
  for (const child of childrenOf(node)) prepare(child, imports, depth + 1, node.line);
}

const cache = new Map<string, Node>();
let cachedBytes = 0;

export function isParsed(source: string): boolean {
  return cache.has(source);
}

export function keepTree(source: string, tree: Node): void {
  if (cachedBytes > CACHE_BYTES) {
    cache.clear();
    cachedBytes = 0;
  }
  cache.set(source, tree);
  cachedBytes += source.length;
}

/** The tree of a whole file, given as bytes. Trees are shared, and never changed after this. */
export function parsePhp(source: string): Node {
  const known = cache.get(source);
  if (known) return known;
  if (source.length > MAX_SOURCE_MB * 1024 * 1024) throw overLimit(`${MAX_SOURCE_MB} MB of source`);
  const tree = readTree(source);
  keepTree(source, tree);
  return tree;
}

/** The statements of a file that declare something, also inside namespaces and `if (!function_exists(...))`. */
export function declarationsOf(node: Node): Node[] {
  if (['class', 'function'].includes(node.kind)) return [node];
  return ['program', 'namespace', 'declare', 'block', 'if'].includes(node.kind)
    ? childrenOf(node).flatMap(declarationsOf)
    : [];
}
