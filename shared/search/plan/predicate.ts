import type { Term, TermList } from '../syntax/terms';

/** A term to look for. Its text is already folded unless `folded` is false. */
export interface Needle {
  text: string;
  whole: boolean;
  folded: boolean;
}

export type Comparison = '>=' | '<=' | '=' | '>';

/** A question about one value. Only `empty` holds for NULL. */
export type Test =
  | ({ kind: 'contains' } & Needle)
  | { kind: 'equals'; text: string }
  | { kind: 'empty' }
  | { kind: 'exists' }
  | { kind: 'number'; is: Comparison; bound: number | 'now' }
  | { kind: 'prefix'; is: Comparison; bound: string };

/** What a row must satisfy. The scorer and the SQL compiler both read this and nothing else. */
export type Predicate =
  | { kind: 'and' | 'or'; of: Predicate[] }
  | { kind: 'not'; of: Predicate }
  /** Some value in one of these slots passes. */
  | { kind: 'any'; slots: number[]; test: Test }
  /** Some row of the grid that `slot` belongs to passes. A grid without rows acts as one blank row. */
  | { kind: 'grid-row'; slot: number; where: Predicate }
  /** Inside `grid-row`: this row's cell passes. */
  | { kind: 'cell'; slot: number; test: Test };

/** One named reason for which a row can be left out. */
export interface Condition {
  /** As the user wrote it, or the default that applies. */
  label: string;
  predicate: Predicate;
  /** The terms that it is made of, so that "Why not?" can point at one. */
  terms: { term: Term; hit: Predicate }[];
  /** The slots whose values explain a failure. */
  slots: number[];
}

export function allOf(of: Predicate[]): Predicate {
  return of.length === 1 && of[0] ? of[0] : { kind: 'and', of };
}

export function anyOf(of: Predicate[]): Predicate {
  return of.length === 1 && of[0] ? of[0] : { kind: 'or', of };
}

export function not(of: Predicate): Predicate {
  return { kind: 'not', of };
}

export function some(slots: number[], test: Test): Predicate {
  return { kind: 'any', slots, test };
}

export function isVeto(group: Term[]): boolean {
  return group.length === 1 && group[0]?.negated === true;
}

/** No stand-alone negated term may hit, and any (or every) other term or group must hold. */
export function termCondition(
  label: string,
  { groups }: TermList,
  slots: number[],
  hit: (term: Term) => Predicate,
  mode: 'any' | 'all' = 'any',
): Condition {
  const holds = (group: Term[]): Predicate => allOf(group.map((term) => (term.negated ? not(hit(term)) : hit(term))));
  const wanted = groups.filter((group) => !isVeto(group)).map(holds);
  const required = mode === 'all' || wanted.length === 0 ? wanted : [anyOf(wanted)];
  const predicate = allOf([...required, ...groups.filter(isVeto).map(holds)]);
  return { label, predicate, slots, terms: groups.flat().map((term) => ({ term, hit: hit(term) })) };
}
