import { MAX_KEYWORDS } from '../plan/keywords';
import { needsGaps, type Plan, planSearch } from '../plan/plan';
import { Settings } from '../plan/settings';
import { blankWording, type Wording } from '../plan/wording';
import { assumedColumns } from '../sources/assumed-tables';
import type { SqlSource } from '../sql/source';
import { fulltextColumns } from '../sql/word-queries';
import type { Search } from '../syntax/query-text';
import { addonDifferences, searchUrl, settledPairs, templateTag } from './addon';
import { fulltextIndexSql, fulltextModel, fulltextSql } from './fulltext';
import { modelMethod } from './model-method';
import { openSearchRequests } from './opensearch';
import { standaloneSql } from './standalone-sql';

export interface Exported {
  text: string;
  /** Where it would not do as the playground does. */
  differences: string[];
}

/** Each ranker has its own forms. */
export interface Exports extends Partial<Record<'tag' | 'url' | 'sql' | 'model' | 'opensearch', Exported>> {
  /** The FULLTEXT indexes that `sql` and `model` need. */
  indexes?: Exported & { table: string; columns: string[] };
}

function assumedTablesNote({ schema, table }: SqlSource): string {
  const tables = new Map<string, string[]>();
  for (const place of assumedColumns(schema, table)) {
    tables.set(place.table, [
      ...(tables.get(place.table) ?? (place.table === table ? [] : ['entry_id'])),
      place.column,
    ]);
  }
  const listed = [...tables].map(([name, columns]) => `${name} (${columns.join(', ')})`);
  return `A file has no tables, so these are assumed, in utf8mb4 and with dates as Unix seconds: ${listed.join('; ')}.`;
}

function sqlDifferences(source: SqlSource, plan: Plan, assumed: boolean): string[] {
  const { slots, timeZone } = source.schema;
  const sortsText = plan.order.some(({ as }) => as === 'text');
  const hasTextRange = JSON.stringify(plan.filters).includes('"kind":"prefix"');
  const notes = [
    assumed && assumedTablesNote(source),
    'It needs MariaDB 10.5 or MySQL 8.0.17, and reads every row. MySQL may stop at its regexp_time_limit on a value of more than 60,000 characters.',
    'Accents stored as separate combining marks are not ignored, and case and accents are ignored only in Latin, Greek and Cyrillic.',
    (sortsText || hasTextRange) &&
      'In ordering and in text ranges, case is ignored but accents are not: “école” comes after “zoo”.',
    needsGaps(plan) && 'Proximity differs where two keywords overlap or touch, as kite and kit can.',
    timeZone !== 'UTC' && slots.some(({ wallClock }) => wallClock) && `NOW() must be on the clock of ${timeZone}.`,
  ];
  return notes.filter((note) => typeof note === 'string');
}

/** Notes go into the text too, so that they travel with it. They hold names, which must not end the comment. */
function commented(notes: string[], opener: string): string {
  const lines = notes.flatMap((note) => note.replace(/\p{Cc}|\?>/gu, ' ').match(/\S.{0,100}(?=\s|$)|\S+/g) ?? []);
  return lines.map((line) => `${opener} ${line}\n`).join('');
}

function commentedPhp(notes: string[], php: string): string {
  return php.replace('<?php\n', () => `<?php\n\n${commented(notes, '//')}`);
}

function exportBm25({ schema, table }: SqlSource, plan: Plan, wording: Wording): Exports {
  const differences = [
    'This has never been run on OpenSearch or Elasticsearch. It needs a version that has combined_fields.',
    'The order will be close but not the same: they measure length and nearness in words, have other stop words, and do not scale k1 by the weights.',
    ...(plan.tuning.fields.some(({ weight }) => weight === 0) ? ['A field with a weight of 0 is not searched.'] : []),
    ...(plan.filters.length > 0
      ? ['Filters see whole values of up to 8,000 characters, and conditions on a grid may be met by different rows.']
      : []),
    'Index each row as a document with the fields of the mapping, and dates as Unix seconds.',
  ];
  return {
    opensearch: { text: commented(differences, '#') + openSearchRequests(schema, table, plan, wording), differences },
  };
}

function exportFulltext(source: SqlSource, plan: Plan, wording: Wording, assumed: boolean): Exports {
  const { table } = source;
  const columns = [...new Set(fulltextColumns(source, wording.fields).flatMap((column) => column ?? []))];
  const differences = [
    ...(assumed ? [assumedTablesNote(source)] : []),
    'Each column needs a FULLTEXT index of its own.',
    ...(plan.filters.length > 0 ? ['In filters, the column’s collation decides whether case and accents matter.'] : []),
    ...(plan.order.some(({ as }) => as === 'text') ? ['In ordering, case is ignored but accents are not.'] : []),
  ];
  const ofIndexes = [
    'Until the indexes exist the playground predicts the scores, from InnoDB’s default settings and the exact number of rows. The server uses its estimate of that number, so close rows may change places.',
    'A table’s first FULLTEXT index rebuilds it, and writes wait while any is built.',
  ];
  return {
    sql: { text: commented(differences, '--') + fulltextSql(source, plan, wording), differences },
    model: { text: commentedPhp(differences, fulltextModel(source, plan, wording)), differences },
    indexes: { text: fulltextIndexSql(table, columns), differences: ofIndexes, table, columns },
  };
}

/** `assumed` is set where the source is a file, and its tables are made up. */
export function exportAll(source: SqlSource, search: Search, assumed: boolean): Exports {
  const plan = planSearch(source.schema, search);
  if (plan.tuning.ranker !== 'super') {
    const wording = plan.wording ?? blankWording(new Settings(source.schema, search), plan.tuning);
    return wording.ranker === 'bm25'
      ? exportBm25(source, plan, wording)
      : exportFulltext(source, plan, wording, assumed);
  }
  const pairs = settledPairs(source.schema, search, plan);
  const ofAddon = addonDifferences(source.schema, plan, pairs);
  const ofSql = sqlDifferences(source, plan, assumed);
  const ofQuery = [...ofSql, 'Its backslashes need NO_BACKSLASH_ESCAPES to be off.'];
  const ofModel = [
    ...ofSql,
    `Keywords are words, "phrases" and -negations, of which the first ${MAX_KEYWORDS} count. +, | and && are plain text.`,
  ];
  return {
    tag: {
      text: templateTag(pairs),
      differences: [
        ...ofAddon,
        'Replace search/results with the path of this template. A visitor cannot override a parameter.',
      ],
    },
    url: {
      text: searchUrl(pairs),
      differences: [...ofAddon, 'Replace /search/results with the path of your results template.'],
    },
    sql: { text: commented(ofQuery, '--') + standaloneSql(source, plan), differences: ofQuery },
    model: {
      text: commentedPhp(ofModel, modelMethod(source, plan)),
      differences: ofModel,
    },
  };
}
