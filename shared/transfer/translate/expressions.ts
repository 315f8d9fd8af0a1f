import { has } from '../../sql/capabilities';
import { commaSeparated, type Item, type Report, type Source } from './source';

/** Rewrites the functions and operators that the target lacks, at any depth. */
export function translateExpressions(source: Source, items: readonly Item[], place: string, report: Report): void {
  for (const [at, item] of items.entries()) {
    const next = items[at + 1];
    const isOwnName = items[at - 1]?.word === '.' || items[at - 1]?.word === 'FUNCTION';
    if (item.word === 'REGEXP_LIKE' && next?.word === '(' && !isOwnName && !has(report.target, 'regexpLike')) {
      const comma = next.inner.find(({ word }) => word === ',');
      if (comma && commaSeparated(next.inner).length === 2) {
        source.replace(item, '(');
        source.replace(comma, ') regexp (');
        source.insert(next.end, ')');
        report.mapped('REGEXP_LIKE becomes REGEXP', place);
      } else report.refused(`${place} gives REGEXP_LIKE a match type`);
    }
    if (/^->>?$/.test(item.word) && next?.kind === 'string' && !has(report.target, 'nativeJson')) {
      let first = at - 1;
      while (items[first - 1]?.word === '.') first -= 2;
      const unquotes = item.word === '->>';
      source.insert(items[first]?.start ?? item.start, unquotes ? 'json_unquote(json_extract(' : 'json_extract(');
      source.replace(item, ', ');
      source.insert(next.end, unquotes ? '))' : ')');
      report.mapped(`${item.word} becomes JSON_EXTRACT${unquotes ? ' within JSON_UNQUOTE' : ''}`, place);
    }
    const isIntroduced = /^_(?:UTF8(?:MB[34])?|LATIN1|ASCII)$/.test(item.word) && next?.kind === 'string';
    if (isIntroduced && /['\\]/.test(next.value) && has(report.target, 'garblesIntroducedText')) {
      source.replace(item, '');
      report.mapped('Text with a quote or a backslash loses the name of its character set', place);
    }
    translateExpressions(source, item.inner, place, report);
  }
}
