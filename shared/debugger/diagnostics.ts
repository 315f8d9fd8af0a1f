import type { Span, SqlText } from '../refactor';
import type { Node } from './syntax';
import { declaresVariables } from './variables';

/**
 * What becomes of the warnings and errors that stand at some place. The next statement clears them, or they go to the
 * client with the end of the call, or the program or its caller can still read them.
 */
export type Fate = 'cleared' | 'sent' | 'read';

/** The fates at the places that LEAVE and ITERATE go to, by label in lower case. */
export type Jumps = ReadonlyMap<string, { leave: Fate; iterate: Fate }>;

export function withJump(jumps: Jumps, label: string | undefined, leave: Fate, iterate: Fate): Jumps {
  return label === undefined ? jumps : new Map([...jumps, [label.toLowerCase(), { leave, iterate }]]);
}

/** MySQL empties the diagnostics area for every statement and condition, and so for a probe. This finds where that shows. */
export class Diagnostics {
  readonly #sql: SqlText;
  readonly #fragile: boolean;

  constructor(sql: SqlText, fragile: boolean) {
    this.#sql = sql;
    this.#fragile = fragile;
  }

  /** Before a condition or a declaration. */
  at({ from, to }: Span): Fate {
    const counts = /^@@(session\.|local\.)?(warning|error)_count$/i;
    return this.#fragile && this.#sql.tokens.slice(from, to).some(({ text }) => counts.test(text)) ? 'read' : 'cleared';
  }

  before(nodes: readonly Node[], after: Fate, jumps: Jumps): Fate {
    if (!this.#fragile) return 'cleared';
    const [node] = nodes;
    if (!node) return after;
    const next = (): Fate => this.before(nodes.slice(1), after, jumps);
    if (node.kind === 'simple') return this.#beforeSimple(node.head, next, jumps);
    if (node.kind === 'block') {
      const first = node.declarations.find(({ head }) => declaresVariables(this.#sql, head));
      if (first) return this.at(first.head);
      const following = next();
      return this.before(node.body, following, withJump(jumps, node.label, following, following));
    }
    if (node.kind === 'loop' && (node.word === 'LOOP' || node.word === 'REPEAT'))
      return this.before(node.body, 'read', withJump(jumps, node.label, next(), 'read'));
    return this.at(node.kind === 'case' ? { ...node.head, to: node.branches[0]?.head.to ?? 0 } : node.head);
  }

  #beforeSimple(head: Span, next: () => Fate, jumps: Jumps): Fate {
    const [first, second] = [this.#sql.word(head.from), this.#sql.word(head.from + 1)];
    if (first === 'GET') return second === 'STACKED' ? next() : 'read';
    if (first === 'SHOW' && /^(WARNINGS|ERRORS|COUNT)$/.test(second)) return 'read';
    if (first !== 'LEAVE' && first !== 'ITERATE') return this.at(head);
    const jump = jumps.get(this.#sql.name(head.from + 1)?.toLowerCase() ?? '');
    return (first === 'LEAVE' ? jump?.leave : jump?.iterate) ?? 'read';
  }
}
