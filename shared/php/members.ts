import { descendantsOf, isPropertyLookup, isThis, type Method, memberName, type Node, type NodeOf } from './ast';
import { beyond, overLimit } from './errors';
import type { PhpClass } from './values';

/** A method, constant or property, with the file that it is written in, which may be a trait's. */
interface Member {
  node: Node;
  file: string;
}

const MAX_TRAIT_DEPTH = 20;
const MAX_MEMBERS = 10_000;
const flattened = new WeakMap<PhpClass, Member[]>();

function same(first: string, second: string): boolean {
  return first.toLowerCase() === second.toLowerCase();
}

/** A trait's method under the names that `insteadof` and `as` leave it. */
function adapted(method: Method, trait: string, { adaptations }: NodeOf<'traituse'>): Method[] {
  const rules = (adaptations ?? []).filter((rule) =>
    same(typeof rule.method === 'string' ? rule.method : rule.method.name, method.name.name),
  );
  const yields = rules.some(
    (rule) => rule.kind === 'traitprecedence' && rule.instead.some(({ resolved }) => same(resolved, trait)),
  );
  const aliases = rules.flatMap((rule) =>
    rule.kind === 'traitalias' && rule.as && same(rule.trait?.resolved ?? trait, trait)
      ? [{ ...method, name: rule.as }]
      : [],
  );
  return yields ? aliases : [method, ...aliases];
}

function borrowed(type: PhpClass, use: NodeOf<'traituse'>, depth: number): Member[] {
  return use.traits.flatMap(({ resolved }) => {
    const trait = type.find?.(resolved);
    if (!trait) throw beyond(`the trait ${resolved}`, use.line);
    return membersOf(trait, depth + 1).flatMap(({ node, file }): Member[] =>
      (node.kind === 'method' ? adapted(node, resolved, use) : [node]).map((each) => ({ node: each, file })),
    );
  });
}

/** What a class declares, and then what its traits give it. Its parent's members are not among them. */
export function membersOf(type: PhpClass, depth = 0): Member[] {
  const known = flattened.get(type);
  if (known || !type.source) return known ?? [];
  if (depth > MAX_TRAIT_DEPTH) throw overLimit(`${MAX_TRAIT_DEPTH} traits inside one another`);
  const { declaration, file } = type.source;
  const members = [
    ...declaration.body.filter(({ kind }) => kind !== 'traituse').map((node) => ({ node, file })),
    ...declaration.body.flatMap((node) => (node.kind === 'traituse' ? borrowed(type, node, depth) : [])),
  ];
  if (members.length > MAX_MEMBERS) throw overLimit(`${MAX_MEMBERS} members in one class`);
  flattened.set(type, members);
  return members;
}

const propertiesIn = new WeakMap<Node, Set<string>>();

function propertiesDeclaredBy(member: Node): Set<string> {
  const known = propertiesIn.get(member);
  if (known) return known;
  const names = new Set<string>();
  for (const node of descendantsOf(member)) {
    if (node.kind === 'property' || (node.kind === 'parameter' && node.flags)) names.add(node.name.name);
    let target = node.kind === 'assign' || node.kind === 'assignref' ? node.left : undefined;
    while (target?.kind === 'offsetlookup') target = target.what;
    if (target && isPropertyLookup(target) && isThis(target.what)) names.add(memberName(target) ?? '');
  }
  propertiesIn.set(member, names);
  return names;
}

/** Whether the class declares the property, promotes it or assigns to it anywhere. */
export function declaresProperty(type: PhpClass, name: string): boolean {
  if (type.source?.declaration.form === 'enum') return name === 'name' || name === 'value';
  return membersOf(type).some(({ node }) => propertiesDeclaredBy(node).has(name));
}
