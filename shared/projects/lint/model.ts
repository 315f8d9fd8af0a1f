import { z } from 'zod';
import type { Mismatch, Schema } from '../../schema/model';
import type { RowFinding } from '../../schema/risk';

export const LINT_RULES = {
  'data-loss': {
    title: 'Data is lost',
    advice: 'No down can bring the data back. Copy it first, or make sure that nobody needs it.',
  },
  'values-cut': {
    title: 'Values can be cut',
    advice: 'Correct the values that do not fit first. Linting with a database finds them.',
  },
  'blocks-writes': {
    title: 'Writes are blocked',
    advice: 'On a large table, run it in a quiet hour or through an online schema change tool.',
  },
  'breaks-code': {
    title: 'Running code breaks',
    advice: 'Release code that works both before and after the change first, and the migration after it.',
  },
  'rows-refused': {
    title: 'Rows are in the way',
    advice: 'Correct those rows first, by hand or earlier in the migration.',
  },
  'bad-down': {
    title: 'Down does not undo up',
    advice: 'Write a down that leaves the database as the up found it.',
  },
  'duplicate-index': {
    title: 'An index repeats another',
    advice: 'Keep one of them, since each index slows every write.',
  },
  edited: {
    title: 'A released file was changed',
    advice: 'Databases that have run it will never see the change. Restore the file and write a new one.',
  },
  'out-of-order': {
    title: 'The version is out of order',
    advice: 'Give the file the next version after the newest.',
  },
  fails: { title: 'Up fails', advice: 'Correct the file. What it ran before the failure would stay in effect.' },
  'not-checked': { title: 'Not checked', advice: 'Lint can say nothing about this part, so review it by hand.' },
} as const;
export type LintRule = keyof typeof LINT_RULES;

/** Without `latest` or `since`: what is pending on the database, or with no database every file. */
export const LintScope = z.strictObject({
  latest: z.number().int().min(1).optional(),
  /** A Git branch, tag or commit: what has been released. */
  since: z.string().min(1).max(1000).optional(),
  set: z.string().min(1).optional(),
});
export type LintScope = z.infer<typeof LintScope>;

export const LINT_FORMATS = ['text', 'json', 'sarif', 'github'] as const;
export type LintFormat = (typeof LINT_FORMATS)[number];

export interface Place {
  /** Relative to the project. */
  file: string;
  line: number;
}

export interface LintFinding extends Place {
  rule: LintRule;
  /** An error can do harm. */
  level: 'error' | 'warning';
  message: string;
  statement?: string;
  /** The table that it is about, named as the statement finds it. */
  table?: string;
  /** Of that table in the real database. */
  size?: { rows: number; bytes: number };
  /** The real rows that would suffer, or that could not be checked. */
  rows?: RowFinding[];
  mismatches?: Mismatch[];
  /** A comment in the file accepts it. The reason may be empty. */
  accepted?: { reason: string };
  /** The lines around it. */
  excerpt?: { firstLine: number; lines: string[] };
}

export interface LintReport {
  /** The migrations that were linted. */
  files: string[];
  findings: LintFinding[];
  /** What limits the result, as sentences. */
  notes: string[];
  /** The scratch server. Absent when there was nothing to run. */
  server?: string;
}

/** A statement that ran on the scratch server. Tables that it left alone are the same objects in both schemas. */
export interface RanStatement extends Place {
  sql: string;
  before: Schema;
  after: Schema;
  /** The server would not let writes go on meanwhile. The text is its reason, and may be empty. */
  blocks?: string;
}

/** One direction of a file that ran to its end. */
export interface RanFile {
  id: string;
  before: Schema;
  after: Schema;
  statements: RanStatement[];
}

export function findingAt(
  { file, line, sql }: Place & { sql?: string },
  rule: LintRule,
  level: LintFinding['level'],
  message: string,
  table?: string,
): LintFinding {
  return { rule, level, file, line, message, statement: sql, table };
}

export function doesHarm({ level, accepted }: LintFinding): boolean {
  return level === 'error' && !accepted;
}
