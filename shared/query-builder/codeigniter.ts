// A statement as calls to CodeIgniter 4's query builder. The framework finds names and operators in its arguments by
// patterns, so only plain names are left to it, and all else goes as RawSql.

import { phpString } from '../codegen/php';
import { tokenize } from '../sql/lexer';
import { placeholders } from '../sql/parameters';
import type { SqlMode } from '../sql/quote';
import { RESERVED_WORDS } from '../sql/vocabulary';
import { withoutCommas } from './joins';
import type { Condition, Group, Operand, Output, Query, Source, Test } from './model';
import { tryReading, unreadable } from './pieces';
import { hasConditions, Printer, printQuery } from './print';
import { equalities, nameParts } from './scope';

type Clause = 'where' | 'having';

function isPlain(name: string): boolean {
  return /^[A-Za-z]\w*$/.test(name) && !RESERVED_WORDS.has(name.toUpperCase());
}

function lacks(what: string): never {
  return unreadable(`CodeIgniter's builder cannot express ${what}.`);
}

function methodName(...words: (string | false)[]): string {
  const [first, ...rest] = words.filter((word) => word !== false);
  return first + rest.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
}

/** SQL as a PHP expression, in which each `:name` comes from the array `$parameters`. */
function sqlString(sql: string, mode: SqlMode): string {
  const parts: string[] = [];
  let copied = 0;
  for (const { name, start, end } of placeholders(sql, mode)) {
    parts.push(phpString(sql.slice(copied, start)), `$db->escape($parameters[${phpString(name)}])`);
    copied = end;
  }
  return [...parts, phpString(sql.slice(copied))].filter((part) => part !== "''").join(' . ');
}

class Writer {
  readonly subqueries: string[] = [];
  readonly #mode: SqlMode;
  readonly #printer: Printer;

  constructor(mode: SqlMode) {
    this.#mode = mode;
    this.#printer = new Printer(mode);
  }

  /** On one line, because the framework turns a subquery's line ends into spaces. */
  #text(sql: string): string {
    const tokens = tokenize(sql, { mode: this.#mode });
    if (tokens.some(({ text }) => text.includes('\n'))) lacks('a line end inside quotes');
    if (/:[A-Za-z][\w.]*:/.test(sql)) lacks('text that looks like one of its placeholders');
    const spaced = tokens.map(({ text, start }, at) => (at > 0 && tokens[at - 1]?.end !== start ? ` ${text}` : text));
    return sqlString(spaced.join(''), this.#mode);
  }

  #raw(sql: string): string {
    return `new RawSql(${this.#text(sql)})`;
  }

  #column(sql: string): string | undefined {
    const parts = nameParts(sql, this.#mode);
    return parts && parts.length < 3 && parts.every(isPlain) ? parts.join('.') : undefined;
  }

  /** PHP would round a long or fractional number, so those stay in SQL. */
  #value(operand: Operand | undefined): string | undefined {
    if (operand?.kind === 'text') return phpString(operand.text);
    return operand?.kind === 'number' && /^(0|-?[1-9]\d{0,14})$/.test(operand.text) ? operand.text : undefined;
  }

  #subquery(query: Query): string {
    const chain = this.chain(query);
    const variable = `$subquery${this.subqueries.length + 1}`;
    this.subqueries.push(`${variable} = ${chain.join('\n    ->')};`);
    return variable;
  }

  #test({ left, operator, right }: Test, clause: Clause, or: 'or' | false): string | undefined {
    const column = this.#column(left);
    const [first] = right;
    if (!column || operator.endsWith('EXISTS')) return undefined;
    const not = operator.startsWith('NOT') && 'not';
    const nested = (): string | undefined =>
      first?.kind === 'query' && right.length === 1 ? this.#subquery(first.query) : undefined;
    if (operator.endsWith('IN')) {
      const values = right.map((operand) => this.#value(operand));
      const list = values.every(Boolean) ? `[${values.join(', ')}]` : nested();
      return list && `${methodName(or, clause, not, 'in')}('${column}', ${list})`;
    }
    if (operator.endsWith('LIKE') && clause === 'where' && first?.kind === 'text') {
      const [, before, word, after] = /^(%?)([\p{L}\d ]+)(%?)$/u.exec(first.text) ?? [];
      const side = before && after ? '' : `, '${before ? 'before' : after ? 'after' : 'none'}'`;
      return word && `${methodName(or, not, 'like')}('${column}', ${phpString(word)}${side})`;
    }
    const value = /^(=|<>|<=?|>=?)$/.test(operator) ? (this.#value(first) ?? nested()) : undefined;
    const key = operator === '=' ? column : `${column} ${operator.replace('<>', '!=')}`;
    return value && `${methodName(or, clause)}('${key}', ${value})`;
  }

  #condition(item: Condition, clause: Clause, or: 'or' | false): string[] {
    if (item.kind !== 'group') {
      const call = item.kind === 'test' ? this.#test(item, clause, or) : undefined;
      return [call ?? `${methodName(or, clause)}(${this.#raw(this.#printer.condition(item))})`];
    }
    if (!hasConditions(item)) return [];
    const having = clause === 'having' && clause;
    const inside = this.#conditions({ ...item, negated: false }, clause);
    return [
      `${methodName(or, item.negated && 'not', having, 'groupStart')}()`,
      ...inside,
      `${methodName(having, 'groupEnd')}()`,
    ];
  }

  #conditions(group: Group, clause: Clause): string[] {
    if (group.negated) return this.#condition(group, clause, false);
    return group.items.flatMap((item, at) => this.#condition(item, clause, at > 0 && group.joiner === 'OR' && 'or'));
  }

  #plainTable({ origin, alias, hints }: Source): string | undefined {
    if (origin.kind !== 'table' || origin.database || hints) return undefined;
    const names = alias ? [origin.name, alias] : [origin.name];
    return names.every((name) => /^[A-Za-z]\w*$/.test(name)) ? `'${names.join(' ')}'` : undefined;
  }

  #from(source: Source | undefined): string {
    if (source?.origin.kind === 'query' && isPlain(source.alias))
      return `$db->newQuery()->fromSubquery(${this.#subquery(source.origin.query)}, '${source.alias}')`;
    return `$db->table(${(source && this.#plainTable(source)) ?? lacks('this FROM')})`;
  }

  #join(source: Source): string {
    const { join, on, using } = source;
    if (using || !/^(LEFT |RIGHT |CROSS )?JOIN$/.test(join)) lacks(using ? 'this USING' : 'this kind of join');
    const [left, right] = (equalities(on)[0] ?? []).map((sql) => this.#column(sql));
    const isSimple = left && right && on.items.length === 1 && on.items[0]?.kind === 'test';
    const table = this.#plainTable(source);
    const condition = isSimple
      ? `'${left} = ${right}'`
      : this.#raw(hasConditions(on) ? this.#printer.conditions(on) : 'TRUE');
    const side = /^(LEFT|RIGHT)/.exec(join)?.[0].toLowerCase();
    if (!table) return `join(${this.#text(this.#printer.source(source))}, ${condition}, '${side ?? ''}', false)`;
    return `join(${table}, ${condition}${side ? `, '${side}'` : ''})`;
  }

  #select(output: Output): string {
    const { value, aggregate, alias } = output;
    if (!aggregate && (alias === '' || isPlain(alias))) {
      if (value.kind === 'query' && alias) return `selectSubquery(${this.#subquery(value.query)}, '${alias}')`;
      const column = value.kind === 'sql' ? this.#column(value.text) : undefined;
      if (column) return `select('${alias ? `${column} AS ${alias}` : column}')`;
    }
    return `select(${this.#raw(this.#printer.output(output))})`;
  }

  #sets({ assignments }: Query): string[] {
    return assignments.map(({ column, values: [value, more] }) => {
      if (!value || more) lacks('this list of rows');
      const name = this.#column(column) ?? lacks('the names of these columns');
      return `set('${name}', ${this.#value(value) ?? `${this.#text(this.#printer.operand(value))}, false`})`;
    });
  }

  chain(query: Query): string[] {
    const { kind, limit, offset, groupBy, orderBy } = query;
    const [first, ...joined] = withoutCommas(query.sources);
    const hasWith = tokenize(query.before, { mode: this.#mode }).length > 0;
    if (hasWith || query.modifiers || query.windows || query.after || query.rollup) lacks('a clause of this statement');
    if (query.next || query.feed) lacks(query.next ? `this ${query.next.operator}` : 'INSERT with SELECT');
    if (!/^([1-9]\d{0,14} \d{0,15}| )$/.test(`${limit} ${offset}`)) lacks('this LIMIT');
    if (kind !== 'SELECT' && (joined.length > 0 || first?.alias)) lacks(`${kind} with joins or an alias`);
    if (kind === 'DELETE' && (orderBy.length > 0 || !hasConditions(query.where)))
      lacks('DELETE with an order or without WHERE');
    if (kind === 'INSERT') return [this.#from(first), ...this.#sets(query)];
    const named = (sql: string, ...more: string[]): string => {
      const column = this.#column(sql);
      return (column ? [`'${column}'`, ...more] : [this.#text(sql), ...more, 'false']).join(', ');
    };
    return [
      this.#from(first),
      ...(kind === 'SELECT' && query.distinct ? ['distinct()'] : []),
      ...(kind === 'SELECT' ? query.outputs.map((output) => this.#select(output)) : []),
      ...(kind === 'UPDATE' ? this.#sets(query) : []),
      ...joined.map((source) => this.#join(source)),
      ...this.#conditions(query.where, 'where'),
      ...groupBy.map((sql) => `groupBy(${named(sql)})`),
      ...this.#conditions(query.having, 'having'),
      ...orderBy.map(({ sql, descending }) => `orderBy(${named(sql, descending ? "'DESC'" : "'ASC'")})`),
      ...(limit ? [`limit(${offset ? `${limit}, ${Number(offset)}` : limit})`] : []),
    ];
  }
}

/** PHP that leaves a SELECT's rows in `$rows`. What the builder cannot express goes to `$db->query()`, with the reason. */
export function codeIgniterCode(query: Query, mode: SqlMode): string {
  const writer = new Writer(mode);
  const { value: chain, reason } = tryReading(() => writer.chain(query));
  const selects = query.kind === 'SELECT';
  const run = selects ? ['get()', 'getResultArray()'] : [`${query.kind.toLowerCase()}()`];
  const calls = chain
    ? [...chain, ...run]
    : [`$db->query(${sqlString(printQuery(query, mode), mode)})`, ...run.slice(1)];
  const statement = `${selects ? '$rows = ' : ''}${calls.join('\n    ->')};`;
  const body = (chain ? [...writer.subqueries, statement] : [`// ${reason}\n${statement}`]).join('\n\n');
  const imports = body.includes('new RawSql(') ? 'use CodeIgniter\\Database\\RawSql;\n\n' : '';
  return `${imports}$db = db_connect();\n\n${body}\n`;
}
