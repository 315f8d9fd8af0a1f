/** The choices of one writer, from a seed. */
export function hand(seed: number, onMySql: boolean) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  function random() {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }
  const pick = <T>(...items: (T | false)[]) => {
    const offered = items.filter((item) => item !== false) as T[];
    return offered[Math.floor(random() * offered.length)]!;
  };
  const maybe = (text: string, chance = 0.5) => (random() < chance ? text : '');
  const [lowerCase, ticks] = [random() < 0.4, random() < 0.3];
  return {
    onMySql,
    random,
    pick,
    maybe,
    /** Keywords in this writer's case, and `{name}` quoted as this writer does. */
    styled: (sql: string) =>
      sql.replace(/'(?:[^'\\]|\\.)*'|"[^"]*"|\/\*M!|\{(\w+)\}|[A-Z]{2,}/g, (text, name) => {
        if (name) return ticks ? `\`${name}\`` : name;
        return lowerCase && /^[A-Z]/.test(text) ? text.toLowerCase() : text;
      }),
  };
}

export type Hand = ReturnType<typeof hand>;

/** Text with `«this¦that»` has a twin that really differs: the same with one of them turned to `that`. */
export function withChoice(text: string, turned = -1) {
  let at = 0;
  return text.replace(/«([^¦]*)¦([^»]*)»/g, (_, own, other) => (at++ === turned ? other : own));
}
