import { z } from 'zod';
import { badRatings, type Judgement, readGrades } from './judgement';

const Id = z.union([z.string(), z.int()]).transform(String);
const Grade = z.union([z.number(), z.string()]).nullish();

/** A case, or its ratings alone, or those in the form of the Rated Ranking Evaluator. */
const Query = z.union([
  z
    .object({ query_text: z.string(), ratings: z.array(z.object({ doc_id: Id, rating: Grade })).default([]) })
    .transform(({ query_text, ratings }) => ({
      text: query_text,
      rows: ratings.map(({ doc_id, rating }) => ({ id: doc_id, grades: [rating] })),
    })),
  z.object({ query: z.string(), ratings: z.record(z.string(), Grade).default({}) }).transform(({ query, ratings }) => ({
    text: query,
    rows: Object.entries(ratings).map(([id, grade]) => ({ id, grades: [grade] })),
  })),
  z
    .object({
      placeholders: z.object({ $query: z.string() }),
      relevant_documents: z.record(z.string(), z.union([z.object({ gain: Grade }), z.array(Id)])).default({}),
    })
    .transform(({ placeholders, relevant_documents }) => ({
      text: placeholders.$query,
      rows: Object.entries(relevant_documents).flatMap(([key, value]) =>
        Array.isArray(value) ? value.map((id) => ({ id, grades: [key] })) : [{ id: key, grades: [value.gain] }],
      ),
    })),
]);

/** A book holds each judge's own rating. */
const Pair = z
  .object({ query_text: z.string(), doc_id: Id, judgements: z.array(z.object({ rating: Grade })).default([]) })
  .transform(({ query_text, doc_id, judgements }) => ({
    text: query_text,
    rows: [{ id: doc_id, grades: judgements.map(({ rating }) => rating) }],
  }));

export function isQuepidJson(text: string): boolean {
  return /"(?:queries|query_doc_pairs)"\s*:\s*\[/.test(text);
}

function parsed(text: string): { queries?: unknown; query_doc_pairs?: unknown } {
  try {
    return JSON.parse(text.replace(/^```.*/gm, ''));
  } catch (error) {
    const position = /position (\d+)/.exec(String(error))?.[1];
    const line = text.slice(0, position ? Number(position) : undefined).split('\n').length;
    throw badRatings(`The file is not valid JSON on line ${line}.`, 'Export it from Quepid again.');
  }
}

export function readQuepidJson(text: string): Judgement[] {
  const { queries, query_doc_pairs: pairs } = parsed(text);
  return [pairs ?? queries].flat().flatMap((item, at) => {
    const place = `entry ${at + 1} of ${pairs ? 'query_doc_pairs' : 'queries'}`;
    const { data } = (pairs ? Pair : Query).safeParse(item);
    if (!data)
      throw badRatings(`The form of ${place} is not Quepid’s.`, 'Export a case, its ratings or a book from Quepid.');
    const rows = data.rows.map(({ id, grades }) => ({ id, grades: readGrades(grades, place) }));
    return (rows.length > 0 ? rows : [{ grades: [] }]).map((row) => ({ text: data.text, ...row, place }));
  });
}
