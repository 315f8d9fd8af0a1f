import type { ObjectName } from './changes';
import { namesIn } from './names-in-sql';
import type { SchemaObject } from './schema';

/** The names of routines and events ignore case. */
export function objectKey({ kind, name }: ObjectName): string {
  return `${kind}:${kind === 'procedure' || kind === 'function' || kind === 'event' ? name.toLowerCase() : name}`;
}

/** Each item after those it needs, and otherwise in the given order. A cycle is broken where it closes. */
export function inDependencyOrder<Item>(items: readonly Item[], needs: (item: Item) => Item[]): Item[] {
  const seen = new Set<Item>();
  const ordered: Item[] = [];
  // A stack of our own, as a chain of 10,000 tables would overflow the engine's.
  const pending = items.map((item) => ({ item, entered: false })).reverse();
  for (let top = pending.pop(); top; top = pending.pop()) {
    if (top.entered) ordered.push(top.item);
    else if (!seen.has(top.item)) {
      seen.add(top.item);
      pending.push({ item: top.item, entered: true });
      for (const item of needs(top.item).reverse()) pending.push({ item, entered: false });
    }
  }
  return ordered;
}

const CREATION_ORDER = ['sequence', 'function', 'procedure', 'view', 'trigger', 'event'];

/** Only views are checked against what they use when they are created. */
export function inCreationOrder<Item>(items: readonly Item[], objectOf: (item: Item) => SchemaObject): Item[] {
  const rank = (item: Item): number => CREATION_ORDER.indexOf(objectOf(item).kind);
  const views = new Map(
    items.filter((item) => objectOf(item).kind === 'view').map((item) => [objectOf(item).name.toLowerCase(), item]),
  );
  return inDependencyOrder(
    items.toSorted((a, b) => rank(a) - rank(b)),
    (item) => {
      const object = objectOf(item);
      return object.kind === 'view' ? [...namesIn(object.body)].flatMap((name) => views.get(name) ?? []) : [];
    },
  );
}
