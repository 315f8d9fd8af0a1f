import { findOutsideCase, type Reference, type ResolvedStatement, type Span } from '../refactor';
import { quoteId } from '../sql/quote';

/** A column that stands alone on one side of a comparison, or that would if a function were not around it. */
export interface Comparison {
  column: Reference;
  kind: 'equal' | 'range' | 'wrapped' | 'open-pattern';
  /** What the other side reads from. Absent for a constant. */
  partner?: object;
  /** The other side, where it is just a column. */
  other?: Reference;
  /** The other side is a bare number. */
  withNumber?: boolean;
  /** The branch of an OR that it stands in. */
  branch?: object;
}

/** A condition on one mention of a table alone, as SQL for a query of just that table. */
export interface Filter {
  of: Reference;
  sql: string;
}

const COMPARATOR = /^(=|<=>|<|>|<=|>=|<>|!=|IN|BETWEEN|LIKE|IS|NOT)$/;
const RANGE = /^(<|>|<=|>=|BETWEEN)$/;

/** Takes apart the WHERE and ON clauses of a statement. */
export class ConditionReader {
  readonly comparisons: Comparison[] = [];
  readonly filters: Filter[] = [];
  readonly #statement: ResolvedStatement;

  constructor(statement: ResolvedStatement) {
    this.#statement = statement;
    for (const span of statement.conditions) this.#read(span);
    for (const [left, right] of statement.joinedByName) this.#join(left, right);
  }

  /** The column that is the whole of this span. */
  columnAt(span: Span): Reference | undefined {
    const { from, to } = this.#bare(span);
    return this.#statement.names.find(({ path }) => path.from === from && path.to === to)?.to;
  }

  #bare(span: Span): Span {
    const { sql } = this.#statement;
    const isWrapped = sql.word(span.from) === '(' && sql.after(span.from) === span.to && !sql.isQuery(span.from + 1);
    return isWrapped ? this.#bare(sql.inside(span.from)) : span;
  }

  #namesIn({ from, to }: Span): ResolvedStatement['names'] {
    return this.#statement.names.filter(({ path }) => path.from >= from && path.to <= to);
  }

  #holdsQuery({ from, to }: Span): boolean {
    return this.#statement.sql.tokens.slice(from, to).some(({ upper }) => upper === 'SELECT');
  }

  /** The AND of a BETWEEN divides nothing. */
  #split(span: Span, word: RegExp): Span[] {
    const { sql } = this.#statement;
    const parts: Span[] = [];
    for (let { from } = span; from < span.to; ) {
      let to = findOutsideCase(sql, { from, to: span.to }, word);
      if (sql.word(to) === 'AND' && findOutsideCase(sql, { from, to }, /^BETWEEN$/) < to)
        to = findOutsideCase(sql, { from: to + 1, to: span.to }, word);
      parts.push({ from, to });
      from = to + 1;
    }
    return parts;
  }

  #read(whole: Span, branch?: object): void {
    const span = this.#bare(whole);
    const alternatives = this.#split(span, /^(OR|\|\|)$/);
    const parts = alternatives.length > 1 ? [] : this.#split(span, /^(AND|&&)$/);
    if (parts.length > 1) {
      for (const part of parts) this.#read(part, branch);
      return;
    }
    if (!branch) this.#noteFilter(span);
    if (alternatives.length > 1) for (const part of alternatives) this.#read(part, part);
    else this.#readComparison(span, branch);
  }

  #noteFilter(span: Span): void {
    const names = this.#namesIn(span);
    const of = names[0]?.to;
    if (!of || this.#holdsQuery(span) || names.some(({ to }) => to?.source !== of.source || to.table !== of.table))
      return;
    const { tokens } = this.#statement.sql;
    let sql = '';
    for (let at = span.from; at < span.to; at++) {
      const name = names.find(({ path }) => path.from === at);
      if (at > span.from && tokens[at - 1]?.end !== tokens[at]?.start) sql += ' ';
      sql += name?.to ? quoteId(name.to.column) : tokens[at]?.text;
      if (name) at = name.path.to - 1;
    }
    this.filters.push({ of, sql });
  }

  #join(left: Reference, right: Reference, branch?: object): void {
    if (left.source === right.source && left.table === right.table) return;
    this.comparisons.push(
      { column: left, kind: 'equal', partner: right.source, other: right, branch },
      { column: right, kind: 'equal', partner: left.source, other: left, branch },
    );
  }

  /** The column of `(SELECT column FROM ...)`. */
  #selectedBy({ from }: Span): Reference | undefined {
    const { sql } = this.#statement;
    if (sql.word(from) !== '(' || sql.word(from + 1) !== 'SELECT') return undefined;
    const path = sql.path(sql.skip(from + 2, /^DISTINCT$/));
    return sql.word(path.to) === 'FROM' ? this.columnAt(path) : undefined;
  }

  #readComparison(span: Span, branch?: object): void {
    const { sql } = this.#statement;
    const at = findOutsideCase(sql, span, COMPARATOR);
    const left = { from: span.from, to: at };
    if (at >= span.to) {
      const flag = this.columnAt(span);
      if (flag) this.comparisons.push({ column: flag, kind: 'range', branch });
      return;
    }
    const isNegated = sql.word(at) === 'NOT';
    const operator = sql.word(at + Number(isNegated));
    const right = { from: at + Number(isNegated) + 1, to: span.to };
    const column = this.columnAt(left);
    const other = operator === 'IN' ? this.#selectedBy(right) : undefined;
    const twin = other ?? (/^(=|<=>)$/.test(operator) && !isNegated ? this.columnAt(right) : undefined);
    if (column && twin) this.#join(column, twin, branch);
    else if (!isNegated && !/^(<>|!=)$/.test(operator) && sql.word(right.from) !== 'NOT') {
      this.#readSide(left, operator, right, branch);
      if (/^[<=>]/.test(operator) || operator === 'BETWEEN') this.#readSide(right, operator, left, branch);
    }
  }

  #readSide(side: Span, operator: string, opposite: Span, branch?: object): void {
    const { sql } = this.#statement;
    const others = this.#holdsQuery(opposite) ? [] : this.#namesIn(opposite);
    const partner = others.length > 0 ? (others[0]?.to?.source ?? opposite) : undefined;
    const column = this.columnAt(side);
    if (!column) {
      const [only, another] = this.#namesIn(side);
      if (only?.to && !another && !partner && !this.#holdsQuery(side))
        this.comparisons.push({ column: only.to, kind: 'wrapped' });
      return;
    }
    if (others.some(({ to }) => to?.source === column.source)) return;
    const first = opposite.from + Number(operator === 'IN');
    const pattern = sql.string(sql.word(first) === 'CONCAT' ? first + 2 : first) ?? '';
    let kind: Comparison['kind'] = RANGE.test(operator) ? 'range' : 'equal';
    if (operator === 'LIKE') kind = /^[%_]/.test(pattern) ? 'open-pattern' : 'range';
    this.comparisons.push({ column, kind, partner, branch, withNumber: sql.tokens[first]?.kind === 'number' });
  }
}
