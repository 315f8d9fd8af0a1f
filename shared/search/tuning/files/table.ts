import { nameKey } from '../../../transfer/header';
import { rowFormatter } from '../../../transfer/row-formats';
import { cellText, type SourceRow } from '../../../transfer/source-row';
import { queryAsText, type RatedQuery } from '../ratings';
import { badRatings, type Judgement, readGrades } from './judgement';

/** The likeliest first. Quepid's detailed export has a Rating, and its own Score is the query's. */
const HEADINGS = {
  text: ['query', 'querytext', 'keywords', 'search', 'searchterm'],
  topic: ['topic', 'topicid', 'queryid', 'qid'],
  id: ['docid', 'documentid', 'corpusid', 'entryid', 'rowid', 'productid', 'docno', 'document', 'id'],
  grade: ['rating', 'grade', 'relevance', 'judgement', 'judgment', 'rel', 'label', 'score'],
};

export const KNOWN_HEADINGS: string[] = Object.values(HEADINGS).flat();

export function readTable(names: string[], rows: SourceRow[]): Judgement[] {
  const keys = names.map(nameKey);
  const [text, topic, id, grade] = Object.values(HEADINGS).map((headings) =>
    headings.map((heading) => keys.indexOf(heading)).find((at) => at >= 0),
  );
  // A Quepid book has a column for each judge, under their name.
  const isBook = keys[0] === 'query' && keys[1] === 'docid' && grade === undefined;
  const gradeColumns = isBook ? [...keys.keys()].slice(2) : grade === undefined ? [] : [grade];
  const queriesAlone = keys.every((key, at) => at === text || at === topic || key === 'informationneed');
  const lacking =
    (text === undefined && topic === undefined && 'query') ||
    (!queriesAlone && ((id === undefined && 'docid') || (gradeColumns.length === 0 && 'rating')));
  if (lacking) {
    throw badRatings(
      `The file has no column named ${lacking}. Its header is: ${names.join(', ')}.`,
      'Start it with the header query,docid,rating.',
    );
  }
  return rows.map(({ cells, line, problem }) => {
    const place = `line ${line}`;
    const cell = (at: number | undefined): string | undefined => cellText(cells[at ?? -1])?.trim() || undefined;
    // Quepid's browser writes a query without ratings as a short line.
    if (problem && cells.length > 1)
      throw badRatings(`Line ${line} cannot be read. ${problem}`, 'Look for a missing quote or a stray separator.');
    return {
      text: cell(text),
      topic: cell(topic),
      id: cell(id),
      grades: readGrades(gradeColumns.map(cell), place),
      place,
    };
  });
}

function csv(names: string[], rows: (string | null)[][], guardFormulas: boolean): string {
  const format = rowFormatter(
    'csv',
    names.map((name) => ({ name, kind: 'text' })),
    { guardFormulas },
  );
  return format.head + rows.map(format.row).join('');
}

/** A query without ratings still has a line. */
function lines(
  rated: RatedQuery[],
): { text: string; topic: string | null; id: string | null; rating: string | null }[] {
  return rated.flatMap(({ query, topic = null, ratings }) => {
    const rows = ratings.map(([id, rating]) => ({ id, rating: String(rating) }));
    const text = queryAsText(query);
    return (rows.length > 0 ? rows : [{ id: null, rating: null }]).map((row) => ({ text, topic, ...row }));
  });
}

/** For a spreadsheet, with each row's title to rate it by. */
export function writeTable(rated: RatedQuery[], titles: Map<string, string>): string {
  const rows = lines(rated).map(({ text, topic, id, rating }) => [
    text,
    id,
    rating,
    titles.get(id ?? '') ?? null,
    topic,
  ]);
  return csv(['query', 'docid', 'rating', 'title', 'topic'], rows, true);
}

/** Quepid would keep an apostrophe before a formula, but trims a space. */
export function writeQuepidTable(rated: RatedQuery[]): string {
  const rows = lines(rated).map(({ text, id, rating }) => [text.replace(/^(?='*[-=+@])/, ' '), id, rating]);
  return csv(['query', 'docid', 'rating'], rows, false);
}
