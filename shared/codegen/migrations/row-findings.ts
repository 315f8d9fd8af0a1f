import type { RowFinding } from '../../schema/risk';
import { FORMATS } from './formats/all';
import type { MigrationFormat } from './settings';

/** `post: 3 rows whose title would be cut to varchar(10)`. */
export function describeFinding({ table, count, description, error, atLeast }: RowFinding): string {
  if (error) return `${table}: could not look for ${description}. ${error}`;
  const singular = description.replace(/^rows/, 'row').replace(/^row that fail\b/, '$&s');
  return `${table}: ${atLeast ? 'at least ' : ''}${count.toLocaleString('en')} ${count === 1 ? singular : description}`;
}

/** Whether a server that is not strict would change some of these rows rather than refuse. */
export function wouldChangeSilently(findings: readonly RowFinding[]): boolean {
  return findings.some(
    ({ kind, count, becomes }) =>
      count > 0 && !becomes?.every((value) => value === false) && ['cut', 'not-convertible', 'null'].includes(kind),
  );
}

export function silentChangeNote(format: MigrationFormat): string {
  const { forge } = FORMATS[format];
  return forge === 'ci3' || forge === 'ci4'
    ? 'CodeIgniter runs with strict mode off, so it would cut or change these values silently.'
    : 'A server with strict mode off would cut or change these values silently.';
}
