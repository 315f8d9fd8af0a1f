import type { Trigger } from './schema';

/** Resolves FOLLOWS and PRECEDES into the order of the list. A clause that names no trigger of the list is kept. */
export function inFiringOrder(triggers: readonly Trigger[]): readonly Trigger[] {
  if (!triggers.some(({ order }) => order)) return triggers;
  const placed = triggers.filter(({ order }) => !order);
  for (const trigger of triggers) {
    const { order, ...plain } = trigger;
    if (!order) continue;
    const anchor = placed.findIndex(({ name }) => name === order.trigger);
    if (anchor < 0) placed.push(trigger);
    else placed.splice(order.position === 'FOLLOWS' ? anchor + 1 : anchor, 0, plain);
  }
  return placed;
}
