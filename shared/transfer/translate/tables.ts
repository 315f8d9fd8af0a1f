import { has } from '../../sql/capabilities';
import { quoteId } from '../../sql/quote';
import { spelling } from '../../sql/spellings';
import { ColumnTranslation, LARGE_TYPE } from './columns';
import { commaSeparated, findWords, type Item, type Report, type Source, spanOf } from './source';

const INDEX = /^(?:PRIMARY|UNIQUE|KEY|INDEX|FULLTEXT|SPATIAL)$/;
const NOT_A_COLUMN = /^(?:CONSTRAINT|FOREIGN|CHECK|LIKE)$/;
const LONGEST_NAME = 64;
const LONGEST_KEY_BYTES = 3072;

function keyParts(index: readonly Item[]): Item[][] {
  return commaSeparated(index.find(({ word }) => word === '(')?.inner ?? []);
}

/** The most bytes that a column can put into a key, or about that. */
function keyBytes([, type, length, ...rest]: readonly Item[], tableOptions: readonly Item[]): number {
  if (LARGE_TYPE.test(type?.word ?? '')) return Number.POSITIVE_INFINITY;
  if (!/CHAR$|BINARY$/.test(type?.word ?? '')) return 8;
  const charset = [...rest, ...tableOptions].find(({ word }) => /^(?:UTF8|LATIN|ASCII)/.test(word))?.word ?? 'UTF8MB4';
  const width = type?.word.endsWith('BINARY') || !charset.startsWith('UTF8') ? 1 : charset.includes('MB4') ? 4 : 3;
  return Number(length?.inner[0]?.word ?? 1) * width;
}

/** A CREATE TABLE on its way to another server. */
export class TableTranslation {
  readonly #source: Source;
  readonly #name: string;
  readonly #body: Item;
  readonly #parts: Item[][];
  readonly #options: Item[];
  readonly #report: Report;
  readonly #checkNames: Map<string, string>;

  /** `checkNames` has, in lower case, those that the database's tables have taken so far, each with its table. */
  constructor(source: Source, body: Item, checkNames: Map<string, string>, report: Report) {
    const at = source.items.indexOf(body);
    this.#source = source;
    this.#name = source.items[at - 1]?.value ?? '';
    this.#body = body;
    this.#parts = commaSeparated(body.inner);
    this.#options = source.items.slice(at + 1);
    this.#report = report;
    this.#checkNames = checkNames;
  }

  get columns(): Item[][] {
    return this.#parts.filter(
      ([first, second]) =>
        !INDEX.test(first?.word ?? '') && !NOT_A_COLUMN.test(first?.word ?? '') && second?.word !== 'FOR',
    );
  }

  translate(): void {
    const indexes = this.#parts.filter(([first]) => INDEX.test(first?.word ?? ''));
    const indexed = new Set(indexes.flatMap(keyParts).map(([column]) => column?.value));
    for (const part of this.#parts) if (findWords(part.slice(0, 3), 'CONSTRAINT')) this.#check(part);
    for (const part of indexes) this.#index(part);
    if (findWords(this.#body.inner, 'PERIOD', 'FOR') && !has(this.#report.target, 'systemVersioning'))
      this.#report.refused(`${this.#name} has a PERIOD`);
    for (const part of this.columns) {
      const [name, type] = part;
      if (!name || !type) continue;
      const column = new ColumnTranslation(this.#source, part, type, this.#name, this.#report);
      const condition = column.translate(indexed.has(name.value));
      if (!condition) continue;
      const check = this.#freeCheckName(`${this.#name}_${name.value}_chk`);
      this.#source.insert(spanOf(this.#body.inner).end, `, CONSTRAINT ${quoteId(check)} CHECK ${condition}`);
      this.#report.mapped("A column's check becomes one of its table", `${this.#name}.${name.value} as ${check}`);
    }
    this.#tableOptions(this.#options);
  }

  #leaveOut(part: readonly Item[]): void {
    const comma = this.#body.inner[this.#body.inner.indexOf(part[0] as Item) - 1];
    this.#source.remove(spanOf(comma ? [comma, ...part] : part));
  }

  #freeCheckName(wanted: string): string {
    let name = wanted;
    for (let count = 1; name.length > LONGEST_NAME || !this.#takeCheckName(name); count++)
      name = `${wanted.length > LONGEST_NAME - 6 ? 'chk' : wanted}_${count}`;
    return name;
  }

  #takeCheckName(name: string): boolean {
    const owner = this.#checkNames.get(name.toLowerCase());
    if (owner === undefined) this.#checkNames.set(name.toLowerCase(), this.#name);
    return owner === undefined;
  }

  #check(part: Item[]): void {
    const [, name, keyword] = part;
    const { target } = this.#report;
    if (!name || keyword?.word !== 'CHECK') return;
    const place = `${this.#name}.${name.value}`;
    if (!has(target, 'unenforcedChecks') && (findWords(part, 'NOT ENFORCED') || findWords(part, 'NOT', 'ENFORCED'))) {
      this.#leaveOut(part);
      this.#report.mapped('A check that is not enforced is left out', place);
    }
    if (!has(target, 'databaseWideCheckNames')) return;
    // Any table may have a CONSTRAINT_1, also one that is on the target already.
    if (!/^CONSTRAINT_\d+$/.test(name.value) && this.#takeCheckName(name.value)) return;
    const fresh = this.#freeCheckName(`${this.#name}_${name.value}`);
    this.#source.replace(name, quoteId(fresh));
    this.#report.mapped('A check is renamed, as its name must be unique in the database', `${place} to ${fresh}`);
  }

  #isTooLong(index: readonly Item[]): boolean {
    const bytes = keyParts(index).map(([name, prefix]) => {
      if (prefix?.word === '(') return Number(prefix.inner[0]?.word) * 4;
      return keyBytes(this.#parts.find(([column]) => column?.value === name?.value) ?? [], this.#options);
    });
    return bytes.reduce((sum, each) => sum + each, 0) > LONGEST_KEY_BYTES;
  }

  #lackedKind(index: readonly Item[]): string | undefined {
    const { target } = this.#report;
    if (!has(target, 'expressionIndexes') && keyParts(index).some(([first]) => first?.word === '('))
      return 'An index on an expression';
    const isLong = !has(target, 'longUniqueKeys') && findWords(index, 'USING', 'HASH') && this.#isTooLong(index);
    return isLong ? 'A unique key on long text' : undefined;
  }

  #index(part: Item[]): void {
    const { target } = this.#report;
    const place = `${this.#name}.${part[part.findIndex(({ word }) => word === '(') - 1]?.value}`;
    const lacked = this.#lackedKind(part);
    if (lacked) {
      this.#leaveOut(part);
      const loss = part[0]?.word === 'UNIQUE' ? ', so duplicates are no longer refused' : '';
      this.#report.mapped(`${lacked} is left out${loss}`, place);
      return;
    }
    const isCommented = has(target, 'versionCommentedClauses');
    const hidden = findWords(part, isCommented ? 'IGNORED' : 'INVISIBLE');
    if (hidden) {
      this.#source.replace(hidden, spelling(target.vendor, 'hiddenIndex'));
      this.#report.mapped(isCommented ? 'IGNORED becomes INVISIBLE' : 'INVISIBLE becomes IGNORED', place);
    }
    const parser = part.find(({ word }) => /^WITH PARSER `?(?:ngram|mecab)`?$/i.test(word));
    if (parser && !has(target, 'ngramParser')) {
      this.#source.remove(parser);
      this.#report.mapped('A full-text index loses its parser, and finds whole words', place);
    }
  }

  /** Partitions have options of their own. */
  #tableOptions(items: readonly Item[]): void {
    const { target } = this.#report;
    const isAria = Boolean(findWords(items, 'ENGINE', '=', 'ARIA')) && !has(target, 'ariaEngine');
    for (const [at, item] of items.entries()) {
      this.#tableOptions(item.inner);
      const value = items[at + 1]?.word === '=' ? items[at + 2] : undefined;
      if (!value) continue;
      if (isAria && item.word === 'ENGINE') {
        this.#source.replace(value, 'InnoDB');
        this.#report.mapped('Aria becomes InnoDB', this.#name);
      } else if (item.word === 'ENCRYPTION' && has(target, 'engineDefinedOptions') && /y/i.test(value.value)) {
        this.#source.replace(spanOf([item, value]), 'ENCRYPTED=YES');
        this.#report.mapped('ENCRYPTION becomes ENCRYPTED', this.#name);
      } else if (/^ENCRYPTED$/i.test(item.value) && !has(target, 'engineDefinedOptions') && /y/i.test(value.value)) {
        this.#source.replace(spanOf([item, value]), "ENCRYPTION='Y'");
        this.#report.mapped('ENCRYPTED becomes ENCRYPTION', this.#name);
      } else if (this.#isForeignOption(item) || (isAria && item.word === 'ROW_FORMAT')) {
        this.#source.remove(spanOf([item, value]));
        this.#report.mapped(`The option ${item.value.toUpperCase()} is left out`, this.#name);
      }
    }
    const versioning = findWords(items, 'WITH', 'SYSTEM', 'VERSIONING');
    if (!versioning || has(target, 'systemVersioning')) return;
    this.#source.remove(versioning);
    this.#report.mapped('System versioning is left out, so no history is kept', this.#name);
    if (findWords(items, 'BY', 'SYSTEM_TIME')) this.#report.refused(`${this.#name} is partitioned by SYSTEM_TIME`);
  }

  #isForeignOption({ word, kind }: Item): boolean {
    if (has(this.#report.target, 'engineDefinedOptions')) return word === 'COMPRESSION' || word === 'ENCRYPTION';
    return kind === 'identifier' || word === 'PAGE_CHECKSUM' || word === 'TRANSACTIONAL';
  }
}
