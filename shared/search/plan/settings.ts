import { type FoundField, findField, type SearchSchema } from '../schema';
import { appliesTo, isUnsupported, isWebOnly, keyInfo, RANKER_NAMES } from '../syntax/keys';
import { decode, normaliseKey, type Pair, type Search, splitQuery } from '../syntax/query-text';
import { parseTerms, plainText, type TermList } from '../syntax/terms';
import { fold } from '../text';
import { toYesNo } from '../values';

export interface Warning {
  code: 'unknown_key' | 'bad_value' | 'overridden' | 'unsupported';
  key: string;
  message: string;
}

export type Suffix = '' | 'exact' | 'empty' | 'from' | 'to';

export interface Setting {
  key: string;
  /** More than one where the key was repeated. */
  values: string[];
  /** From the params, not from the query. */
  fixed: boolean;
  /** Present where the key filters a field. */
  filter?: FoundField & { suffix: Suffix };
}

const QUERY_WINS = ['orderby', 'limit', 'offset'];
const QUERY_NARROWS = ['channel', 'site'];

export function lastValue({ values }: Setting): string {
  return values.at(-1) ?? '';
}

export function describeSetting({ key, values }: Setting): string {
  return values.map((value) => `${key}=${decode(value)}`).join('&');
}

/** Joins the lists of a repeated key. In params, `not a|b` negates every term. */
export function termsOf(setting: Setting, parse: (value: string) => TermList = parseTerms): TermList {
  const lists = setting.values.map((value) => {
    const opposite = setting.fixed && setting.key !== 'keywords' && /^\s*not\s+(.*)$/is.exec(value)?.[1];
    if (!opposite) return parse(value);
    const terms = parse(opposite).groups.flat();
    return { groups: terms.map(({ text }) => [{ text, negated: true }]), piped: false };
  });
  return { groups: lists.flatMap(({ groups }) => groups), piped: lists.some(({ piped }) => piped) };
}

function meaning(setting: Setting): string {
  const flag = toYesNo(lastValue(setting));
  if (flag !== undefined && (keyInfo(setting.key)?.takes === 'yes-no' || setting.filter?.suffix === 'empty'))
    return `${flag}`;
  const groups = termsOf(setting).groups.map((group) => fold(JSON.stringify(group)));
  return groups.sort().join();
}

/** The query and the params as one set of settings, with every key resolved and the losers reported. */
export class Settings {
  readonly warnings: Warning[] = [];
  readonly #settings: Map<string, Setting>;
  /** The query's `channel` and `site`, where the params have them too. */
  readonly narrowing = new Map<string, Setting>();

  constructor(
    readonly schema: SearchSchema,
    search: Search,
  ) {
    const parts = splitQuery(search.query);
    for (const { key, equals } of parts) {
      if (equals === undefined && key !== '') this.#resolve(key, []);
    }
    this.#settings = this.#collect(parts, false);
    const params = Object.entries(search.params).map(([key, value]) => ({ key: normaliseKey(key), value }));
    for (const [key, fixed] of this.#collect(params, true)) {
      const asked = this.#settings.get(key);
      if (asked && QUERY_WINS.includes(key)) continue;
      if (asked && !asked.filter && QUERY_NARROWS.includes(key)) this.narrowing.set(key, asked);
      else if (asked && meaning(asked) !== meaning(fixed)) {
        this.warn('overridden', key, `${describeSetting(asked)} is overridden by the fixed ${describeSetting(fixed)}.`);
      }
      this.#settings.set(key, fixed);
    }
  }

  warn(code: Warning['code'], key: string, message: string): void {
    if (!this.warnings.some((warning) => warning.message === message)) this.warnings.push({ code, key, message });
  }

  /** Reports a value that cannot be read. Returns nothing, which is what is left of it. */
  reject(key: string, value: string, expected: string): undefined {
    this.warn('bad_value', key, `${key}: “${value}” was left out. ${expected}`);
    return undefined;
  }

  get(key: string): Setting | undefined {
    return this.#settings.get(key);
  }

  all(): Setting[] {
    return [...this.#settings.values()];
  }

  /** The last value of an option, still escaped. */
  raw(key: string): string {
    return this.get(key)?.values.at(-1) ?? '';
  }

  flag(key: string): boolean {
    const text = plainText(this.raw(key));
    const value = text === '' ? undefined : (toYesNo(text) ?? this.reject(key, text, 'Write yes or no.'));
    return value ?? keyInfo(key)?.byDefault ?? false;
  }

  choice<Word extends string>(key: string, words: readonly Word[]): Word | undefined {
    const text = plainText(this.raw(key)).trim();
    if (text === '') return undefined;
    return words.find((word) => word === text.toLowerCase()) ?? this.reject(key, text, `Write ${words.join(', ')}.`);
  }

  count(key: string, least: number): number | undefined {
    const text = plainText(this.raw(key)).trim();
    if (text === '') return undefined;
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
    return this.reject(key, text, `Write a whole number from ${least}.`);
  }

  #collect(pairs: Pair[], fixed: boolean): Map<string, Setting> {
    const found = new Map<string, Setting>();
    const given = pairs.filter(({ value }) => value.trim() !== '');
    const hasOrderBy = given.some(({ key }) => key === 'orderby');
    for (const { key, value } of given) {
      if (key === 'order' && hasOrderBy) continue;
      const resolved = this.#resolve(this.#namesOwnField(key, value) ? `@${key}` : key, [...found.values()]);
      if (!resolved) continue;
      const setting = found.get(resolved.key) ?? { ...resolved, values: [], fixed };
      setting.values.push(value);
      found.set(setting.key, setting);
    }
    return found;
  }

  /** On a source with a field called `ranker`, the key filters that field unless it names a ranker. */
  #namesOwnField(key: string, value: string): boolean {
    if (key !== 'ranker' || !findField(this.schema, '@ranker')) return false;
    return !RANKER_NAMES.some((name) => name === value.trim().toLowerCase());
  }

  #resolve(spelling: string, earlier: Setting[]): Pick<Setting, 'key' | 'filter'> | undefined {
    const key = spelling === 'order' ? 'orderby' : spelling;
    if (isWebOnly(key)) return undefined;
    if (isUnsupported(key)) {
      this.warn('unsupported', key, `${key} is not supported here and was left out.`);
      return undefined;
    }
    const info = keyInfo(key);
    if (info && appliesTo(this.schema, info)) return { key };

    const [, stem = key, ending = ''] = /^(.+)-(exact|empty|from|to)$/.exec(key) ?? [];
    const whole = findField(this.schema, key);
    const sameColumn = earlier.findLast(({ filter }) => filter?.grid && filter.field.name === stem)?.filter;
    const field = whole ?? findField(this.schema, stem) ?? (ending ? sameColumn : undefined);
    if (field) {
      const suffix = (whole ? '' : ending) as Suffix;
      const path = keyInfo(field.path) && suffix === '' ? `@${field.path}` : field.path;
      return { key: suffix ? `${path}-${suffix}` : path, filter: { ...field, suffix } };
    }
    // An option about a role that the source lacks, such as show_expired, has nothing to change.
    if (info && info.takes !== 'terms') return { key };
    const stemInfo = ending ? keyInfo(stem) : undefined;
    if (stemInfo && appliesTo(this.schema, stemInfo)) this.warn('bad_value', key, `${stem} does not take -${ending}.`);
    else this.warn('unknown_key', key, `There is no key or field named “${stem}”, so it was left out.`);
    return undefined;
  }
}
