import { has } from './capabilities';
import type { Flavor } from './flavor';
import { type Token, tokenize, tokenValue } from './lexer';
import type { SqlMode } from './quote';
import { spelling } from './spellings';

/** The families of Unicode collations that the two vendors name differently, each with the other's names for it. */
const FAMILIES: [RegExp, (strength: string) => string[]][] = [
  [/_0900_/, (strength) => [`uca1400_nopad_${strength}`, `uca1400_${strength}`]],
  [/_uca1400_/, (strength) => [`0900_${strength}`, `0900_${strength.replace('ai_cs', 'as_cs')}`]],
];

/** The known collation of the same character set that compares text most as `name` does. */
export function nearestCollation(name: string, known: ReadonlySet<string>): string | undefined {
  // A name of no other server's making is a mistake, which the server should report.
  if (!/_(?:0900|uca1400|nopad)_(?:\w+_)?(?:c[is]|ks|bin)$/.test(name)) return undefined;
  const [charset = ''] = name.split('_');
  const strength = /a[is]_c[is]/.exec(name)?.[0] ?? '';
  const relatives = FAMILIES.find(([family]) => family.test(name))?.[1](strength) ?? [];
  const fallbacks = /_(?:bin|cs)(?:_|$)/.test(name)
    ? ['nopad_bin', '0900_bin', 'bin']
    : [name.replace(/^[^_]+_/, '').replace('nopad_', ''), 'unicode_520_ci', 'unicode_ci', 'general_ci'];
  return [...relatives, ...fallbacks].map((rest) => `${charset}_${rest}`).find((candidate) => known.has(candidate));
}

export const ADDRESS_TYPES: Record<string, string> = { UUID: 'char(36)', INET6: 'varchar(45)', INET4: 'varchar(15)' };
const TABLE_STATEMENT = /^\s*(?:CREATE|ALTER)\s+TABLE\b/i;

/** A run of tokens, and what is sent instead. */
interface Swap {
  count: number;
  text: string;
}

/** What a server has in place of a type, an engine or a parser of the other vendor. */
function tableStandIn(flavor: Flavor, tokens: readonly Token[], at: number): Swap | undefined {
  const [before, word = '', next, third] = [at - 1, at, at + 1, at + 2].map((index) => tokens[index]?.upper);
  const type = ADDRESS_TYPES[word];
  if (type && before?.startsWith('`') && next !== '(' && !has(flavor, 'addressTypes')) return { count: 1, text: type };
  if (next === '=' && !has(flavor, 'ariaEngine')) {
    if (word === 'ENGINE' && third === 'ARIA') return { count: 3, text: 'ENGINE=MyISAM' };
    if (word === 'PAGE_CHECKSUM' || word === 'TRANSACTIONAL') return { count: 3, text: '' };
  }
  const namesNgram = word === 'WITH' && next === 'PARSER' && /^`?ngram`?$/i.test(third ?? '');
  return namesNgram && !has(flavor, 'ngramParser') ? { count: 3, text: '' } : undefined;
}

/** MySQL writes INVISIBLE in a version comment, which MariaDB would pass over without a word. */
function unhidden(flavor: Flavor, tokens: readonly Token[], at: number): Swap | undefined {
  const [opener, word, closer] = tokens.slice(at, at + 3);
  if (word?.upper !== 'INVISIBLE' || closer?.kind !== 'version-close' || has(flavor, 'versionCommentedClauses'))
    return undefined;
  return { count: 3, text: opener?.text === '/*!80000' ? spelling(flavor.vendor, 'hiddenIndex') : 'INVISIBLE' };
}

/** Rewrites statements that were written for another kind of server, so that this one can stand in for it. */
export class StandIns {
  /** What has been replaced by something from which it cannot be told again, as it was written. */
  readonly lost = new Set<string>();
  readonly #flavor: Flavor;
  readonly #collations: ReadonlySet<string>;
  /** For each collation that was sent, the one that was first asked for. */
  readonly #asked = new Map<string, string>();

  constructor(flavor: Flavor, collations: Iterable<string>) {
    this.#flavor = flavor;
    this.#collations = new Set(collations);
  }

  /** The collation to send for this one. */
  collation(written: string): string {
    const name = written.toLowerCase();
    const sent = this.#collations.has(name) ? name : (nearestCollation(name, this.#collations) ?? name);
    const earlier = this.#asked.get(sent) ?? name;
    this.#asked.set(sent, earlier);
    if (earlier !== name) this.lost.add(sent === name ? earlier : name);
    return sent === name ? written : sent;
  }

  /** The collation for which this one stood in, or itself. */
  original(collation: string): string {
    return this.#asked.get(collation) ?? collation;
  }

  rewrite(sql: string, mode?: SqlMode): string {
    const isTable = TABLE_STATEMENT.test(sql);
    if (!isTable && !/collat/i.test(sql)) return sql;
    const tokens = tokenize(sql, { mode, comments: true }).filter(({ kind }) => kind !== 'comment');
    let [result, copied] = ['', 0];
    for (const [at, token] of tokens.entries()) {
      if (token.start < copied) continue;
      const lossy = isTable ? tableStandIn(this.#flavor, tokens, at) : undefined;
      const swap = lossy ?? unhidden(this.#flavor, tokens, at) ?? this.#collationAt(tokens, at, mode);
      if (!swap) continue;
      const { end } = tokens[at + swap.count - 1] as Token;
      if (lossy) this.lost.add(sql.slice(token.start, end));
      result += sql.slice(copied, token.start) + swap.text;
      copied = end;
    }
    return result + sql.slice(copied);
  }

  #collationAt(tokens: readonly Token[], at: number, mode?: SqlMode): Swap | undefined {
    const keyword = tokens[tokens[at - 1]?.text === '=' ? at - 2 : at - 1]?.upper;
    const token = tokens[at] as Token;
    if ((keyword !== 'COLLATE' && keyword !== 'COLLATION_CONNECTION') || token.kind === 'symbol') return undefined;
    const written = tokenValue(token, mode);
    const sent = this.collation(written);
    return sent === written ? undefined : { count: 1, text: sent };
  }
}
