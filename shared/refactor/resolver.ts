import { findNamed, sameName } from '../schema/model';
import { type NameRule, sameTableName } from '../sql/table-names';
import {
  type ColumnName,
  type Field,
  type Heading,
  levelsOf,
  lookUp,
  type Output,
  type Scope,
  type Source,
  sameFields,
  sourceOf,
  sourcesNamed,
} from './scope';
import { type Span, type SqlText, spell } from './sql-text';

/** The tables and views that statements can name. */
export interface Catalog {
  readonly rule: NameRule;
  find(name: string): { name: string; newName: string; headings?: readonly Heading[] } | undefined;
}

/** Reads one definition: says what each name means, and rewrites it so that it means the same after the renames. */
export class Resolver {
  readonly sql: SqlText;
  readonly catalog: Catalog;
  readonly tables = new Set<string>();
  readonly columns: (ColumnName & { path: Span })[] = [];
  /** The columns that USING and NATURAL join on. */
  readonly joinedByName: (readonly [Field, Field])[] = [];
  /** The places of names that may be among the renamed ones, but that nothing could settle. */
  readonly doubts: number[] = [];
  /** Every alias of a table that was met. */
  readonly aliases = new Set<string>();
  readonly temporaryTables = new Map<string, readonly Heading[] | undefined>();
  /** Variables by their names in lower case, a level for each block. NEW, OLD and records have fields. */
  readonly #blocks: Map<string, Source | undefined>[] = [new Map()];
  readonly #takenAliases: ReadonlySet<string>;

  /** A table that is renamed to one of `takenAliases` goes on under its old name, as an alias. */
  constructor(sql: SqlText, catalog: Catalog, takenAliases: ReadonlySet<string> = new Set()) {
    this.sql = sql;
    this.catalog = catalog;
    this.#takenAliases = takenAliases;
  }

  enterBlock(): void {
    this.#blocks.push(new Map());
  }

  leaveBlock(): void {
    if (this.#blocks.length > 1) this.#blocks.pop();
  }

  declare(name: string, fields?: readonly Heading[]): void {
    this.#blocks.at(-1)?.set(name.toLowerCase(), fields && sourceOf(name, name, fields));
  }

  /** The table that is named here. `aliasAt` is where an alias could be added. */
  table(path: Span, scope: Scope, { alias, aliasAt }: { alias?: string; aliasAt?: Span } = {}): Source {
    const name = this.sql.name(path.to - 1) ?? '';
    const known = (headings?: readonly Heading[]): Source => sourceOf(alias ?? name, alias ?? name, headings);
    if (alias !== undefined) this.aliases.add(alias.toLowerCase());
    if (path.to - path.from > 1) return known();
    const local = this.#localTable(scope, name);
    if (local) return known(local.headings);
    const stored = this.catalog.find(name);
    if (!stored) return known();
    this.tables.add(stored.name);
    if (stored.newName === stored.name) return known(stored.headings);
    if (this.#localTable(scope, stored.newName)) this.doubts.push(path.from);
    this.sql.rename(path.from, stored.newName);
    if (alias !== undefined) return known(stored.headings);
    if (!aliasAt || !this.#takenAliases.has(stored.newName.toLowerCase()))
      return sourceOf(name, stored.newName, stored.headings);
    this.sql.append(aliasAt, ` AS ${spell(name)}`);
    return known(stored.headings);
  }

  /** A name that stands for one of the scope's sources, as in `DELETE post FROM ...`. */
  qualifier(at: number, scope: Scope): Source | undefined {
    const [source] = sourcesNamed(this.catalog.rule, scope, this.sql.name(at) ?? '');
    if (source && source.newName !== source.name) this.sql.rename(at, source.newName);
    return source;
  }

  /** A column that can only be one of this source, as in the list of an INSERT. */
  columnOf(source: Source | undefined, path: Span): Field | undefined {
    const at = path.to - 1;
    const field = findNamed(source?.fields ?? [], this.sql.name(at) ?? '');
    if (field?.origin) this.columns.push({ ...field.origin, path });
    if (field && field.newName !== field.name) this.sql.rename(at, field.newName);
    return field;
  }

  /** The column that a name means, if it means one. No variable can be `assigned` by an UPDATE. */
  reference(path: Span, scope: Scope, place?: 'assigned' | 'aggregate' | 'values'): Field | undefined {
    const length = path.to - path.from;
    const name = this.sql.name(path.from) ?? '';
    if (length === 3) return this.#qualified(path, scope);
    if (length !== 1) return undefined;
    if (place === 'values' && scope.target) return this.columnOf(scope.target, path);
    if (place !== 'assigned' && this.#isVariable(name)) return undefined;

    const { matches, nearer } = lookUp(scope, name, 'before');
    const output = place === 'aggregate' ? undefined : this.#outputMeant(path, scope, matches);
    if (output && (output.aliased !== undefined || !output.field)) return this.#keepAlias(path, scope, output);
    const field = output?.field ?? (matches.length === 1 ? matches[0] : undefined);
    if (!field) {
      const [only, ...others] = nearer;
      const isCaptured = matches.length === 0 && lookUp(scope, name, 'after').matches.length > 0;
      if (isCaptured && only && others.length === 0) this.#qualify(path.from, only, name);
      else if (isCaptured || matches.some((each) => each.newName !== each.name)) this.doubts.push(path.from);
      return undefined;
    }
    if (nearer.length > 0 && !output) {
      if (field.newName !== field.name) this.doubts.push(path.from);
      return undefined;
    }
    if (field.origin) this.columns.push({ ...field.origin, path });
    this.#rewriteBare(path.from, field, scope, matches, place === 'assigned');
    return field;
  }

  #localTable(scope: Scope, name: string): { headings?: readonly Heading[] } | undefined {
    for (const tables of [...[...levelsOf(scope)].map(({ declared }) => declared), this.temporaryTables]) {
      for (const [own, headings] of tables ?? []) if (sameTableName(this.catalog.rule, own, name)) return { headings };
    }
    return undefined;
  }

  #isVariable(name: string): boolean {
    return this.#blocks.some((block) => block.has(name.toLowerCase()) && !block.get(name.toLowerCase()));
  }

  #qualified(path: Span, scope: Scope): Field | undefined {
    const [owner = '', name = ''] = [this.sql.name(path.from), this.sql.name(path.to - 1)];
    const record = this.#blocks.findLast((block) => block.has(owner.toLowerCase()))?.get(owner.toLowerCase());
    if (record) return this.columnOf(record, path);
    const sources = sourcesNamed(this.catalog.rule, scope, owner);
    const source = sources.find(({ fields }) => !fields || findNamed(fields, name)) ?? sources[0];
    if (source && source.newName !== source.name) this.sql.rename(path.from, source.newName);
    const field = this.columnOf(source, path);
    if (field) this.#doubtIfHidden(path.to - 1, field, scope);
    return field;
  }

  /** Not even a qualifier reaches past a nearer source that has the same name and such a column. */
  #doubtIfHidden(at: number, field: Field, scope: Scope): void {
    const nearest = [...levelsOf(scope)]
      .flatMap(({ relation }) => relation.sources)
      .find(
        ({ newName, fields }) =>
          newName === field.source.newName && fields?.some((each) => sameName(each.newName, field.newName)),
      );
    if (nearest !== field.source) this.doubts.push(at);
  }

  #standsAloneInOrder({ from, to }: Span, { clause }: Scope): boolean {
    const continues =
      this.sql.tokens[to] && !/^(,|\)|;|ASC|DESC|LIMIT|FOR|LOCK|INTO|OFFSET|FETCH|ON)$/.test(this.sql.word(to));
    let depth = 0;
    let at = from - 1;
    for (; at >= 0 && depth >= 0 && !(depth === 0 && this.sql.word(at) === 'BY'); at--)
      depth += Number(this.sql.word(at) === ')') - Number(this.sql.word(at) === '(');
    return clause === 'ORDER' && depth === 0 && /^(BY|,)$/.test(this.sql.word(from - 1)) && !continues;
  }

  /** ORDER BY and HAVING look in the select list first, but an expression in ORDER BY and GROUP BY look there last. */
  #outputMeant(path: Span, scope: Scope, matches: readonly Field[]): Output | undefined {
    const name = this.sql.name(path.from) ?? '';
    const output = findNamed(scope.outputs ?? [], name);
    const own = matches.filter((field) => scope.relation.fields.includes(field));
    const comesFirst =
      scope.clause === 'HAVING' ? !findNamed(scope.grouped ?? [], name) : this.#standsAloneInOrder(path, scope);
    return comesFirst || own.length !== 1 ? output : undefined;
  }

  /** An alias stays as it is, unless a column takes its name where columns come first. */
  #keepAlias(path: Span, scope: Scope, output: Output): undefined {
    const rivals = scope.clause === 'HAVING' ? (scope.grouped ?? []) : scope.relation.newFields;
    const isCaptured = rivals.some(
      (field) => sameName(field.newName, output.name) && !sameName(field.name, output.name) && field !== output.field,
    );
    if (isCaptured && output.aliased !== undefined && !this.#standsAloneInOrder(path, scope))
      this.sql.replace(path, `(${output.aliased})`);
    return undefined;
  }

  /** The name gets a qualifier where it would be ambiguous afterwards, or taken for a variable or an alias. */
  #rewriteBare(at: number, field: Field, scope: Scope, before: readonly Field[], isAssigned: boolean): void {
    const { newName } = field;
    const after = lookUp(scope, newName, 'after');
    if (newName === field.name && sameFields(before, after.matches)) return;
    const isClear =
      sameFields(after.matches, [field]) &&
      after.nearer.length + after.alongside.length === 0 &&
      (isAssigned || !this.#isVariable(newName)) &&
      !scope.outputs?.some((output) => sameName(output.newName, newName) && output.field !== field);
    if (isClear) {
      if (newName !== field.name) this.sql.rename(at, newName);
      return;
    }
    this.#doubtIfHidden(at, field, scope);
    this.#qualify(at, field.source, newName);
  }

  #qualify(at: number, source: Source, name: string): void {
    const parts = [source.newName, name].map((part) => this.sql.spellLike(at, part));
    this.sql.replace({ from: at, to: at + 1 }, parts.join('.'));
  }
}
