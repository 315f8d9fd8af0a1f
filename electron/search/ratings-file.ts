import { format, parse } from 'node:path';
import { AppError } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import type { RatingsFile, RatingsFormat } from '@shared/contract/search';
import { withTopics } from '@shared/search/tuning/files/assemble';
import { badRatings, type Judgement } from '@shared/search/tuning/files/judgement';
import { isQuepidJson, readQuepidJson } from '@shared/search/tuning/files/quepid';
import { KNOWN_HEADINGS, readTable, writeQuepidTable, writeTable } from '@shared/search/tuning/files/table';
import { isQrels, readQrels, readTopics, writeTrec } from '@shared/search/tuning/files/trec';
import type { RatedQuery } from '@shared/search/tuning/ratings';
import type { ImportFormat } from '@shared/transfer/options';
import { excerpt, type SourceRow } from '@shared/transfer/source-row';
import { resolveUserPath } from '../core/paths';
import { type DecodedText, readTextFile } from '../core/text-file';

const MAX_BYTES = 64 * 2 ** 20;

/** The title of each of these rows that the source has. */
export type TitlesOf = (ids: string[]) => Promise<[id: string, title: string][]>;

interface Judgements {
  judgements: Judgement[];
  notes: string[];
}

function readText(path: string, encoding: string | undefined): Promise<DecodedText> {
  return readTextFile(path, { encoding, maxBytes: MAX_BYTES });
}

/** Queries are too short to tell one code page from another, so only the commonest is assumed. */
function encodingNotes(path: string, { guessed, encoding }: DecodedText): string[] {
  if (!guessed) return [];
  if (encoding === 'windows-1252') return [`${path} is not UTF-8, so its encoding was taken to be ${encoding}.`];
  throw new AppError('unclear-encoding', `${path} is not UTF-8, and its code page cannot be told.`, {
    hint: 'Name its encoding (--ratings-encoding), such as windows-1251, shift_jis or gb18030.',
  });
}

/** The importer's messages name its own options. */
function withOwnFlags(message: string): string {
  return message.replace(' (--verbatim keeps it)', '').replace('--encoding', '--ratings-encoding');
}

async function readRows(path: string, format: ImportFormat, encoding: string | undefined): Promise<Judgements> {
  const { openSource } = await import('../transfer/import/open-source');
  // A query may well be the word "total", which in the last row would be taken for a sum.
  const source = await openSource({ path, format, encoding, footerRows: 0 }, { columns: KNOWN_HEADINGS });
  const rows: SourceRow[] = [];
  for await (const batch of source.batches) for (const row of batch) rows.push(row);
  const notes = source.notes().map(withOwnFlags);
  return { judgements: readTable(source.fields, rows), notes };
}

/** The content tells the format, since qrels have no usual ending. */
async function readJudgements(path: string, encoding: string | undefined): Promise<Judgements> {
  if (/\.xlsx?$/i.test(path)) return readRows(path, 'xlsx', undefined);
  const file = await readText(path, encoding);
  const { text } = file;
  if (isQuepidJson(text)) return { judgements: readQuepidJson(text), notes: encodingNotes(path, file) };
  if (/^\s*[[{]/.test(text)) return readRows(path, /\.(?:jsonl|ndjson)$/i.test(path) ? 'jsonl' : 'json', encoding);
  return isQrels(text)
    ? { judgements: readQrels(text), notes: encodingNotes(path, file) }
    : readRows(path, 'csv', encoding);
}

export async function readRatingsFile({ path, topics, encoding }: RatingsFile): Promise<Judgements> {
  const { judgements, notes } = await readJudgements(resolveUserPath(path), encoding).catch((error) => {
    if (!(error instanceof AppError) || !error.hint) throw error;
    const hint = error.code === 'unclear-header' ? 'Start it with the header query,docid,rating.' : error.hint;
    throw new AppError(error.code, error.message, { hint: withOwnFlags(hint), line: error.line });
  });
  if (judgements.every(({ text, topic }) => text !== undefined || topic === undefined)) return { judgements, notes };
  if (!topics) {
    throw new AppError('needs-topics', `${path} gives the topics’ numbers, and not their queries.`, {
      hint: 'Name the file of topics too (--topics).',
    });
  }
  const file = await readText(resolveUserPath(topics), encoding);
  const named = withTopics(judgements, readTopics(file.text));
  return { judgements: named.judgements, notes: [...notes, ...encodingNotes(topics, file), ...named.notes] };
}

function idsOf(rated: RatedQuery[]): string[] {
  return [...new Set(rated.flatMap(({ ratings }) => ratings.map(([id]) => id)))];
}

/** A spreadsheet or a data frame may have written the id 12 as `12.0`. */
function plainNumber(id: string): string {
  const text = id.normalize('NFKC');
  return /^\d+(?:\.\d+)?(?:e\+?\d+)?$/i.test(text) && Number.isSafeInteger(Number(text)) ? String(Number(text)) : id;
}

/** Spells ids as the source does, and names those that it lacks, which would otherwise only show as a poor ranking. */
export async function withSourceIds(
  read: RatedQuery[],
  titlesOf: TitlesOf,
): Promise<{ rated: RatedQuery[]; notes: string[] }> {
  const known = new Map(await titlesOf(idsOf(read).flatMap((id) => [id, plainNumber(id)])));
  const spelt = (id: string): string => (!known.has(id) && known.has(plainNumber(id)) ? plainNumber(id) : id);
  const rated = read.map((one) => ({
    ...one,
    ratings: [...new Map(one.ratings.map(([id, rating]) => [spelt(id), rating]))],
  }));
  const ids = idsOf(rated);
  const strangers = ids.filter((id) => !known.has(id));
  const lacking = (first: string): string =>
    `The source lacks ${strangers.length} of the ${countOf(ids.length, 'rated row')}, such as ${excerpt(first)}. Those rated above 0 count as missed.`;
  return { rated, notes: strangers.slice(0, 1).map(lacking) };
}

/** The files of an export, by path. TREC's topics go beside the qrels. */
export async function ratingsFiles(
  rated: RatedQuery[],
  target: { path: string; format: RatingsFormat },
  titlesOf: TitlesOf,
): Promise<[path: string, text: string][]> {
  if (rated.length === 0)
    throw badRatings('This source has no rated queries.', 'Rate some results, or import ratings.');
  const path = resolveUserPath(target.path);
  if (target.format === 'quepid') return [[path, writeQuepidTable(rated)]];
  // The mark makes Excel read the file as UTF-8.
  if (target.format === 'csv') return [[path, `\ufeff${writeTable(rated, new Map(await titlesOf(idsOf(rated))))}`]];
  const { qrels, topics } = writeTrec(rated);
  const { dir, name, base, ext } = parse(path);
  return [
    [path, qrels],
    [format({ dir, name: ext === '.topics' ? base : name, ext: '.topics' }), topics],
  ];
}
