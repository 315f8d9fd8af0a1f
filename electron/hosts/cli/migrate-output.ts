import { leavesOutcomeUnknown } from '@shared/base/error';
import type { HistoryCheck, ProjectStatus, UnfinishedStep } from '@shared/contract/projects';
import type { StepReport } from '@shared/projects/model';
import { stepScript, writesAmong } from '@shared/projects/script';
import { describeFailure, describeProblem, FINDING_TITLES, howToGoOn, howToSeedAgain } from '@shared/projects/wording';

export function table(rows: string[][]): string {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0))) ?? [];
  return rows
    .map(
      (row) =>
        `${row
          .map((cell, column) => cell.padEnd(widths[column] ?? 0))
          .join('  ')
          .trimEnd()}\n`,
    )
    .join('');
}

export function statusTable({ entries }: ProjectStatus): string {
  const rows = entries.map(({ state, set, version, name, group, batch, time }) => [
    state,
    set,
    version,
    name,
    group ?? '',
    String(batch ?? ''),
    time ?? '',
  ]);
  return table([['State', 'Namespace', 'Version', 'Name', 'Group', 'Batch', 'Time'], ...rows]);
}

function listed(heading: string, statements: string[]): string {
  return [heading, ...statements.map((sql) => `  ${sql.replace(/\s+/g, ' ').slice(0, 300)}`)].join('\n');
}

function stoppedAt(statement: string, unknown: boolean): string {
  return listed(unknown ? 'This one was under way, and may have taken effect:' : 'It stopped at:', [statement]);
}

export function unfinishedText({ id, direction, statement, error, ...step }: UnfinishedStep): string {
  const ran = writesAmong(step.ran);
  const unknown = error === undefined || leavesOutcomeUnknown(error);
  return [
    `The last run ${error === undefined ? 'was killed' : 'failed'} in ${direction}() of ${id}.${error ? ` ${error}` : ''}`,
    ran.length > 0 && listed('These statements took effect:', ran),
    statement && stoppedAt(statement, unknown),
    howToGoOn(direction, ran.length > 0 || unknown),
  ]
    .filter(Boolean)
    .join('\n');
}

export function failureText(step: StepReport): string {
  const { omitted, failure, direction } = step;
  const statements = writesAmong(step.statements);
  const unknown = leavesOutcomeUnknown(failure?.error.message ?? '');
  const shown = statements.slice(-50);
  const earlier = statements.length - shown.length + omitted;
  return [
    `Error: ${describeFailure(step)}`,
    failure?.statement && stoppedAt(failure.statement, unknown),
    failure?.error.hint,
    shown.length > 0 &&
      listed(`These statements of the file took effect${earlier > 0 ? `, and ${earlier} more` : ''}:`, shown),
    step.seeder ? howToSeedAgain(shown.length > 0 || unknown) : howToGoOn(direction, shown.length > 0 || unknown),
  ]
    .filter(Boolean)
    .join('\n');
}

export function dryRunText(step: StepReport): string {
  const notes = [...step.uncertain, ...(step.problem ? [describeProblem(step.problem)] : [])];
  const head = [
    `${step.seeder ? 'seed' : step.direction} ${step.id}${step.outcome === 'done' ? '' : ` (${step.outcome})`}`,
    ...notes,
  ];
  return `${head.map((line) => `-- ${line.replace(/[\r\n]+/g, ' ')}\n`).join('')}${stepScript(step)}\n`;
}

export function checkText({ files, findings }: HistoryCheck): string {
  const lines = findings.map(({ id, kind, message }) => `${id}: ${FINDING_TITLES[kind]}. ${message}\n`);
  return `${lines.join('')}${files - findings.length} of ${files} migrations go up and come back down cleanly.\n`;
}
