// The nodes of php-parser that the evaluator knows. The package's own types do not discriminate on `kind`.

type Of<Kind extends string, Fields = object> = { kind: Kind; line: number } & Fields;

type Identifier = Of<'identifier', { name: string }>;
/** `resolved` is the class that the name stands for, after namespaces and imports. */
type Name = Of<'name', { name: string; resolved: string }>;
type Block = Of<'block', { children: Node[] }>;
export type Variable = Of<'variable', { name: string | Node; byref?: boolean }>;
export type Entry = Of<'entry', { key: Node | null; value: Node; unpack?: boolean; byRef?: boolean }>;

export type Parameter = Of<
  'parameter',
  {
    name: Identifier;
    value: Node | null;
    type: { name?: string } | null;
    byref: boolean;
    variadic: boolean;
    /** Not zero for a promoted constructor property. */
    flags: number;
  }
>;

type Signature = { arguments: Parameter[]; body: Node | null };
export type Method = Of<'method', Signature & { name: Identifier; isAbstract: boolean; visibility: string }>;
type FunctionDeclaration = Of<'function', Signature & { name: Identifier }>;
export type Closure = Of<'closure', Signature & { uses: Variable[] }> | Of<'arrowfunc', Signature>;
export type Routine = Method | FunctionDeclaration | Closure;

type Initialiser<Kind extends string> = Of<Kind, { name: Identifier; value: Node | null }>;

export type ClassDeclaration = Of<
  'class',
  {
    /** Traits, interfaces and enums are read as classes. */
    form: 'class' | 'trait' | 'interface' | 'enum';
    name: Identifier | null;
    fullName: string;
    extends: Name | null;
    implements: Name[] | null;
    body: Node[];
    isAbstract: boolean;
  }
>;

type StaticVariable = Of<'staticvariable', { variable: Variable; defaultValue: Node }>;
type Adaptation = { trait: Name | null; method: Identifier | string } & (
  | Of<'traitprecedence', { instead: Name[] }>
  | Of<'traitalias', { as: Identifier | null }>
);

export type Call = Of<'call', { what: Node; arguments: Node[] }>;
export type PropertyLookup = Of<'propertylookup' | 'nullsafepropertylookup', { what: Node; offset: Node }>;
export type StaticLookup = Of<'staticlookup', { what: Node; offset: Node }>;
type OffsetLookup = Of<'offsetlookup', { what: Node; offset: Node | false | null }>;
type Catch = Of<'catch', { what: Name[]; variable: Variable | null; body: Block }>;
type Case = Of<'case', { test: Node | null; body: Block | null }>;

export type Node =
  | Identifier
  | Name
  | Block
  | Variable
  | Entry
  | Parameter
  | Routine
  | ClassDeclaration
  | Call
  | PropertyLookup
  | StaticLookup
  | OffsetLookup
  | Catch
  | Case
  | Initialiser<'constant'>
  | Initialiser<'property'>
  | Initialiser<'enumcase'>
  | Of<'traituse', { traits: Name[]; adaptations: Adaptation[] | null }>
  | Of<'static', { variables: (Variable | StaticVariable)[] }>
  | StaticVariable
  | Of<'program' | 'namespace' | 'declare', { children: Node[]; name?: string }>
  | Of<'usegroup', { name: string | null; type: string | null; items: { name: string; alias: Identifier | null }[] }>
  | Of<'classconstant' | 'constantstatement', { constants: Initialiser<'constant'>[] }>
  | Of<'propertystatement', { properties: Initialiser<'property'>[]; isStatic: boolean }>
  | Of<'string' | 'nowdoc' | 'number' | 'inline', { value: string; raw: string }>
  | Of<'magic', { value: string; namespace: string }>
  | Of<'boolean', { value: boolean }>
  | Of<'nullkeyword' | 'noop' | 'selfreference' | 'staticreference' | 'parentreference'>
  | Of<'encapsed', { type: string; raw: string; value: Of<'encapsedpart', { expression: Node; syntax?: string }>[] }>
  | Of<'encapsedpart' | 'expressionstatement' | 'print', { expression: Node }>
  | Of<'exit', { expression: Node | null }>
  | Of<'array' | 'list', { items: Node[] }>
  | Of<'assign' | 'assignref', { left: Node; right: Node; operator?: string }>
  | Of<'bin', { type: string; left: Node; right: Node }>
  | Of<'unary' | 'pre' | 'post', { type: string; what: Node }>
  | Of<'cast', { type: string; expr: Node }>
  | Of<'silent', { expr: Node }>
  | Of<'return', { expr: Node | null }>
  | Of<'retif', { test: Node; trueExpr: Node | null; falseExpr: Node }>
  | Of<'isset' | 'unset', { variables: Node[] }>
  | Of<'empty', { expression: Node }>
  | Of<'new', { what: Node; arguments: Node[] }>
  | Of<'throw' | 'variadic' | 'clone', { what: Node }>
  | Of<'namedargument', { name: string; value: Node }>
  | Of<'include', { target: Node; once: boolean }>
  | Of<'match', { cond: Node; arms: { conds: Node[] | null; body: Node }[] }>
  | Of<'echo', { expressions: Node[] }>
  | Of<'if', { test: Node; body: Node | null; alternate: Node | null }>
  | Of<'while' | 'do', { test: Node; body: Node | null }>
  | Of<'for', { init: Node[]; test: Node[]; increment: Node[]; body: Node | null }>
  | Of<'foreach', { source: Node; key: Node | null; value: Node; body: Node | null }>
  | Of<'switch', { test: Node; body: { children: Case[] } }>
  | Of<'break' | 'continue', { level: Node | null }>
  | Of<'try', { body: Block; catches: Catch[]; always: Block | null }>;

type WithKind<Candidate, Kind> = Candidate extends { kind: infer Own } ? (Kind extends Own ? Candidate : never) : never;
export type NodeOf<Kind extends Node['kind']> = WithKind<Node, Kind>;

const NOT_CODE = new Set(['loc', 'attrGroups', 'type', 'directives']);

/** The nodes directly inside a node, of known kinds or not. */
export function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  for (const key of Object.keys(node)) {
    const value: unknown = node[key as keyof Node];
    if (typeof value !== 'object' || value === null || NOT_CODE.has(key)) continue;
    if (Array.isArray(value)) {
      for (const child of value) if (child?.kind) children.push(child);
    } else if ((value as Node).kind) children.push(value as Node);
  }
  return children;
}

export function* descendantsOf(node: Node): Generator<Node> {
  const waiting = [node];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    yield next;
    for (const child of childrenOf(next)) waiting.push(child);
  }
}

/** The name after `->` or `::`, unless it is computed. */
export function memberName(lookup: PropertyLookup | StaticLookup): string | undefined {
  return lookup.offset.kind === 'identifier' ? lookup.offset.name : undefined;
}

export function isPropertyLookup(node: Node): node is PropertyLookup {
  return node.kind === 'propertylookup' || node.kind === 'nullsafepropertylookup';
}

export function isThis(node: Node): boolean {
  return node.kind === 'variable' && node.name === 'this';
}

/** A name without its namespace. */
export function shortName(name: string): string {
  return name.slice(name.lastIndexOf('\\') + 1);
}
