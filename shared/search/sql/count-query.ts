import type { Flavor } from '../../sql/flavor';
import { escapeLike } from '../../sql/quote';
import { spelling } from '../../sql/spellings';
import { boundFor } from '../engine/match';
import { conditionsOf, isScored, type Plan } from '../plan/plan';
import { allOf, type Needle, type Test } from '../plan/predicate';
import { ID_SLOT } from '../schema';
import { isAscii } from '../text';
import {
  type Binder,
  forSomeValue,
  inlineText,
  joinSql,
  lowerSql,
  overValues,
  predicateSql,
  testSql,
} from './expressions';
import { MAX_PATTERN_TERM, NOT_PLAIN, needlePattern } from './pattern';
import { type SqlSource, valueSql } from './source';
import type { RankerColumns } from './word-queries';

/**
 * Each row of the result holds a doubt flag, the value of each of `slots`, and then the count of every
 * term in every weighted field. A row in doubt may not match at all: the scorer must read its text.
 */
interface CountQuery {
  sql: string;
  slots: number[];
}

const NUMBER_CHARACTERS = /^[\d.-]+$/;
const SIMPLE_WORD = /^[a-z\d_]+$/;

function notAsciiSql(value: string): string {
  return `LENGTH(${value}) <> CHAR_LENGTH(${value})`;
}

/** Writes the tests so that no matching row is lost, and collects what would put a row in doubt. */
class CountWriter {
  readonly #source: SqlSource;
  readonly #flavor: Flavor;
  readonly #hasPatterns: boolean;
  readonly doubts = new Set<string>();
  readonly #binder: Binder;

  constructor(source: SqlSource, flavor: Flavor, now: number, hasPatterns: boolean) {
    this.#source = source;
    this.#flavor = flavor;
    this.#hasPatterns = hasPatterns;
    // The exponent makes the server compare doubles, as the scorer does.
    this.#binder = {
      text: inlineText,
      bound: (bound, slot) => boundFor(source.schema, slot, bound, now).toExponential(),
    };
  }

  readonly test = (slot: number, test: Test, wanted: boolean): string => {
    const value = valueSql(this.#source, slot);
    const numeric = this.#source.values[slot]?.numeric;
    const exact = (binder = this.#binder): string => testSql(this.#source, slot, test, binder);
    if (test.kind === 'prefix') {
      const doubt = this.#doubt(slot, notAsciiSql(`LEFT(${value}, ${[...test.bound].length})`));
      return wanted ? `(${exact()} OR ${doubt})` : `(${exact()} AND NOT (${doubt}))`;
    }
    if (test.kind !== 'contains' && test.kind !== 'equals') {
      const parsesText = !numeric && (test.kind === 'number' || this.#source.schema.slots[slot]?.type === 'date');
      return parsesText && !this.#hasPatterns ? this.#unknown(wanted) : exact();
    }
    if (numeric && !NUMBER_CHARACTERS.test(test.text)) return 'FALSE';
    if (!this.#canMatch(test.text)) {
      const unknown = this.#unknown(wanted);
      if (!wanted || !isAscii(test.text)) return unknown;
      const like = inlineText(`%${escapeLike(test.text.toLowerCase())}%`);
      return `(${lowerSql(value)} LIKE ${like} ESCAPE '!' OR ${notAsciiSql(value)})`;
    }
    if (numeric) return exact();
    // Such a test is mostly of a status, and for a short value starting a pattern is the dear part.
    const isWord = test.kind === 'equals' && SIMPLE_WORD.test(test.text);
    const doubt = this.#doubtUnlessPlain(slot, isWord);
    // One expression, so that a row without the term is read once.
    const matches = wanted
      ? exact({ ...this.#binder, text: (pattern) => inlineText(`${pattern}|${NOT_PLAIN}`) })
      : `(${exact()} AND NOT (${doubt}))`;
    return isWord ? `(CAST(${value} AS BINARY) = CAST(${inlineText(test.text)} AS BINARY) OR ${matches})` : matches;
  };

  count(slots: number[], needle: Needle): string {
    const counts = slots.map((slot) => {
      const numeric = this.#source.values[slot]?.numeric;
      if (numeric && !NUMBER_CHARACTERS.test(needle.text)) return '0';
      if (!this.#canMatch(needle.text)) return this.#unknown(false);
      if (!numeric) this.#doubtUnlessPlain(slot);
      const value = valueSql(this.#source, slot);
      const oneLonger = inlineText(`${spelling(this.#flavor.vendor, 'wholeMatch')}x`);
      const count = `LENGTH(REGEXP_REPLACE(${value}, ${inlineText(needlePattern(needle))}, ${oneLonger})) - LENGTH(${value})`;
      return overValues(this.#source, slot, 'SUM', count);
    });
    return counts.join(' + ');
  }

  where(plan: Plan): string {
    return predicateSql(this.#source, allOf(conditionsOf(plan).map(({ predicate }) => predicate)), this.test);
  }

  /** To be asked last, when every doubt has been collected. */
  doubtFlag(): string {
    return `(${this.doubts.has('TRUE') ? 'TRUE' : joinSql('OR', [...this.doubts])}) IS TRUE`;
  }

  #canMatch(text: string): boolean {
    return this.#hasPatterns && [...text].length <= MAX_PATTERN_TERM;
  }

  #unknown(wanted: boolean): string {
    this.doubts.add('TRUE');
    return wanted ? 'TRUE' : 'FALSE';
  }

  #doubt(slot: number, condition: string): string {
    this.doubts.add(forSomeValue(this.#source, slot, condition));
    return condition;
  }

  #doubtUnlessPlain(slot: number, isShort = false): string {
    const value = valueSql(this.#source, slot);
    const notPlain = `${value} REGEXP ${inlineText(`(?-i)${NOT_PLAIN}`)}`;
    return this.#doubt(slot, isShort ? `(${notAsciiSql(value)} AND ${notPlain})` : notPlain);
  }
}

/** Without `patterns` the server only narrows the rows down, and leaves them all in doubt. */
export function countQuery(source: SqlSource, plan: Plan, flavor: Flavor, now: number, patterns: boolean): CountQuery {
  const writer = new CountWriter(source, flavor, now, patterns);
  const where = writer.where(plan);
  const counts = plan.tuning.fields.flatMap(({ slots }) => plan.counted.map((needle) => writer.count(slots, needle)));
  const multipliers = isScored(plan) ? plan.tuning.multipliers.flatMap(({ slots }) => slots) : [];
  const slots = [...new Set([ID_SLOT, ...plan.order.map(({ slot }) => slot), ...multipliers])];
  const columns = [writer.doubtFlag(), ...slots.map((slot) => valueSql(source, slot)), ...counts];
  return { sql: `SELECT ${columns.join(', ')} FROM ${source.from} WHERE ${where}`, slots };
}

/** Each row holds a doubt flag, whether it passes the filters, the value of each of `slots`, and the ranker's columns. */
export function rankerQuery(
  source: SqlSource,
  plan: Plan,
  flavor: Flavor,
  now: number,
  patterns: boolean,
  ranker: RankerColumns,
): CountQuery {
  const writer = new CountWriter(source, flavor, now, patterns);
  const passes = `(${writer.where(plan)}) IS TRUE`;
  for (const doubt of ranker.doubts) writer.doubts.add(doubt);
  const slots = [...new Set([ID_SLOT, ...plan.order.map(({ slot }) => slot)])];
  const columns = [writer.doubtFlag(), passes, ...slots.map((slot) => valueSql(source, slot)), ...ranker.columns];
  return { sql: `SELECT ${columns.join(', ')} FROM ${source.from} WHERE ${ranker.where}`, slots };
}
