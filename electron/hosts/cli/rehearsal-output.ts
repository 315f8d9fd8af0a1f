import { AppError } from '@shared/base/error';
import { describeFinding, silentChangeNote, wouldChangeSilently } from '@shared/codegen/migrations/row-findings';
import {
  describeMadeUpRows,
  describeRealRows,
  describeValueChange,
  reservationOf,
} from '@shared/codegen/migrations/rows-verdict';
import type { MigrationFormat } from '@shared/codegen/migrations/settings';
import type { Rehearsal } from '@shared/contract/changes';
import type { MadeUpRows, RowFinding } from '@shared/schema/risk';
import type { Cli } from './cli';

export function reportFindings(cli: Cli, findings: readonly RowFinding[], format: MigrationFormat): void {
  const found = findings.filter(({ count, error }) => count > 0 || error);
  for (const finding of found) {
    const { examples, becomes, refusal } = finding;
    cli.warn(describeFinding(finding));
    for (const [index, row] of examples.rows.entries()) {
      const values = examples.columns.map((name, at) => `${name} = ${JSON.stringify(row[at])}`).join(', ');
      const fate = becomes && (becomes[index] === false ? 'refused' : `becomes ${JSON.stringify(becomes[index])}`);
      cli.warn(`  ${values}${fate ? ` (${fate})` : ''}`);
    }
    if (refusal) cli.warn(`  The server says: ${refusal}`);
  }
  const note = findings.find((finding) => finding.note)?.note;
  if (note) cli.warn(note);
  if (found.length === 0) cli.warn('No row is in the way.');
  if (wouldChangeSilently(found)) cli.warn(silentChangeNote(format));
}

function madeUpLines(rows: MadeUpRows | undefined): string[] {
  const changes = (rows?.changes ?? []).flatMap((change) => [
    `    ${describeValueChange(change)}`,
    ...change.examples.map(({ before, after }) => `      ${JSON.stringify(before)} becomes ${JSON.stringify(after)}`),
  ]);
  return [`  Made-up rows: ${describeMadeUpRows(rows)}`, ...changes];
}

/** Prints a pass, and throws for anything else. `findings` are those of the real rows, if they were checked. */
export function reportVerdict(cli: Cli, rehearsal: Rehearsal, findings: readonly RowFinding[] | undefined): void {
  if (rehearsal.verdict === 'not-rehearsed') {
    throw new AppError('not-rehearsed', `${rehearsal.message} Nothing was written.`, { hint: rehearsal.hint });
  }
  const { message, rows } = rehearsal;
  if (rehearsal.verdict === 'failed') {
    const details = rehearsal.mismatches.map(
      ({ object, expected = '(none)', actual = '(none)' }) =>
        `Expected of ${object.name}:\n${expected}\nFound:\n${actual}`,
    );
    throw new AppError('rehearsal-failed', `The rehearsal failed, so nothing was written. ${message}`, {
      hint: [rehearsal.error?.hint, rehearsal.statement, ...details, ...(rows ? madeUpLines(rows) : [])]
        .filter(Boolean)
        .join('\n'),
    });
  }
  const reservation = reservationOf(rows, findings);
  cli.warn(`Rehearsal passed${reservation ? ` ${reservation}` : ''}. ${message}`);
  if (!rows && !findings) return;
  for (const line of madeUpLines(rows)) cli.warn(line);
  cli.warn(`  Real rows: ${describeRealRows(findings)}${findings ? '' : ' Add --check-rows to check them.'}`);
}
