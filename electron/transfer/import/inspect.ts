import { toErrorInfo } from '@shared/base/error';
import type { ImportFile, InspectedField, Inspection, TablePlace } from '@shared/contract/transfer';
import type { FieldProfile } from '@shared/transfer/field-profile';
import { describeMixture, inferColumns, kindOf } from '@shared/transfer/infer-columns';
import type { SourceCell } from '@shared/transfer/source-row';
import { ambiguity, type Spelling } from '@shared/transfer/spelling';
import type { App } from '../../connections/app';
import type { Job } from '../job';
import { readTable } from '../read-table';
import { spellingNotes, surveyFile } from './survey';

const SAMPLE_CHARACTERS = 300;

function openQuestion(field: string, profile: FieldProfile, spelling: Spelling): InspectedField['ambiguity'] {
  const kind = kindOf(profile);
  const about = kind === 'number' ? 'decimal' : kind === 'date' ? 'dateOrder' : undefined;
  const example = about && !spelling[about] ? profile[about].ambiguous : undefined;
  return about && example && toErrorInfo(ambiguity(about, field, example));
}

function shortened(cell: SourceCell): SourceCell {
  if (typeof cell === 'string') return cell.slice(0, SAMPLE_CHARACTERS);
  return cell && { ...cell, text: cell.text.slice(0, SAMPLE_CHARACTERS) };
}

/** Reads the whole file and says what is in it. Nothing is sent to a server but a request for the table. */
export async function inspectFile(
  app: App,
  file: ImportFile,
  into: TablePlace | undefined,
  job: Job,
): Promise<Inspection> {
  const link = into && (await app.connections.link(into.connectionId));
  const table = into && (await link?.withSession({ signal: job.signal }, (session) => readTable(session, into)));
  const survey = await surveyFile(file, table?.columns.map(({ name }) => name) ?? [], job);
  const { source, profiles, spellings, rows } = survey;
  const { format, encoding, separator, sheets } = source.raw;
  const fields = inferColumns(source.fields, profiles, spellings, rows).map((suggested, index) => {
    const [profile, spelling] = [profiles[index] as FieldProfile, spellings[index] ?? {}];
    const { field } = suggested;
    return {
      suggested,
      spelling,
      ambiguity: openQuestion(field, profile, spelling),
      mixed: describeMixture(field, profile),
    };
  });
  const sample = survey.sample.map((row) => ({ ...row, cells: row.cells.map(shortened) }));
  const notes = [...source.notes(), ...spellingNotes(survey, file)];
  return { format, encoding, separator, sheets, fields, rows, sample, table, notes };
}
