export function randomSource(seed: number) {
  let state = seed;
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const chance = (odds: number) => next() < odds;
  const pick = (items) => items[Math.floor(next() * items.length)];
  const shuffled = (items) =>
    items
      .map((item) => [next(), item])
      .sort((a, b) => a[0] - b[0])
      .map(([, item]) => item);
  /** One value for each side; the second is made afresh at these odds. */
  const both = (make, odds = 0.25) => {
    const first = make(0);
    return [first, chance(odds) ? make(1) : first];
  };
  const times = (most: number, make) => Array.from({ length: Math.floor(next() * (most + 1)) }, (_, at) => make(at));
  const presence = () =>
    pick([
      [true, true],
      [true, true],
      [true, true],
      [true, true],
      [true, false],
      [false, true],
    ]);
  return { chance, pick, shuffled, both, times, presence };
}

/** Gives each item a name on each side: mostly its own, at times a fresh one or another's. */
export function name(items, { shuffled, chance }, pool) {
  const names = shuffled(pool);
  for (const item of items) item.names = Array(2).fill(names.pop());
  for (const item of items.filter(({ on }) => on[0] && on[1])) if (chance(0.15)) item.names[1] = names.pop();
  const [a, b] = shuffled(items);
  if (b && a.on[0] && a.on[1] && b.on[0] && chance(0.15)) [a.names[1], b.names[1]] = [b.names[1], a.names[1]];
}
