import { countOf } from '../../base/format';
import { acceptingComment } from './comments';
import { doesHarm, LINT_RULES, type LintFinding, type LintFormat, type LintReport } from './model';

interface Context {
  /** A file of the project as the reader knows it, with forward slashes. */
  pathOf(file: string): string;
  version: string;
}

export function lintSummary({ files, findings }: LintReport): string {
  if (files.length === 0 && findings.length === 0) return 'No migration to lint.';
  const open = findings.filter(({ accepted }) => !accepted);
  const errors = open.filter(doesHarm).length;
  const counts = [
    errors > 0 && countOf(errors, 'error'),
    open.length > errors && countOf(open.length - errors, 'warning'),
    findings.length > open.length && `${findings.length - open.length} accepted`,
  ].filter(Boolean);
  return `${countOf(files.length, 'migration')} linted: ${counts.join(', ') || 'nothing found'}.`;
}

/** Names and messages come from the files, and a line break in one must not start a line that a CI runner obeys. */
function oneLine(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ');
}

function asText(report: LintReport, { pathOf }: Context): string {
  const lines = report.findings.map(
    ({ file, line, level, rule, message, accepted }) =>
      `${pathOf(file)}:${line}: ${accepted ? 'accepted' : level}: ${message} [${rule}]`,
  );
  const first = report.findings.find(doesHarm);
  const hint = first ? [`To accept a finding, write above its line: ${acceptingComment(first)}`] : [];
  return [...lines, lintSummary(report), ...hint].map((line) => `${oneLine(line)}\n`).join('');
}

function escapeData(text: string): string {
  return text.replace(/[%\r\n]/g, encodeURIComponent);
}

function escapeProperty(text: string): string {
  return text.replace(/[%\r\n:,]/g, encodeURIComponent);
}

function asWorkflowCommands(report: LintReport, { pathOf }: Context): string {
  const commands = report.findings
    .filter(({ accepted }) => !accepted)
    .map((finding) => {
      const { file, line, level, rule, message } = finding;
      const { title, advice } = LINT_RULES[rule];
      const body = `${message}\n${advice}\nTo accept it: ${acceptingComment(finding)}`;
      return `::${level} file=${escapeProperty(pathOf(file))},line=${line},title=${escapeProperty(`${title} (${rule})`)}::${escapeData(body)}\n`;
    });
  return `${commands.join('')}${lintSummary(report)}\n`;
}

/** In a SARIF message, `[a](b)` makes a link, and braces make placeholders. */
function sarifMessage(text: string): { text: string } {
  return { text: text.replaceAll('](', '] (').replace(/[{}]/g, '$&$&') };
}

function sarifResult({ rule, level, message, file, line, accepted }: LintFinding, { pathOf }: Context): object {
  const uri = pathOf(file).split('/').map(encodeURIComponent).join('/');
  return {
    ruleId: rule,
    ruleIndex: Object.keys(LINT_RULES).indexOf(rule),
    // Not every reader heeds suppressions, and an accepted finding must not fail its checks.
    level: accepted ? 'note' : level,
    message: sarifMessage(message),
    locations: [
      { physicalLocation: { artifactLocation: { uri, uriBaseId: '%SRCROOT%' }, region: { startLine: line } } },
    ],
    suppressions: accepted ? [{ kind: 'inSource', justification: accepted.reason || undefined }] : [],
  };
}

function asSarif({ findings, notes }: LintReport, context: Context): object {
  const rules = Object.entries(LINT_RULES).map(([id, { title, advice }]) => ({
    id,
    shortDescription: { text: title },
    fullDescription: { text: `${title}. ${advice}` },
    help: { text: `${advice} The comment "tablesmith:accept ${id}" above the line accepts the finding.` },
  }));
  const toolExecutionNotifications = notes.map((note) => ({ level: 'warning', message: sarifMessage(note) }));
  return {
    $schema: 'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'Tablesmith', version: context.version, rules } },
        invocations: [{ executionSuccessful: true, toolExecutionNotifications }],
        results: findings.map((finding) => sarifResult(finding, context)),
      },
    ],
  };
}

/** Reports end up in CI logs, so the real rows are counted and never shown. */
function asData({ findings, ...report }: LintReport): object {
  return {
    ...report,
    findings: findings.map(({ excerpt: _, rows, ...finding }) => ({
      ...finding,
      rows: rows?.map(({ kind, table, description, count, atLeast, error, sql }) => ({
        kind,
        table,
        description,
        count,
        atLeast,
        error,
        sql,
      })),
    })),
  };
}

export function formatLint(report: LintReport, format: LintFormat, context: Context): string {
  if (format === 'text') return asText(report, context);
  if (format === 'github') return asWorkflowCommands(report, context);
  return `${JSON.stringify(format === 'json' ? asData(report) : asSarif(report, context), null, 2)}\n`;
}
