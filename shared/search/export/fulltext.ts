import { blockPhp, PSR_STYLE, phpString } from '../../codegen/php';
import { escapeLike, quoteForAnyMode, quoteId } from '../../sql/quote';
import type { Plan } from '../plan/plan';
import type { Test } from '../plan/predicate';
import type { Wording } from '../plan/wording';
import { predicateSql, testSql } from '../sql/expressions';
import { type SqlSource, valueSql } from '../sql/source';
import { againstText, fulltextColumns, INNODB_STOP_WORDS, matchSql } from '../sql/word-queries';
import { formatNumber } from '../values';
import { fulltextIndexName } from '../words/fulltext-indexes';
import { modelClassName } from './model-method';
import { RankingSql } from './ranking-sql';

/** A filter as a person would write it. The column's collation then decides about case and accents. */
function plainTest(sql: RankingSql, slot: number, test: Test): string {
  const value = valueSql(sql.source, slot);
  const isText = !sql.source.values[slot]?.numeric;
  if (test.kind === 'equals' && isText) return `${value} = ${sql.text(test.text, test.text)}`;
  if (test.kind === 'contains' && !test.whole)
    return `${value} LIKE ${sql.text(`%${escapeLike(test.text)}%`, test.text)} ESCAPE '!'`;
  return testSql(sql.source, slot, test, sql);
}

/** One part to a line. No parts make 0, which is also false. */
function spread(opening: string, parts: string[], joiner: string, closing: string): string[] {
  if (parts.length === 0) return [`${opening}0${closing}`];
  return parts.map((part, at) => `${at === 0 ? opening : joiner}${part}${at === parts.length - 1 ? closing : ''}`);
}

/** The statement's lines, up to its LIMIT. */
function selectLines(sql: RankingSql, plan: Plan, wording: Wording, against: string): string[] {
  const { source } = sql;
  const matches = fulltextColumns(source, wording.fields).flatMap((column, at) =>
    column ? { sql: matchSql(column, against), weight: plan.tuning.fields[at]?.weight ?? 0 } : [],
  );
  const points = matches.map((match) => `${formatNumber(match.weight)} * ${match.sql}`);
  const found = matches.map((match) => match.sql);
  const filters = plan.filters.map(({ predicate }) =>
    predicateSql(source, predicate, (slot, test) => plainTest(sql, slot, test)),
  );
  return [
    `SELECT ${sql.columns()},`,
    ...spread('  ROUND(', points, '      + ', ', 6) AS score'),
    `FROM ${source.from}`,
    ...spread('WHERE (', found, '    OR ', ')'),
    ...filters.map((filter) => `  AND ${filter}`),
    `ORDER BY ${['score DESC', ...sql.order(plan.order)].join(', ')}`,
  ];
}

export function fulltextSql(source: SqlSource, plan: Plan, wording: Wording): string {
  const sql: RankingSql = new RankingSql(source, (name) => quoteForAnyMode(sql.texts.get(name) ?? ''));
  const lines = selectLines(sql, plan, wording, quoteForAnyMode(plan.wording ? againstText(wording) : 'your keywords'));
  return `${lines.join('\n')}\nLIMIT ${plan.limit}${plan.offset > 0 ? ` OFFSET ${plan.offset}` : ''};\n`;
}

export function fulltextModel(source: SqlSource, plan: Plan, wording: Wording): string {
  const sql = new RankingSql(source, (name) => `:${name}:`);
  const lines = [...selectLines(sql, plan, wording, ':words:'), 'LIMIT :limit: OFFSET :offset:'];
  const statement = lines.map((line, at) => phpString(at === 0 ? line : ` ${line}`)).join('\n        . ');
  const filtered = sql.texts.size > 0;
  const filters = `\n    private const FILTERS = ${blockPhp(Object.fromEntries(sql.texts), PSR_STYLE, 1)};`;
  return `<?php

namespace App\\Models;

use CodeIgniter\\Model;

class ${modelClassName(source)} extends Model
{
    private const SEARCH = ${statement};${filtered ? filters : ''}
    private const STOP_WORDS = ${phpString(INNODB_STOP_WORDS.join(' '))};

    protected $table = ${phpString(source.table)};

    /** @return list<array{entry_id: string, title: string, score: string}> */
    public function search(string $keywords = ${phpString(againstText(wording))}, int $limit = ${plan.limit}, int $offset = ${plan.offset}): array
    {
        // Each word once, and no quotes: InnoDB scores a repeated word lower, and may read quotes as a phrase.
        preg_match_all('/[\\p{L}\\p{M}\\p{N}_]+/u', mb_scrub($keywords), $found);
        $words = array_combine(array_map('mb_strtolower', $found[0]), $found[0]);
        // MySQL 8 keeps stop words in an index that was added beside another.
        $words = array_diff_key($words, array_flip(explode(' ', self::STOP_WORDS)));
        $binds = ['words' => implode(' ', $words), 'limit' => max($limit, 0), 'offset' => max($offset, 0)];

        return $this->db->query(self::SEARCH, $binds${filtered ? ' + self::FILTERS' : ''})->getResultArray();
    }
}
`;
}

/** One statement for each, since InnoDB builds only one FULLTEXT index at a time without copying the table. */
export function fulltextIndexSql(table: string, columns: string[]): string {
  const add = (column: string): string =>
    `ALTER TABLE ${quoteId(table)} ADD FULLTEXT INDEX ${quoteId(fulltextIndexName(column))} (${quoteId(column)});\n`;
  return columns.map(add).join('');
}
