import { stat } from 'node:fs/promises';
import type { FileSource } from '@shared/contract/search';
import { badFile, type Dataset, readDataset } from '@shared/search/sources/dataset';
import { readRecords } from '@shared/search/sources/records';
import type { SourceRow } from '@shared/transfer/source-row';
import { readTextFile } from '../../core/text-file';

const MAX_MIB = 256;

/** The dataset that a JSON file holds, at its top or under `dataset`. Any other file is left to the import reader. */
async function datasetIn({ path, encoding }: FileSource): Promise<unknown> {
  if (!/\.json$/i.test(path)) return undefined;
  const { text } = await readTextFile(path, { encoding });
  if (!/^\s*\{/.test(text) || !text.includes('"fields"')) return undefined;
  let json: { dataset?: unknown; entries?: unknown };
  try {
    json = JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(String(error))?.[1];
    const line = text.slice(0, position ? Number(position) : undefined).split('\n').length;
    throw badFile(
      `${path} is not valid JSON on line ${line}.`,
      'Look for a comment, a stray comma, or a missing quote or bracket.',
    );
  }
  return json.dataset ?? (json.entries ? json : undefined);
}

export async function readSearchFile(file: FileSource): Promise<Dataset> {
  if ((await stat(file.path)).size > MAX_MIB * 2 ** 20) {
    throw badFile(
      `${file.path} is larger than the ${MAX_MIB} MiB that can be searched as a file.`,
      'Import it into a table, and search that.',
    );
  }
  const dataset = await datasetIn(file);
  if (dataset) return readDataset(dataset);

  const { openSource } = await import('../../transfer/import/open-source');
  const source = await openSource({ totals: 'keep', uncalculated: true, ...file }, { columns: [] });
  const rows: SourceRow[] = [];
  for await (const batch of source.batches) for (const row of batch) rows.push(row);
  const read = readRecords(source.fields, rows, file);
  return { ...read, notes: [...source.notes(), ...read.notes] };
}
