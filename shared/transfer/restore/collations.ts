function unaliased(name: string): string {
  return name.replace(/^utf8_/, 'utf8mb3_');
}

/** The collations of a server, by name in lower case. */
export class Collations {
  readonly #names: Set<string>;

  constructor(names: readonly string[]) {
    this.#names = new Set(names.map(unaliased));
  }

  has(name: string): boolean {
    // MariaDB's newer collations may be written without their character set.
    return this.#names.has(unaliased(name.startsWith('uca1400_') ? `utf8mb4_${name}` : name));
  }

  /** The one that compares most as `name` does. One that tells case or accents apart gets one that does too. */
  nearest(name: string): string | undefined {
    const [charset, ...parts] = unaliased(name.startsWith('uca1400_') ? `utf8mb4_${name}` : name).split('_');
    const rest = parts.join('_');
    const sensitivity = /a[is]_c[is]/.exec(rest)?.[0] ?? (rest.endsWith('ci') ? 'ai_ci' : 'as_cs');
    const pad = /0900|nopad/.test(rest) ? 'nopad_' : '';
    const language = /^uca1400_(?!nopad)([a-z\d]{3,})_/.exec(rest)?.[1];
    const exact = [pad && '0900_bin', `${pad}bin`, 'bin'];
    const byRules = [
      rest.replace('nopad_', ''),
      sensitivity === 'ai_ci' && language && `${language}_ci`,
      `uca1400_${pad}${sensitivity}`,
      `0900_${sensitivity}`,
      ...(sensitivity === 'ai_ci' ? [`unicode_520_${pad}ci`, 'unicode_520_ci', 'unicode_ci', 'general_ci'] : exact),
    ];
    return (rest.endsWith('bin') ? exact : byRules).map((each) => `${charset}_${each}`).find((each) => this.has(each));
  }
}
