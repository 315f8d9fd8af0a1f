import { blockPhp, PSR_STYLE, pascalName, phpString } from '../../codegen/php';
import { MAX_KEYWORDS } from '../plan/keywords';
import type { Plan } from '../plan/plan';
import { classOf, spellingsByFold, wholeWord } from '../sql/pattern';
import type { SqlSource } from '../sql/source';
import { MAX_QUERY_LENGTH } from '../syntax/query-text';
import { formatNumber } from '../values';
import { RankingSql } from './ranking-sql';

function bound(name: string): string {
  return `CONVERT(:${name}: USING utf8mb4) COLLATE utf8mb4_bin`;
}

/** The letters that have accented spellings. Case is left to the expression's flag. */
function accentClasses(): Record<string, string> {
  const letters = [...spellingsByFold()].filter(([letter, points]) => /\p{L}/u.test(letter) && points.length > 2);
  return Object.fromEntries(letters.map(([letter, points]) => [letter, classOf(points)]));
}

/** Keywords as the model's caller would pass them: plain text, not part of a URL. */
function defaultKeywords({ keywords }: Plan): string {
  const terms = keywords.condition?.terms.map(({ term }) => term) ?? [];
  if (keywords.phrase) return terms[0]?.text ?? '';
  return terms.map(({ text, negated }) => `${negated ? '-' : ''}${/\s|^-/.test(text) ? `"${text}"` : text}`).join(' ');
}

function termsMethod({ keywords }: Plan): string {
  const split = keywords.phrase
    ? `$tokens = [['', '', trim(str_replace('"', '', $keywords))]];`
    : `preg_match_all('/(-?)((?:"[^"]*"|[^\\s"])+)/u', $keywords, $tokens, PREG_SET_ORDER);`;
  const compared = keywords.folded
    ? `$text = preg_replace('/[\\x{300}-\\x{36f}]/u', '', Normalizer::normalize($text, Normalizer::FORM_D));
            $text = str_replace('ς', 'σ', mb_strtolower(Normalizer::normalize($text)));
            $letters = array_map(static fn ($letter) => self::SPELLINGS[$letter] ?? preg_quote($letter), mb_str_split($text));`
    : '$letters = array_map(preg_quote(...), mb_str_split($text));';
  return `    /** @return array{list<string>, list<string>} The patterns of the wanted terms, and of the negated ones. */
    private function terms(string $keywords): array
    {
        $keywords = mb_substr(mb_scrub($keywords), 0, ${MAX_QUERY_LENGTH});
        ${split}
        $terms = ['' => [], '-' => []];

        foreach ($tokens as [, $sign, $text]) {
            $text = str_replace('"', '', $text);
            ${compared}

            if (trim($text) !== '' && $text !== '-' && count($terms['']) + count($terms['-']) < ${MAX_KEYWORDS}) {
                $terms[$sign][] = implode('', $letters);
            }
        }

        return [array_values(array_unique($terms[''])), $terms['-']];
    }`;
}

function constant(name: string, sql: string[], joiner: string): string {
  const lines = sql.map((part, at) => phpString(at === 0 ? part : ` ${joiner} ${part}`));
  return `    private const ${name} = ${lines.join('\n        . ')};`;
}

export function modelClassName({ table }: SqlSource): string {
  return `${/^[A-Z]/.test(pascalName(table)) ? pascalName(table) : 'Table'}SearchModel`;
}

/** A CodeIgniter 4 model whose `search` takes a visitor's keywords and ranks as tuned. */
export function modelMethod(source: SqlSource, plan: Plan): string {
  const { keywords, tuning } = plan;
  const sql = new RankingSql(source, bound);
  const flags = keywords.folded ? '(?i)(?-x)' : '(?-ix)';
  const format = (whole: boolean): string => phpString(flags + (whole ? wholeWord('%s') : '%s'));
  const named = keywords.names.length > 0;
  const scored = tuning.fields.length > 0;
  const near = scored && tuning.proximity !== null && !keywords.phrase;
  const multiplier = scored ? sql.multiplier(tuning) : undefined;
  const constants = [
    constant('FIND', [sql.hit(keywords.scope, bound('find'))], ''),
    named && constant('FIND_WITH_NAMES', [sql.hit([...keywords.scope, ...keywords.names], bound('find'))], ''),
    constant('FILTERS', plan.filters.length > 0 ? sql.conditions(plan.filters) : ['TRUE'], 'AND'),
    scored && constant('POINTS', sql.points(tuning, bound('count')), '+'),
    near && constant('CLOSENESS', sql.closeness(tuning, bound('first'), bound('second')), '+'),
    multiplier && constant('MULTIPLIER', [multiplier], ''),
    constant('ORDER', [sql.order(plan.order).join(', ')], ''),
    `    private const BINDS = ${blockPhp(Object.fromEntries(sql.texts), PSR_STYLE, 1)};`,
    keywords.folded && `    private const SPELLINGS = ${blockPhp(accentClasses(), PSR_STYLE, 1)};`,
  ];
  const anyName = named ? 'self::FIND_WITH_NAMES' : 'self::FIND';
  const find = named && keywords.mode === 'all' ? `count($wanted) > 1 ? self::FIND : ${anyName}` : anyName;
  const pairs = `

            for ($other = 0; $other < $n; $other++) {
                $closeness .= ' + ' . strtr(self::CLOSENESS, [':first:' => ":count{$other}:", ':second:' => ":count{$n}:"]);
            }`;
  const points = `
            $binds["count{$n}"] = sprintf(${format(!tuning.insideWords)}, $term);
            $base .= ' + ' . str_replace(':count:', ":count{$n}:", self::POINTS);${near ? pairs : ''}`;
  const proximity = near ? ` * (1 + ${formatNumber(tuning.proximity ?? 0)} * ({$closeness}))` : '';
  const score = scored
    ? `$wanted === [] ? 'NULL' : "ROUND(({$base})${proximity}${multiplier ? ` * " . self::MULTIPLIER . "` : ''}, 6)"`
    : "'NULL'";
  return `<?php

namespace App\\Models;

use CodeIgniter\\Model;${keywords.folded ? '\nuse Normalizer;' : ''}

class ${modelClassName(source)} extends Model
{
    protected $table = ${phpString(source.table)};

    /** @return list<array{entry_id: string, title: string, score: string|null}> */
    public function search(string $keywords = ${phpString(defaultKeywords(plan))}, int $limit = ${plan.limit}, int $offset = ${plan.offset}): array
    {
        [$wanted, $negated] = $this->terms($keywords);
        $binds = ['limit' => max($limit, 0), 'offset' => max($offset, 0)] + self::BINDS;
        $found = [];${scored ? `\n        $base = ${near ? '$closeness = ' : ''}'0';` : ''}

        foreach ($wanted as $n => $term) {
            $binds["find{$n}"] = sprintf(${format(keywords.whole)}, $term);
            $found[] = str_replace(':find:', ":find{$n}:", ${find});${scored ? points : ''}
        }
        $where = ($found === [] ? '' : '(' . implode(' ${keywords.mode === 'all' ? 'AND' : 'OR'} ', $found) . ') AND ') . self::FILTERS;

        foreach ($negated as $n => $term) {
            $binds["not{$n}"] = sprintf(${format(keywords.whole)}, $term);
            $where .= ' AND (' . str_replace(':find:', ":not{$n}:", ${anyName}) . ') IS NOT TRUE';
        }
        $score = ${score};
        $sql = ${phpString(`SELECT ${sql.columns()}, `)} . $score . ${phpString(` AS score FROM ${source.from}`)}
            . " WHERE {$where} ORDER BY score DESC, " . self::ORDER . ' LIMIT :limit: OFFSET :offset:';

        return $this->db->query($sql, $binds)->getResultArray();
    }

${termsMethod(plan)}

${constants.filter(Boolean).join('\n')}
}
`;
}
