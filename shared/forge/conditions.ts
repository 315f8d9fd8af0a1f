import { beyond } from '../php/errors';
import { isAbsent, PhpArray, PhpObject, toArray, toStr, type Value } from '../php/values';
import { type Connection, isRawSql } from './connection';
import { type Protection, protectName } from './names';

export type Joiner = 'AND' | 'OR';

const OPERATOR = /[<>=]|\s(?:IS|EXISTS|BETWEEN|IN|LIKE|NOT|REGEXP)\b/i;
const COMPARISON_AT_END = /(?:!=|<>|=|\bIS NOT|\bIS)$/i;
const QUALIFIED_NAME = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|(?<![\w.`])`?[A-Za-z_]\w*`?\.`?\w+`?(?![\w.`(])/gs;

/** A WHERE, HAVING or ON clause being built. Names are quoted last, when the query's aliases are known. */
export class Conditions {
  readonly #connection: Connection;
  readonly #parts: ((protection: Protection) => string)[] = [];
  #groupIsNew = true;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  get isEmpty(): boolean {
    return this.#parts.length === 0;
  }

  #add(joiner: Joiner, field: string, rest: string, escaped: boolean): void {
    const lead = this.#groupIsNew ? '' : `${joiner} `;
    this.#groupIsNew = false;
    this.#parts.push((protection) => lead + (escaped ? protectCondition(field, protection) : field) + rest);
  }

  compare(joiner: Joiner, key: Value | undefined, value: Value | undefined, escaped: boolean): void {
    if (isRawSql(key)) {
      this.#add(joiner, toStr(key), '', false);
      return;
    }
    for (const [name, given] of key instanceof PhpArray ? key.entries : [[toStr(key), value] as const]) {
      const field = String(name).trim();
      const comparison = COMPARISON_AT_END.exec(field)?.[0];
      if (given instanceof PhpObject && given.invoke) throw beyond('a subquery in a closure');
      if (!isAbsent(given)) {
        const literal = escaped ? this.#connection.escape(given) : toStr(given);
        const hasOperator = OPERATOR.test(field) && !field.endsWith(')');
        this.#add(joiner, field, `${hasOperator ? '' : ' ='} ${literal}`, escaped);
      } else if (comparison) {
        const test = /^(?:=|IS)$/i.test(comparison) ? ' IS NULL' : ' IS NOT NULL';
        this.#add(joiner, field.slice(0, -comparison.length).trimEnd(), test, escaped);
      } else this.#add(joiner, field, OPERATOR.test(field) ? '' : ' IS NULL', escaped);
    }
  }

  among(joiner: Joiner, not: boolean, key: Value | undefined, values: Value | undefined, escaped: boolean): void {
    const list = toArray(values)
      .values()
      .map((value) => (escaped ? this.#connection.escape(value) : toStr(value)));
    this.#add(joiner, toStr(key), ` ${not ? 'NOT ' : ''}IN (${list.join(',')})`, escaped);
  }

  like(
    joiner: Joiner,
    not: boolean,
    key: Value | undefined,
    match: Value | undefined,
    side: string,
    escapeWildcards: boolean,
  ): void {
    for (const [name, given] of key instanceof PhpArray ? key.entries : [[toStr(key), match] as const]) {
      const text = escapeWildcards ? toStr(given).replace(/[!%_]/g, '!$&') : toStr(given);
      const pattern = `${['both', 'before'].includes(side) ? '%' : ''}${text}${['both', 'after'].includes(side) ? '%' : ''}`;
      this.#add(joiner, String(name), ` ${not ? 'NOT ' : ''}LIKE ${this.#connection.escape(pattern)} ESCAPE '!'`, true);
    }
  }

  open(joiner: Joiner, not: boolean): void {
    this.#add(joiner, not ? 'NOT (' : '(', '', false);
    this.#groupIsNew = true;
  }

  close(): void {
    this.#groupIsNew = false;
    this.#parts.push(() => ')');
  }

  toSql(keyword: string, protection: Protection): string {
    return this.isEmpty ? '' : ` ${keyword} ${this.#parts.map((part) => part(protection)).join(' ')}`;
  }
}

/** Quotes the name that a condition starts with, and gives the prefix to qualified names. */
export function protectCondition(condition: string, protection: Protection): string {
  return condition
    .replace(QUALIFIED_NAME, (found) => (/^['"]/.test(found) ? found : protectName(found, protection)))
    .replace(/^(?!NOT\b|EXISTS\b)[\w$\u0080-\u00ff]+(?=$| ?[<>=!]| (?:IS|NOT|IN|LIKE|BETWEEN)\b)/i, (name) =>
      protectName(name, protection),
    );
}
