import { LINT_RULES, type LintFinding, type LintRule } from './model';

interface Acceptance {
  rules: LintRule[];
  reason: string;
  /** The comment's own line. */
  line: number;
  /** The line of code that it stands on or above. Absent for the whole file. */
  covers?: number;
}

const COMMENT = /(?:\/\/|#|--|\/\*+|^\s*\*)\s*tablesmith:accept(-file)?(?![\w-])[ \t]*([\w-]+(?:\s*,\s*[\w-]+)*)?(.*)/;
const NO_CODE = /^\s*(?:$|\/\/|#|--|\/\*(?!M?!)|\*)/;
const CONTEXT_LINES = 4;
const LONGEST_LINE = 400;

/** These are about a file as a whole, so the comment may stand anywhere in it. */
const WHOLE_FILE: readonly LintRule[] = ['bad-down', 'edited', 'out-of-order', 'not-checked', 'fails'];

export function linesOf(text: string): string[] {
  return text.split(/\r\n|\r|\n/);
}

function isRule(name: string): name is LintRule {
  return Object.hasOwn(LINT_RULES, name);
}

function readAcceptances(file: string, lines: readonly string[], notes: string[]): Acceptance[] {
  return lines.flatMap((text, at): Acceptance[] => {
    const match = text.includes('tablesmith:accept') && COMMENT.exec(text);
    if (!match) return [];
    const [, wholeFile, list = '', rest = ''] = match;
    const names = list.split(/\s*,\s*/);
    for (const name of names.filter((each) => !isRule(each)))
      notes.push(
        `${file}, line ${at + 1}: the comment names ${name ? `${name}, which is no rule` : 'no rule'}. The rules are ${Object.keys(LINT_RULES).join(', ')}.`,
      );
    const codeAt = lines.findIndex(
      (line, index) => index >= at && !NO_CODE.test(line.replace(/^\s*\/\*(?!M?!).*?\*\//, '')),
    );
    const reason = rest
      .replace(/\*\/.*/, '')
      .replace(/^[\s:-]+/, '')
      .trim();
    return [{ rules: names.filter(isRule), reason, line: at + 1, covers: wholeFile ? undefined : codeAt + 1 }];
  });
}

function excerptOf(lines: readonly string[], line: number): LintFinding['excerpt'] {
  const start = Math.max(0, line - 1 - CONTEXT_LINES);
  return {
    firstLine: start + 1,
    lines: lines.slice(start, line + CONTEXT_LINES).map((text) => text.slice(0, LONGEST_LINE)),
  };
}

/** Marks the findings of one file that its comments accept, and gives each the lines around it. */
export function withSource(
  file: string,
  text: string,
  findings: readonly LintFinding[],
): { findings: LintFinding[]; notes: string[] } {
  const lines = linesOf(text);
  const notes: string[] = [];
  const acceptances = readAcceptances(file, lines, notes);
  const accepts = ({ rules, covers }: Acceptance, { rule, line }: LintFinding): boolean =>
    rules.includes(rule) && (covers === undefined || covers === line || WHOLE_FILE.includes(rule));
  const marked = findings.map((finding): LintFinding => {
    const acceptance = acceptances.find((each) => accepts(each, finding));
    return {
      ...finding,
      excerpt: excerptOf(lines, finding.line),
      ...(acceptance && { accepted: { reason: acceptance.reason } }),
    };
  });
  // A comment that accepts nothing is usual, as findings depend on the server. Next to an open one it is misplaced.
  for (const acceptance of acceptances.filter((each) => !findings.some((finding) => accepts(each, finding)))) {
    const open = marked.find(({ rule, accepted }) => !accepted && acceptance.rules.includes(rule));
    if (open)
      notes.push(
        `${file}, line ${acceptance.line}: the comment accepts nothing there. For ${open.rule}, put it above line ${open.line}.`,
      );
  }
  return { findings: marked, notes };
}

/** The comment that would accept a finding, on the line above it. */
export function acceptingComment({ file, rule }: Pick<LintFinding, 'file' | 'rule'>): string {
  return `${file.endsWith('.sql') ? '--' : '//'} tablesmith:accept ${rule} REASON`;
}

/** Where a migration's method begins. */
export function methodLine(text: string, method: string): number {
  const pattern = new RegExp(`\\bfunction\\s+${method}\\s*\\(`, 'i');
  return linesOf(text).findIndex((line) => !NO_CODE.test(line) && pattern.test(line)) + 1 || 1;
}
