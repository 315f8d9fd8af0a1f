/** The most items that already stand in rising order of `rank`: those that need not move. */
export function longestRisingRun<Item>(items: readonly Item[], rank: (item: Item) => number): Set<Item> {
  interface Link {
    item: Item;
    rank: number;
    previous?: Link;
  }
  const tails: Link[] = [];
  for (const item of items) {
    const value = rank(item);
    const at = tails.findLastIndex((tail) => tail.rank < value) + 1;
    tails[at] = { item, rank: value, previous: tails[at - 1] };
  }
  const run = new Set<Item>();
  for (let link = tails.at(-1); link; link = link.previous) run.add(link.item);
  return run;
}
