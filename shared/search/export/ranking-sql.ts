import { quoteString } from '../../sql/quote';
import { MAX_GAP } from '../engine/proximity';
import type { OrderKey } from '../plan/order';
import type { Plan } from '../plan/plan';
import type { Tuning } from '../plan/relevance';
import { ID_SLOT, TITLE_SLOT } from '../schema';
import {
  type Binder,
  forSomeValue,
  inlineText,
  joinSql,
  lowerSql,
  numberSql,
  overValues,
  predicateSql,
  testSql,
} from '../sql/expressions';
import { equalsPattern } from '../sql/pattern';
import { type SqlSource, valueSql } from '../sql/source';
import { formatNumber, YES_WORDS } from '../values';

// The two terms become these marks and everything else an x. The shortest run of x between unlike marks is the
// first that no later one undercuts.
const [FIRST, SECOND] = ['␁', '␂'];
const SHORTEST_GAP = `(?=${FIRST}x{1,${MAX_GAP}}${SECOND}|${SECOND}x{1,${MAX_GAP}}${FIRST}).(x++)(?!.*(?:${FIRST}(?!\\1)x+${SECOND}|${SECOND}(?!\\1)x+${FIRST}))`;

/** The pieces that the exported query and the exported model are both made of. Patterns are passed as SQL. */
export class RankingSql implements Binder {
  readonly #refer: (name: string) => string;
  /** Each text that the pieces refer to, by its name. */
  readonly texts = new Map<string, string>();

  constructor(
    readonly source: SqlSource,
    refer: (name: string) => string,
  ) {
    this.#refer = refer;
  }

  text(value: string, about: string): string {
    const known = [...this.texts].find(([, text]) => text === value)?.[0];
    const stem = about
      .toLowerCase()
      .replace(/[^a-z\d]+/g, '_')
      .slice(0, 30)
      .replace(/_$/, '');
    const name = known ?? `${stem}_${this.texts.size + 1}`;
    this.texts.set(name, value);
    return this.#refer(name);
  }

  bound(value: number | 'now', slot: number): string {
    if (value !== 'now') return formatNumber(value);
    const { slots, timeZone } = this.source.schema;
    if (!slots[slot]?.wallClock) return 'UNIX_TIMESTAMP()';
    return `TIMESTAMPDIFF(SECOND, '1970-01-01', ${timeZone === 'UTC' ? 'UTC_TIMESTAMP()' : 'NOW()'})`;
  }

  conditions(conditions: Plan['filters']): string[] {
    return conditions.map(({ predicate }) =>
      predicateSql(this.source, predicate, (slot, test) => testSql(this.source, slot, test, this)),
    );
  }

  hit(slots: number[], pattern: string): string {
    return joinSql(
      'OR',
      slots.map((slot) => forSomeValue(this.source, slot, `${valueSql(this.source, slot)} REGEXP ${pattern}`)),
    );
  }

  /** One term's count × weight, for each field. */
  points({ fields }: Tuning, pattern: string): string[] {
    return fields.map(({ slots, weight }) => {
      const counts = slots.map((slot) => {
        const replaced = (by: string): string =>
          `LENGTH(REGEXP_REPLACE(${valueSql(this.source, slot)}, ${pattern}, '${by}'))`;
        return overValues(this.source, slot, 'SUM', `${replaced('x')} - ${replaced('')}`);
      });
      return `${formatNumber(weight)} * ${counts.length > 1 ? `(${counts.join(' + ')})` : counts[0]}`;
    });
  }

  /** One pair of terms' 1/gap², for each field. */
  closeness({ fields }: Tuning, first: string, second: string): string[] {
    return fields.map(({ slots }) => {
      const values = slots.map((slot) => {
        const value = valueSql(this.source, slot);
        const marked = `REGEXP_REPLACE(REGEXP_REPLACE(${value}, ${first}, ${inlineText(FIRST)}), ${second}, ${inlineText(SECOND)})`;
        const runs = `REGEXP_REPLACE(${marked}, ${this.text(`[^${FIRST}${SECOND}]`, 'unmarked')}, 'x')`;
        const gap = `NULLIF(CHAR_LENGTH(REGEXP_SUBSTR(${runs}, ${this.text(SHORTEST_GAP, 'shortest gap')})), 0) - 1`;
        return overValues(
          this.source,
          slot,
          'MAX',
          `IF(${value} REGEXP ${first} AND ${value} REGEXP ${second}, 1 / POW(${gap}, 2), 0)`,
        );
      });
      return values.length > 1 ? `GREATEST(${values.join(', ')})` : values.join('');
    });
  }

  multiplier({ multipliers }: Tuning): string | undefined {
    const parts = multipliers.map(
      ({ slots: [slot = 0], weight }) => `${numberSql(this.source, slot, this)} * ${formatNumber(weight)}`,
    );
    if (parts.length < 2) return parts[0] && `COALESCE(${parts[0]}, 1)`;
    return `IF(COALESCE(${parts.join(', ')}) IS NULL, 1, ${parts.map((part) => `COALESCE(${part}, 0)`).join(' + ')})`;
  }

  columns(): string {
    return `${valueSql(this.source, ID_SLOT)} AS entry_id, ${valueSql(this.source, TITLE_SLOT)} AS title`;
  }

  order(keys: OrderKey[]): string[] {
    const numericId = this.source.values[ID_SLOT]?.numeric;
    return keys
      .filter(({ as }) => as !== 'raw' || !numericId)
      .map((key) => `${this.#sortValue(key)}${key.descending ? ' DESC' : ''}`);
  }

  #sortValue({ slot, as, list = [], descending }: OrderKey): string {
    const value = valueSql(this.source, slot);
    switch (as) {
      case 'raw':
        return `CAST(${value} AS BINARY)`;
      case 'text':
        return lowerSql(`COALESCE(${value}, '')`);
      case 'number':
        return numberSql(this.source, slot, this);
      case 'flag':
        return `(LOWER(TRIM(${value})) IN (${YES_WORDS.map((word) => quoteString(word)).join(', ')})) IS TRUE`;
      case 'custom': {
        const places = list.map(
          (item, place) =>
            `WHEN COALESCE(${value}, '') REGEXP ${this.text(equalsPattern(item), `is ${item}`)} THEN ${place}`,
        );
        return `CASE ${places.join(' ')} ELSE ${descending ? -1 : list.length} END`;
      }
    }
  }
}
