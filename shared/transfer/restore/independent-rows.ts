import { DUMP_OPENING } from '../dump-format';
import type { DumpStatement } from './dump-statement';

/** Rows that arrive out of order could be stored differently under these, or get in each other's way. */
const ORDER_MATTERS = /^(?:FULLTEXT|SPATIAL|VECTOR|VERSIONING|SELECT|TEMPORARY|EXISTS)$|^USING HASH$/;

function keepsRowsByKey({ tokens }: DumpStatement): boolean {
  const words = tokens.map(({ upper }) => upper);
  const text = words.join(' ');
  const hasAny = words.some((word, at) => ORDER_MATTERS.test(word) || ORDER_MATTERS.test(`${word} ${words[at + 1]}`));
  return !hasAny && text.includes(' , PRIMARY KEY ( ') && text.includes(' ) ENGINE = INNODB ');
}

/**
 * Follows a dump of ours, to tell which INSERTs any connection may run in any order: literal rows for the table that
 * was just created, which has a primary key and no trigger yet. A statement that we do not write, such as one that
 * somebody added, might change what rows mean, so after it there are none.
 */
export class IndependentRows {
  #opened = 0;
  #isOurs = true;
  #table: string | undefined;

  /** To be given every statement that runs, in order. */
  follow(statement: DumpStatement): boolean {
    const { sql, verb, topic, isLiteralRows, subjects } = statement;
    if (!this.#isOurs) return false;
    if (this.#opened < DUMP_OPENING.length) {
      this.#isOurs = sql.replaceAll('\r', '') === DUMP_OPENING[this.#opened++];
      return false;
    }
    const name = subjects[0]?.name?.text;
    if (isLiteralRows) return sql.startsWith('INSERT INTO') && name !== undefined && name === this.#table;
    const defines = /^(?:CREATE|DROP|USE)$/.test(verb) && (topic === 'table' || topic === 'database');
    this.#isOurs = defines || sql.startsWith('DO SETVAL(') || (verb === 'INSERT' && topic === 'table');
    const isNew = verb === 'CREATE' && topic === 'table' && !subjects[0]?.database && keepsRowsByKey(statement);
    if (verb !== 'INSERT') this.#table = isNew ? name : undefined;
    return false;
  }
}
