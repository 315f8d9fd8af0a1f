import { throttled } from '@shared/base/throttle';
import type { ImportFile } from '@shared/contract/transfer';
import { FieldProfile } from '@shared/transfer/field-profile';
import { kindOf, mayBeKey } from '@shared/transfer/infer-columns';
import { excerpt, type SourceRow } from '@shared/transfer/source-row';
import { decideSpellings, type Spelling } from '@shared/transfer/spelling';
import type { Job } from '../job';
import { openSource, type Source } from './open-source';

/** What a file's values have in common, from its first rows or from all of them. */
export interface Survey {
  source: Source;
  /** Every row was read. */
  complete: boolean;
  rows: number;
  sample: SourceRow[];
  profiles: FieldProfile[];
  spellings: Spelling[];
}

const SAMPLE_ROWS = 50;

export async function surveyFile(
  file: ImportFile,
  columns: readonly string[],
  job: Job,
  rowLimit = Number.POSITIVE_INFINITY,
): Promise<Survey> {
  const source = await openSource(file, { columns });
  const progress = throttled(job.progress);
  const profiles: FieldProfile[] = [];
  const sample: SourceRow[] = [];
  let rows = 0;
  let complete = true;
  for await (const batch of source.batches) {
    job.signal.throwIfAborted();
    for (const field of source.fields.slice(profiles.length)) profiles.push(new FieldProfile(mayBeKey(field)));
    for (const row of batch) {
      if (sample.length < SAMPLE_ROWS) sample.push(row);
      if (row.problem) continue;
      rows++;
      const count = Math.min(row.cells.length, profiles.length);
      for (let index = 0; index < count; index++) profiles[index]?.add(row.cells[index], row.line);
    }
    progress({ step: 'Reading the file', done: rows, unit: 'row', fraction: source.raw.fraction() });
    complete = rows < rowLimit;
    if (!complete) break;
  }
  const assumePoint = complete && source.raw.separator !== ';';
  const spellings = decideSpellings(profiles, { decimal: file.decimal, dateOrder: file.dateOrder, assumePoint });
  return { source, complete, rows, sample, profiles, spellings };
}

/** How the file's numbers and dates were understood, where that was not the only way. */
export function spellingNotes({ source, profiles, spellings }: Survey, file: ImportFile): string[] {
  return profiles.flatMap((profile, index) => {
    const kind = kindOf(profile);
    const field = excerpt(source.fields[index] ?? '');
    const { decimal, dateOrder } = spellings[index] ?? {};
    const number = profile.decimal.needed.size === 0 && !file.decimal && decimal && profile.decimal.ambiguous;
    const date = profile.dateOrder.needed.size === 0 && !file.dateOrder && dateOrder && profile.dateOrder.ambiguous;
    const first = dateOrder === 'dmy' ? 'day' : 'month';
    return [
      kind === 'number' &&
        number &&
        `${excerpt(number.value)} in ${field} is read with a decimal ${decimal} (--decimal changes that).`,
      kind === 'date' &&
        date &&
        `${excerpt(date.value)} in ${field} is read ${first} first, like the file's other dates (--date-order changes that).`,
      kind === 'date' && profile.zoned && `Times in ${field} that name a zone are converted to UTC.`,
      kind === 'date' && profile.shortYear && `Two-digit years in ${field} are read as 1970 to 2069.`,
    ].filter((note) => typeof note === 'string');
  });
}
