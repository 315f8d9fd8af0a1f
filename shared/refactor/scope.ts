import { sameName } from '../schema/model';
import { type NameRule, sameTableName } from '../sql/table-names';

// What a name can mean at one place in a statement. Everything has two names: before the renames, and after them.

export interface ColumnName {
  readonly table: string;
  readonly column: string;
}

export interface Heading {
  readonly name: string;
  readonly newName: string;
  /** The stored column that it shows, through any views and subqueries. */
  readonly origin?: ColumnName;
  /** Left out of `*`. */
  readonly hidden?: boolean;
}

export interface Field extends Heading {
  readonly source: Source;
}

/** A table, view or subquery, under the name that qualifies its columns. */
export interface Source {
  readonly name: string;
  readonly newName: string;
  /** Unknown for a table of another database, or one that is made elsewhere at run time. */
  readonly fields?: readonly Field[];
}

/** Some joined sources. A column that USING or NATURAL joins on is among the fields once. */
export interface Relation {
  readonly sources: readonly Source[];
  readonly fields: readonly Field[];
  readonly newFields: readonly Field[];
}

/** An item of a select list. */
export interface Output extends Heading {
  /** Set for a plain column. */
  readonly field?: Field;
  /** The expression with the renames made, if it has an alias. */
  readonly aliased?: string;
}

export interface Scope {
  readonly relation: Relation;
  readonly outer?: Scope;
  /** The common table expressions that this level declares. */
  readonly declared?: Map<string, readonly Heading[] | undefined>;
  /** In the clauses that can also name the select list. */
  readonly clause?: 'GROUP' | 'HAVING' | 'ORDER';
  readonly outputs?: readonly Output[];
  readonly grouped?: readonly Field[];
  /** The table that an INSERT writes to. */
  readonly target?: Source;
}

export const NO_RELATION: Relation = { sources: [], fields: [], newFields: [] };
export const NO_SCOPE: Scope = { relation: NO_RELATION };

export function unchanged(names: readonly string[]): Heading[] {
  return names.map((name) => ({ name, newName: name }));
}

export function sourceOf(name: string, newName: string, headings: readonly Heading[] | undefined): Source {
  if (!headings) return { name, newName };
  const fields: Field[] = [];
  const source = { name, newName, fields };
  for (const { name, newName, origin, hidden } of headings) fields.push({ name, newName, origin, hidden, source });
  return source;
}

export function relationOf(source: Source): Relation {
  return { sources: [source], fields: source.fields ?? [], newFields: source.fields ?? [] };
}

export function beside(left: Relation, right: Relation): Relation {
  return {
    sources: [...left.sources, ...right.sources],
    fields: [...left.fields, ...right.fields],
    newFields: [...left.newFields, ...right.newFields],
  };
}

export function* levelsOf(scope: Scope): Generator<Scope> {
  for (let level: Scope | undefined = scope; level; level = level.outer) yield level;
}

export interface Lookup {
  /** Several make the name ambiguous. */
  readonly matches: readonly Field[];
  /** Sources with unknown columns that stand nearer than the matches, and those beside them. */
  readonly nearer: readonly Source[];
  readonly alongside: readonly Source[];
}

/** What a bare name means: the innermost level that has it decides. */
export function lookUp(scope: Scope, name: string, when: 'before' | 'after'): Lookup {
  const nearer: Source[] = [];
  for (const { relation } of levelsOf(scope)) {
    const matches =
      when === 'before'
        ? relation.fields.filter((field) => sameName(field.name, name))
        : relation.newFields.filter((field) => sameName(field.newName, name));
    const unknown = relation.sources.filter(({ fields }) => !fields);
    if (matches.length > 0) return { matches, nearer, alongside: unknown };
    nearer.push(...unknown);
  }
  return { matches: [], nearer, alongside: [] };
}

/** Innermost first. */
export function sourcesNamed(rule: NameRule, scope: Scope, name: string): Source[] {
  return [...levelsOf(scope)].flatMap(({ relation }) =>
    relation.sources.filter((source) => sameTableName(rule, source.name, name)),
  );
}

export function sameFields(a: readonly Field[], b: readonly Field[]): boolean {
  return a.length === b.length && a.every((field, at) => field === b[at]);
}
