import { AppError } from '../../base/error';
import { formatCount } from '../../base/format';
import { has } from '../../sql/capabilities';
import { describeSeries, type Flavor } from '../../sql/flavor';
import { quoteString, type SqlMode } from '../../sql/quote';
import { foreignModes } from '../../sql/sql-modes';
import type { DumpStatement } from '../restore/dump-statement';
import { translateExpressions } from './expressions';
import { defaultGeneratedValues, layoutOf, type RowLayout } from './generated-values';
import { type Item, type Report, Source } from './source';
import { TableTranslation } from './tables';

const PLACES_SHOWN = 8;
/** A program that was made under one of these reads differently without it. */
const DIALECTS = /^(?:ORACLE|EMPTY_STRING_IS_NULL|SIMULTANEOUS_ASSIGNMENT)$/;

function flattened(items: readonly Item[]): Item[] {
  return items.flatMap((item) => (item.kind === 'version-open' ? item.inner : item));
}

/**
 * Rewrites the definitions of one vendor's dump for the other's server, and keeps a list of what it changed.
 * It goes by what the target lacks, so a statement that the target takes comes through as it is. No stored value is changed.
 */
export class Translator implements Report {
  readonly target: Flavor;
  readonly #places = new Map<string, Set<string>>();
  readonly #problems = new Set<string>();
  /** Of the tables that have generated columns. */
  readonly #layouts = new Map<string, RowLayout>();
  #checkNames = new Map<string, string>();

  constructor(target: Flavor) {
    this.target = target;
  }

  mapped(change: string, place: string): void {
    this.#places.set(change, (this.#places.get(change) ?? new Set<string>()).add(place));
  }

  mappedCollation(from: string, to: string, place: string): void {
    this.mapped(`The collation ${from} becomes ${to}, so some text may sort or compare differently`, place);
  }

  refused(problem: string): void {
    this.#problems.add(problem);
  }

  /** A sentence for each kind of change, with the places that it touches. */
  get mappings(): string[] {
    return [...this.#places].map(([change, all]) => {
      const places = [...all].filter(Boolean);
      // Nearly every table has a collation. Any other change is worth seeing in each place.
      const shown = change.startsWith('The collation ') ? places.slice(0, PLACES_SHOWN) : places;
      const more = places.length > shown.length ? ` and ${formatCount(places.length - shown.length)} more` : '';
      return `${change}${places.length > 0 ? `: ${shown.join(', ')}${more}` : ''}.`;
    });
  }

  /** Throws if something so far has no counterpart on the target. */
  assertWhole(decode: (text: string) => string = String): void {
    if (this.#problems.size === 0) return;
    const list = [...this.#problems].map((problem) => `${decode(problem)}.`).join('\n');
    throw new AppError('untranslatable', `${describeSeries(this.target)} has nothing to put for this:\n${list}`, {
      hint: 'Change that in the source, or take only the other tables (--table).',
    });
  }

  translate(statement: DumpStatement, mode: SqlMode): string {
    const { sql, verb, topic, tokens, subjects } = statement;
    if (verb === 'USE') this.#checkNames = new Map();
    if (verb === 'SET') return this.#modes(new Source(sql, mode), mode);
    const name = subjects[0]?.name ? statement.nameOf(subjects[0].name) : '';
    if (verb === 'INSERT' || verb === 'REPLACE') return this.#rows(name, sql, mode);
    if (verb !== 'CREATE' || topic === 'account') return sql;
    const header = tokens.slice(1, 12).map(({ upper }) => upper);
    if (topic === 'table' && header.slice(0, 3).includes('SEQUENCE') && !has(this.target, 'sequences'))
      this.refused(`${name} is a sequence`);
    if (topic === 'other' && header.includes('PACKAGE') && !has(this.target, 'packages'))
      this.refused('There is a package');

    const expressions = new Source(sql, mode);
    translateExpressions(expressions, expressions.items, name, this);
    if (topic !== 'table' || !header.slice(0, 4).includes('TABLE')) return expressions.edited();
    const source = new Source(expressions.edited(), mode);
    const body = source.items.find(({ word }) => word === '(');
    if (!body) return source.edited();
    const table = new TableTranslation(source, body, this.#checkNames, this);
    table.translate();
    const layout = layoutOf(table.columns);
    if (layout.generated.size > 0) this.#layouts.set(name, layout);
    else this.#layouts.delete(name);
    return source.edited();
  }

  #rows(table: string, sql: string, mode: SqlMode): string {
    const layout = has(this.target, 'ignoresGeneratedValues') ? undefined : this.#layouts.get(table);
    const source = layout && new Source(sql, mode);
    if (!layout || !source || !defaultGeneratedValues(source, layout)) return sql;
    this.mapped('The server works out the values of generated columns afresh', table);
    return source.edited();
  }

  #modes(source: Source, mode: SqlMode): string {
    const items = flattened(source.items);
    for (const [at, item] of items.entries()) {
      if (item.kind !== 'string' || !/^(?:@@(?:session\.)?)?sql_mode$/i.test(items[at - 2]?.word ?? '')) continue;
      const foreign = foreignModes(item.value, this.target.vendor);
      if (foreign.length === 0) continue;
      const kept = item.value.split(',').filter((part) => !foreign.includes(part.trim().toUpperCase()));
      source.replace(item, quoteString(kept.join(), mode));
      for (const part of foreign) {
        if (DIALECTS.test(part)) this.refused(`A stored program was made under the sql_mode ${part}`);
        else if (part !== 'NO_AUTO_CREATE_USER') this.mapped(`${part} is taken out of sql_mode`, '');
      }
    }
    return source.edited();
  }
}

/** What is printed, or asked, before a translated restore or copy runs. */
export function describeMappings(mappings: readonly string[], target: Flavor): string[] {
  const server = describeSeries(target);
  if (mappings.length === 0) return [`Nothing needs translating for ${server}.`];
  return [`Translated for ${server}:`, ...mappings.map((mapping) => `- ${mapping}`)];
}

export const TRANSLATE_HINT = 'The servers are of different vendors: have the definitions translated (--translate).';
