import { quoteString } from '../../sql/quote';
import { conditionsOf, isScored, needsGaps, type Plan } from '../plan/plan';
import { needlePattern } from '../sql/pattern';
import type { SqlSource } from '../sql/source';
import { formatNumber } from '../values';
import { RankingSql } from './ranking-sql';

function sum(parts: string[]): string {
  return `(\n      ${parts.join('\n    + ')}\n  )`;
}

function scoreSql(sql: RankingSql, plan: Plan): string {
  const { tuning, counted } = plan;
  const patterns = counted.map((needle) =>
    sql.text(needlePattern(needle), `${needle.whole ? 'word' : 'find'} ${needle.text}`),
  );
  const factors = [sum(patterns.flatMap((pattern) => sql.points(tuning, pattern)))];
  if (needsGaps(plan)) {
    const pairs = patterns.flatMap((first, at) =>
      patterns.slice(at + 1).flatMap((second) => sql.closeness(tuning, first, second)),
    );
    factors.push(`(1 + ${formatNumber(tuning.proximity ?? 0)} * ${sum(pairs)})`);
  }
  const multiplier = sql.multiplier(tuning);
  return `ROUND(${[...factors, ...(multiplier ? [multiplier] : [])].join(' * ')}, 6)`;
}

/** One statement that finds, scores and orders the rows. Its regular expressions are named at the top. */
export function standaloneSql(source: SqlSource, plan: Plan): string {
  const sql = new RankingSql(source, (name) => `patterns.${name}`);
  const scored = isScored(plan);
  const columns = scored ? `${sql.columns()},\n  ${scoreSql(sql, plan)} AS score` : sql.columns();
  const conditions = sql.conditions(conditionsOf(plan));
  const order = [...(scored ? ['score DESC'] : []), ...sql.order(plan.order)];
  // A binary collation gives way to none of the columns', and clashes with none.
  const patterns = [...sql.texts].map(
    ([name, text]) => `  /* ${name} */ _utf8mb4${quoteString(text)} COLLATE utf8mb4_bin AS ${name}`,
  );
  const lines = [
    ...(patterns.length > 0 ? ['WITH patterns AS (SELECT', patterns.join(',\n'), ')'] : []),
    `SELECT ${columns}`,
    `FROM ${patterns.length > 0 ? 'patterns CROSS JOIN ' : ''}${source.from}`,
    ...(conditions.length > 0 ? [`WHERE ${conditions.join('\n  AND ')}`] : []),
    `ORDER BY ${order.join(', ')}`,
    `LIMIT ${plan.limit}${plan.offset > 0 ? ` OFFSET ${plan.offset}` : ''};`,
  ];
  return `${lines.join('\n')}\n`;
}
