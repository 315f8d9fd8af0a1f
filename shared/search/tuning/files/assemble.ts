import { countOf, formatCount } from '../../../base/format';
import { MAX_QUERY_LENGTH } from '../../syntax/query-text';
import { MAX_QUERIES, MAX_RATING, mean, RELEVANT_FROM } from '../measures';
import { queryFromText, queryKey, type RatedQuery } from '../ratings';
import { badRatings, type Judgement } from './judgement';
import { type Topic, topicKey } from './trec';

/** The rating that each of a file's grades stands for. */
export type GradeScale = Record<string, number>;

interface ReadRatings {
  rated: RatedQuery[];
  /** What was assumed. */
  notes: string[];
}

/** Gives each judgement its query's text, and adds the topics that nothing rates. */
export function withTopics(judgements: Judgement[], listed: Topic[]): { judgements: Judgement[]; notes: string[] } {
  const used = new Set(judgements.map(({ topic = '' }) => topicKey(topic)));
  // Among numbered topics, a line that starts with a word is a heading.
  const isNumber = (topic: string): boolean => /^\d+$/.test(topic);
  const topics = [...used].every(isNumber) ? listed.filter(({ topic }) => isNumber(topic)) : listed;
  const texts = (list: Topic[]): Map<string, Topic> => new Map(list.map((one) => [topicKey(one.topic), one]));
  // Cranfield's qrels count its queries, whose own numbers have gaps.
  const counted = topics.map(({ text }, at) => ({ topic: String(at + 1), text }));
  const byPlace =
    used.size === topics.length &&
    counted.every(({ topic }) => used.has(topic)) &&
    topics.some(({ topic }) => !used.has(topicKey(topic)));
  const known = texts(byPlace ? counted : topics);
  if (known.size < topics.length) {
    const repeated = topics.find((one) => known.get(topicKey(one.topic)) !== one);
    throw badRatings(`Topic ${repeated?.topic} is given twice.`, 'Give each topic a number of its own.');
  }
  const named = judgements.map((one) => {
    const text = one.text ?? known.get(topicKey(one.topic ?? ''))?.text;
    if (text !== undefined) return { ...one, text };
    throw badRatings(
      `Topic ${one.topic} on ${one.place} is not among the topics.`,
      'Check that the two files belong together.',
    );
  });
  const unrated = [...known].filter(([key]) => !used.has(key));
  return {
    judgements: [...named, ...unrated.map(([, one]) => ({ ...one, grades: [], place: `topic ${one.topic}` }))],
    notes: byPlace
      ? [`The ratings count the topics from 1 to ${topics.length}, so those were matched by their order.`]
      : [],
  };
}

/** Each grade in the file, ascending, with how often it is given. */
export function countGrades(judgements: Judgement[]): [grade: number, count: number][] {
  const counts = new Map<number, number>();
  for (const { grades } of judgements) for (const grade of grades) counts.set(grade, (counts.get(grade) ?? 0) + 1);
  return [...counts].sort(([a], [b]) => a - b);
}

/** Grades keep their value where all fit, and are spread evenly where they do not. */
export function proposeScale(grades: number[]): GradeScale {
  const highest = Math.max(...grades);
  const lowest = highest > MAX_RATING ? Math.min(1, ...grades.filter((grade) => grade >= 0)) : 0;
  const step = highest > MAX_RATING ? MAX_RATING / (highest - lowest) : 1;
  return Object.fromEntries(grades.map((grade) => [grade, Math.max(0, Math.round((grade - lowest) * step))]));
}

function ratingOf({ grades, place }: Judgement, scale: GradeScale, notes: Set<string>): number {
  const ratings = grades.map((grade) => {
    const given = scale[grade];
    if (given !== undefined) return given;
    if (grade > MAX_RATING) {
      throw badRatings(
        `The grade ${grade} on ${place} is above the highest rating, ${MAX_RATING}.`,
        'Say which rating each grade stands for, as in --grades 1=0,2=1,3=2,4=3.',
      );
    }
    if (grade < 0) notes.add('Grades below 0 were read as 0.');
    else if (!Number.isInteger(grade)) notes.add('Grades with a fraction were rounded.');
    return Math.max(0, grade);
  });
  if (new Set(ratings).size > 1) notes.add('Where judges differ, a row has their mean rating, rounded.');
  return Math.round(mean(ratings));
}

export function assemble(judgements: Judgement[], scale: GradeScale = {}): ReadRatings {
  const notes = new Set<string>();
  const queries = new Map<string, Omit<RatedQuery, 'ratings'> & { ratings: Map<string, number> }>();
  const keys = new Map<string, string>();
  let contradicted: string | undefined;
  for (const one of judgements) {
    const { text, topic, id, grades, place } = one;
    if (!text?.trim()) throw badRatings(`There is no query on ${place}.`, 'Write it on every line that it rates.');
    if (grades.length > 0 && !id) throw badRatings(`The rating on ${place} names no row.`, 'Give the row’s id.');
    const key = keys.get(text) ?? queryKey(queryFromText(text.trim()));
    keys.set(text, key);
    const known = queries.get(key) ?? {
      query: queryFromText(text.trim()),
      ...(topic && { topic }),
      ratings: new Map(),
    };
    queries.set(key, known);
    if (known.query.length > MAX_QUERY_LENGTH)
      throw badRatings(
        `The query on ${place} is longer than ${formatCount(MAX_QUERY_LENGTH)} characters.`,
        'Shorten it.',
      );
    if (known.topic !== topic) notes.add('Topics with the same text were made one query.');
    if (!id || grades.length === 0) continue;
    const rating = ratingOf(one, scale, notes);
    if ((known.ratings.get(id) ?? rating) !== rating) contradicted ??= place;
    known.ratings.set(id, rating);
  }
  if (queries.size === 0) throw badRatings('The file holds no query.', 'Check that it was saved or exported whole.');
  checkQueryCount(queries.size);
  if (contradicted) notes.add(`A row is rated twice for one query, first on ${contradicted}. The later rating stands.`);
  const rated = [...queries.values()].map((one) => ({ ...one, ratings: [...one.ratings] }));
  const highest = rated.flatMap(({ ratings }) => ratings).reduce((most, [, rating]) => Math.max(most, rating), 0);
  if (highest > 0 && highest < RELEVANT_FROM)
    notes.add('No rating is above 1, so precision and reciprocal rank are 0. If 1 means relevant, read it as 2.');
  return { rated, notes: [...notes] };
}

export function checkQueryCount(count: number): void {
  if (count <= MAX_QUERIES) return;
  throw badRatings(
    `That makes ${countOf(count, 'query', 'queries')}, and a source can have ${formatCount(MAX_QUERIES)}.`,
    'Take a sample of them.',
  );
}
