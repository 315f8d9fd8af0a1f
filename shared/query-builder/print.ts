import { tokenize } from '../sql/lexer';
import { SQL_NUMBER } from '../sql/parameters';
import { quoteId, quoteString, type SqlMode } from '../sql/quote';
import { quoteIdIfNeeded } from '../sql/vocabulary';
import {
  type Condition,
  type Group,
  nameOf,
  type Operand,
  type Output,
  type Query,
  type Source,
  type Test,
} from './model';
import { has, LOOSER_THAN_AND, LOOSER_THAN_VALUE, piecesOf, tryReading } from './pieces';

/** Stands where the user has yet to type. No server runs it, so an unfinished condition never widens a DELETE. */
const MISSING = '?';

/** A bare name that begins with an underscore might be read as a character set, as `_binary` is. */
export function sqlName(name: string): string {
  return name.startsWith('_') ? quoteId(name) : quoteIdIfNeeded(name);
}

export function aggregated(aggregate: string, sql: string): string {
  const [name, distinct] = aggregate.split(' ');
  return aggregate ? `${name}(${distinct ? `${distinct} ` : ''}${sql})` : sql;
}

export function hasConditions({ items }: Group): boolean {
  return items.some((item) => item.kind !== 'group' || hasConditions(item));
}

/** Turns the parts of a statement into SQL for a session in one mode. */
export class Printer {
  readonly #mode: SqlMode;
  readonly #indent: string;

  constructor(mode: SqlMode, indent = '') {
    this.#mode = mode;
    this.#indent = indent;
  }

  /** Typed SQL. A comment at its end must not swallow what follows, nor may a loose operator reach beyond it. */
  fragment(text: string, looser: readonly string[] = []): string {
    let sql = text.trim() || MISSING;
    const last = /--|#/.test(sql) ? tokenize(sql, { mode: this.#mode, comments: true }).at(-1) : undefined;
    if (last?.kind === 'comment' && !last.text.startsWith('/*')) sql += '\n';
    const pieces = looser.length > 0 ? tryReading(() => piecesOf(sql, this.#mode)).value : undefined;
    return pieces && has(pieces, looser) ? `(${sql})` : sql;
  }

  operand(operand: Operand, looser?: readonly string[]): string {
    if (operand.kind === 'query') {
      const inner = `${this.#indent}    `;
      return `(\n${inner}${new Printer(this.#mode, inner).query(operand.query)}\n${this.#indent}  )`;
    }
    if (operand.kind === 'sql') return this.fragment(operand.text, looser);
    const number = operand.kind === 'number' ? operand.text.trim() : undefined;
    if (number === '') return MISSING;
    return number && SQL_NUMBER.test(number) ? number : quoteString(operand.text, this.#mode);
  }

  #test({ left, operator, right }: Test): string {
    const values = right.map((operand) => this.operand(operand, LOOSER_THAN_VALUE));
    const [first = MISSING, second = MISSING] = values;
    if (operator.endsWith('EXISTS')) return `${operator} ${first}`;
    const start = `${this.fragment(left, LOOSER_THAN_VALUE)} ${operator}`;
    if (operator.endsWith('NULL')) return start;
    if (operator.endsWith('BETWEEN')) return `${start} ${first} AND ${second}`;
    const isList = operator.endsWith('IN') && !(right.length === 1 && right[0]?.kind === 'query');
    return isList ? `${start} (${values.join(', ') || MISSING})` : `${start} ${first}`;
  }

  /** One item of a group, safe beside AND and OR. */
  condition(condition: Condition): string {
    if (condition.kind === 'test') return this.#test(condition);
    if (condition.kind === 'sql') return this.fragment(condition.text, LOOSER_THAN_AND);
    return `${condition.negated ? 'NOT ' : ''}(${this.conditions({ ...condition, negated: false })})`;
  }

  conditions(group: Group, gap = ' '): string {
    if (group.negated) return this.condition(group);
    const items = group.items.filter((item) => item.kind !== 'group' || hasConditions(item));
    return items.map((item) => this.condition(item)).join(`${gap}${group.joiner} `);
  }

  expression({ value, aggregate }: Output): string {
    return aggregated(aggregate, this.operand(value));
  }

  output(output: Output): string {
    return this.expression(output) + (output.alias ? ` AS ${sqlName(output.alias)}` : '');
  }

  source({ origin, alias, hints }: Source): string {
    const body =
      origin.kind === 'table'
        ? [...(origin.database ? [origin.database] : []), origin.name].map(sqlName).join('.')
        : this.operand(origin);
    return [body, alias && `AS ${sqlName(alias)}`, hints && this.fragment(hints)].filter(Boolean).join(' ');
  }

  #sources(sources: readonly Source[]): string {
    const parts = sources.map((source, at) => {
      const { join, on, using } = source;
      if (at === 0) return this.source(source);
      const joined = `${join === ',' ? ',' : `\n${this.#indent}${join}`} ${this.source(source)}`;
      if (using) return `${joined} USING (${this.fragment(using)})`;
      if (hasConditions(on)) return `${joined} ON ${this.conditions(on)}`;
      return /^(LEFT|RIGHT)/.test(join) ? `${joined} ON TRUE` : joined;
    });
    return parts.join('') || MISSING;
  }

  #list(start: string, items: readonly string[]): string {
    const line = `${start} ${items.join(', ')}`;
    const gap = `\n${this.#indent}  `;
    return line.length <= 44 && !line.includes('\n') ? line : start + gap + items.join(`,${gap}`);
  }

  #insert({ sources: [target], assignments, feed }: Query, verb: string): string[] {
    const table = target ? this.source({ ...target, alias: '', hints: '' }) : MISSING;
    const named = assignments.some(({ column }) => column);
    const columns = named ? ` (${assignments.map(({ column }) => this.fragment(column)).join(', ')})` : '';
    const rows = Array.from({ length: Math.max(1, ...assignments.map(({ values }) => values.length)) }, (_, row) => {
      const values = assignments.map(({ values }) => this.operand(values[row] ?? { kind: 'sql', text: 'DEFAULT' }));
      return `(${values.join(', ') || MISSING})`;
    });
    return [`${verb} INTO ${table}${columns}`, feed ? this.query(feed) : this.#list('VALUES', rows)];
  }

  #start(query: Query, verb: string): string[] {
    const { kind, sources, outputs, assignments, targets } = query;
    const from = this.#sources(sources);
    if (kind === 'SELECT') {
      const list = outputs.length > 0 ? outputs.map((output) => this.output(output)) : ['*'];
      return [this.#list(query.distinct ? `${verb} DISTINCT` : verb, list), sources.length > 0 ? `FROM ${from}` : ''];
    }
    if (kind === 'UPDATE') {
      const list = assignments.map(
        ({ column, values: [value] }) => `${this.fragment(column)} = ${value ? this.operand(value) : MISSING}`,
      );
      return [`${verb} ${from}`, this.#list('SET', list.length > 0 ? list : [MISSING])];
    }
    // MariaDB takes an alias only in the form for several tables, which in turn takes no order or limit.
    const [first, second] = sources;
    const needsTarget = first && (second || (first.alias && !query.limit && query.orderBy.length === 0));
    const target = targets.trim() ? this.fragment(targets) : needsTarget && sqlName(nameOf(first));
    return [target ? `${verb} ${target} FROM ${from}` : `${verb} FROM ${from}`];
  }

  #filters({ where, groupBy, rollup, having, windows, orderBy, limit, offset }: Query): string[] {
    const gap = `\n${this.#indent}  `;
    const count = (text: string): string => (/^(\d+|:\w+)$/.test(text.trim()) ? text.trim() : MISSING);
    const groups = groupBy.map((sql) => this.fragment(sql));
    const order = orderBy.map(({ sql, descending }) => this.fragment(sql) + (descending ? ' DESC' : ''));
    return [
      hasConditions(where) ? `WHERE ${this.conditions(where, gap)}` : '',
      groups.length > 0 ? this.#list('GROUP BY', groups) + (rollup ? ' WITH ROLLUP' : '') : '',
      hasConditions(having) ? `HAVING ${this.conditions(having, gap)}` : '',
      windows.trim() && `WINDOW ${this.fragment(windows)}`,
      order.length > 0 ? this.#list('ORDER BY', order) : '',
      // There is no OFFSET without a LIMIT, so the largest stands for none.
      (limit || offset) && `LIMIT ${count(limit || '18446744073709551615')}${offset && ` OFFSET ${count(offset)}`}`,
    ];
  }

  query(query: Query): string {
    const { kind, before, modifiers, after, next } = query;
    if (kind === 'SELECT' && query.sources.length + query.outputs.length === 0 && !next) return before.trim();
    const verb = modifiers.trim() ? `${kind} ${this.fragment(modifiers)}` : kind;
    const lines = [
      before.trim(),
      ...(kind === 'INSERT' ? this.#insert(query, verb) : [...this.#start(query, verb), ...this.#filters(query)]),
      after.trim() && this.fragment(after),
      ...(next ? [next.operator, this.query(next.query)] : []),
    ];
    return lines.filter(Boolean).join(`\n${this.#indent}`);
  }
}

export function printQuery(query: Query, mode: SqlMode): string {
  return new Printer(mode).query(query);
}
