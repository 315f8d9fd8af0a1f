import { has } from '../../sql/capabilities';
import { ADDRESS_TYPES } from '../../sql/stand-ins';
import { findWords, type Item, type Report, type Source, spanOf } from './source';

export const LARGE_TYPE = /TEXT$|BLOB$|^JSON$|^GEOM|POINT$|LINESTRING$|POLYGON$/;

/** One column of a CREATE TABLE, on its way to another server. */
export class ColumnTranslation {
  readonly #source: Source;
  readonly #items: Item[];
  readonly #type: Item;
  readonly #report: Report;
  readonly #place: string;

  constructor(source: Source, items: Item[], type: Item, table: string, report: Report) {
    this.#source = source;
    this.#items = items;
    this.#type = type;
    this.#report = report;
    this.#place = `${table}.${items[0]?.value}`;
  }

  /** Gives the condition of a check that must become one of the table's. */
  translate(isIndexed: boolean): string | undefined {
    this.#typeName();
    this.#shapes();
    this.#generation();
    this.#invisibility();
    this.#default();
    return this.#check(isIndexed);
  }

  #lacks(capability: Parameters<typeof has>[1]): boolean {
    return !has(this.#report.target, capability);
  }

  #mapped(change: string): void {
    this.#report.mapped(change, this.#place);
  }

  #after(word: string, count: number): Item[] {
    const at = this.#items.findIndex((item, index) => index > 1 && item.word === word);
    return at < 0 ? [] : this.#items.slice(at, at + 1 + count);
  }

  #typeName(): void {
    const { word } = this.#type;
    const text = ADDRESS_TYPES[word];
    if (text && this.#lacks('addressTypes')) {
      this.#source.replace(this.#type, text);
      this.#mapped(`${word} becomes ${text.toUpperCase()}, which takes any text and sorts as text`);
    }
    // The server does this by itself.
    if (word === 'JSON' && this.#lacks('nativeJson')) this.#mapped('JSON becomes LONGTEXT with a JSON_VALID check');
  }

  #shapes(): void {
    if (!this.#lacks('enforcedSrids')) {
      const system = this.#after('REF_SYSTEM_ID', 2);
      if (system.length === 0) return;
      this.#source.remove(spanOf(system));
      this.#mapped('REF_SYSTEM_ID is left out; each shape keeps its own SRID');
      return;
    }
    if (this.#type.word === 'GEOMCOLLECTION') {
      this.#source.replace(this.#type, 'geometrycollection');
      this.#mapped('GEOMCOLLECTION becomes GEOMETRYCOLLECTION');
    }
    const commented = this.#items.filter(({ word }) => /^SRID \d/.test(word));
    const srid = commented.length > 0 ? commented : this.#after('SRID', 1);
    if (srid.length === 0) return;
    this.#source.remove(spanOf(srid));
    this.#mapped('SRID is left out, so the column takes any; each shape keeps its own');
  }

  #generation(): void {
    const items = this.#items;
    if (findWords(items, 'AS', 'ROW') && this.#lacks('systemVersioning'))
      this.#report.refused(`${this.#place} marks the period of a system-versioned table`);
    const exemption = findWords(items, 'WITHOUT', 'SYSTEM', 'VERSIONING');
    if (exemption && this.#lacks('systemVersioning')) this.#source.remove(exemption);
    if (!findWords(items, 'AS', '(') || !this.#lacks('notNullGeneratedColumns')) return;
    const required = findWords(items, 'NOT', 'NULL');
    const nullability = required ?? findWords(items, 'NULL');
    if (nullability) this.#source.remove(nullability);
    if (required) this.#mapped('A generated column loses NOT NULL');
  }

  /** MySQL writes INVISIBLE in a version comment, which MariaDB would pass over without a word. */
  #invisibility(): void {
    const items = this.#items;
    const mark = items.find(({ word, kind }) => word === 'INVISIBLE' && kind === 'version-open');
    if (!mark || !this.#lacks('versionCommentedClauses')) return;
    const hasValue = ['DEFAULT', 'AUTO_INCREMENT', 'AS'].some((word) => findWords(items, word));
    if (hasValue || !findWords(items, 'NOT', 'NULL')) {
      this.#source.replace(mark, 'INVISIBLE');
      this.#mapped('INVISIBLE is taken out of its version comment');
    } else {
      this.#source.remove(mark);
      this.#mapped('An invisible column with neither NULL nor a default becomes visible');
    }
  }

  #default(): void {
    const [, first, second] = this.#after('DEFAULT', 2);
    if (!first || first.word === '(' || first.word === 'NULL' || !this.#lacks('bareExpressionDefaults')) return;
    const isCall = second?.word === '(';
    const isClock = /^(?:CURRENT_TIMESTAMP|NOW)$/.test(first.word) && /^(?:DATETIME|TIMESTAMP)$/.test(this.#type.word);
    if (isClock || !(isCall || first.kind === 'identifier' || LARGE_TYPE.test(this.#type.word))) return;
    const last = second && (isCall || /^[-+_]/.test(first.word)) ? second : first;
    this.#source.insert(first.start, '(');
    this.#source.insert(last.end, ')');
    this.#mapped('The default is put in parentheses, as an expression');
  }

  #check(isIndexed: boolean): string | undefined {
    const [keyword, condition] = this.#after('CHECK', 1);
    if (!keyword || !condition || !this.#lacks('inlineChecks') || findWords(this.#items, 'CONSTRAINT'))
      return undefined;
    this.#source.remove(spanOf([keyword, condition]));
    const [call, argument, ...more] = condition.inner;
    const isOwn = argument?.inner.length === 1 && argument.inner[0]?.value === this.#items[0]?.value;
    const isJson = this.#type.word === 'LONGTEXT' && call?.word === 'JSON_VALID' && isOwn && more.length === 0;
    // A column of the JSON type cannot be in an index.
    if (!isJson || isIndexed || this.#lacks('nativeJson')) return this.#source.textOf(condition);
    this.#source.replace(this.#type, 'json');
    for (const clause of [this.#after('CHARACTER', 2), this.#after('COLLATE', 1)])
      if (clause.length > 0) this.#source.remove(spanOf(clause));
    this.#mapped(
      'LONGTEXT with a JSON_VALID check becomes JSON, which sorts keys, keeps the last of a repeated key, respaces the text and holds fractions as doubles',
    );
    return undefined;
  }
}
