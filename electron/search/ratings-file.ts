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
import { readTextFile } from '../core/text-file';
import type { SourceWorker } from './source-worker';

const MAX_BYTES = 64 * 2 ** 20;

interface Judgements {
  judgements: Judgement[];
  notes: string[];
}

async function readText(path: string, encoding: string | undefined): Promise<{ text: string; notes: string[] }> {
  const read = await readTextFile(path, { encoding, maxBytes: MAX_BYTES });
  const guess = `${parse(path).base} is not UTF-8. It was read as ${read.encoding}; if that is wrong, name its encoding.`;
  return { text: read.text, notes: read.guessed ? [guess] : [] };
}

async function readRows(path: string, format: ImportFormat, encoding: string | undefined): Promise<Judgements> {
  const { openSource } = await import('../transfer/import/open-source');
  // A query may well be the word "total", which in the last row would be taken for a sum.
  const source = await openSource({ path, format, encoding, footerRows: 0 }, { columns: KNOWN_HEADINGS });
  const rows: SourceRow[] = [];
  for await (const batch of source.batches) for (const row of batch) rows.push(row);
  const notes = source.notes().map((note) => note.replace(' (--verbatim keeps it)', ''));
  return { judgements: readTable(source.fields, rows), notes };
}

/** The content tells the format, since qrels have no usual ending. */
async function readJudgements(path: string, encoding: string | undefined): Promise<Judgements> {
  if (/\.xlsx?$/i.test(path)) return readRows(path, 'xlsx', undefined);
  const { text, notes } = await readText(path, encoding);
  if (isQuepidJson(text)) return { judgements: readQuepidJson(text), notes };
  if (/^\s*[[{]/.test(text)) return readRows(path, /\.(?:jsonl|ndjson)$/i.test(path) ? 'jsonl' : 'json', encoding);
  return isQrels(text) ? { judgements: readQrels(text), notes } : readRows(path, 'csv', encoding);
}

export async function readRatingsFile({ path, topics, encoding }: RatingsFile): Promise<Judgements> {
  const { judgements, notes } = await readJudgements(resolveUserPath(path), encoding);
  if (judgements.every(({ text, topic }) => text !== undefined || topic === undefined)) return { judgements, notes };
  if (!topics) {
    throw new AppError('needs-topics', `${path} gives the topics’ numbers, and not their queries.`, {
      hint: 'Name the file of topics too (--topics).',
    });
  }
  const file = await readText(resolveUserPath(topics), encoding);
  const named = withTopics(judgements, readTopics(file.text));
  return { judgements: named.judgements, notes: [...notes, ...file.notes, ...named.notes] };
}

function idsOf(rated: RatedQuery[]): string[] {
  return [...new Set(rated.flatMap(({ ratings }) => ratings.map(([id]) => id)))];
}

/** Ratings made for another id column would otherwise only show as a poor ranking. */
export async function strangerNotes(worker: SourceWorker, rated: RatedQuery[], signal: AbortSignal): Promise<string[]> {
  const ids = idsOf(rated);
  const known = new Map(await worker.call('titles', ids, signal));
  const strangers = ids.filter((id) => !known.has(id));
  const [first] = strangers;
  if (first === undefined) return [];
  return [
    `The source lacks ${strangers.length} of the ${countOf(ids.length, 'rated row')}, such as ${excerpt(first)}. Those rated above 0 count as missed.`,
  ];
}

/** The files of an export, by path. TREC's topics go beside the qrels. */
export async function ratingsFiles(
  rated: RatedQuery[],
  target: { path: string; format: RatingsFormat },
  titlesOf: (ids: string[]) => Promise<[string, string][]>,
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
