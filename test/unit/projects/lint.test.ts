import { withSource } from '@shared/projects/lint/comments';
import { editOf } from '@shared/projects/lint/edits';
import { formatLint } from '@shared/projects/lint/formats';
import { findingAt, type LintFinding } from '@shared/projects/lint/model';
import { misnumbered } from '@shared/projects/lint/order';
import { readAlteration, readUpdate } from '@shared/projects/lint/statements';
import { expect, test } from 'vitest';
import { ci4Migration } from '../../support/projects';

const loss = (line: number, message = 'Gone.', file = 'a.php') =>
  findingAt({ file, line }, 'data-loss', 'error', message);

test.for([
  ['// tablesmith:accept data-loss unused\nx();', 2, 'unused'],
  ['x(); # tablesmith:accept breaks-code,data-loss: unused', 1, 'unused'],
  ['/**\r\n * tablesmith:accept data-loss\r\n */\r\n\r\nx();', 5, ''],
  ['/* tablesmith:accept data-loss - unused */ x();', 1, 'unused'],
  ['-- tablesmith:accept-file data-loss unused\ra;\rb;', 3, 'unused'],
  ['// tablesmith:accept data-loss\ny();\nx();', 3, undefined],
  ['y(); // tablesmith:accept data-loss\nx();', 2, undefined],
  ['// tablesmith:accept values-cut\nx();', 2, undefined],
  ['// tablesmith:accept\nx();', 2, undefined],
  ["x('tablesmith:accept data-loss');", 1, undefined],
] as const)('a comment accepts only its own rule on its own line: %j', ([text, line, reason]) => {
  expect(withSource('a.php', text, [loss(line)]).findings[0]?.accepted?.reason).toBe(reason);
});

test('a misspelt or misplaced comment is pointed out', () => {
  const { notes } = withSource('a.php', '// tablesmith:accept dataloss\n// tablesmith:accept data-loss\ny();\nx();', [
    loss(4),
  ]);
  expect(notes).toEqual([
    expect.stringContaining('dataloss, which is no rule'),
    expect.stringContaining('above line 4'),
  ]);
});

test('an edit is a change of code, not of layout', () => {
  const file = (up: string, down = 'b();') => ci4Migration('A', up, down);
  const old = file("a(array('x' => 1));");
  expect(editOf('a.php', old, file('/* why */ a([\r\n"x" => 1,\r\n]);'))).toBeUndefined();
  expect(editOf('a.php', old, file("\na(array('x' => 2));"))).toEqual({ line: 7, onlyDown: false });
  expect(editOf('a.php', file('a("x $b");'), file('a("y $b");'))).toEqual({ line: 6, onlyDown: false });
  expect(editOf('a.php', file('a(true);'), file('a(false);'))).toEqual({ line: 6, onlyDown: false });
  expect(editOf('a.php', old, file("a(array('x' => 1));", 'c();'))).toEqual({ line: 9, onlyDown: true });
  expect(editOf('1_a.up.sql', 'DROP TABLE a;', '-- why\nDROP TABLE `a` ;')).toBeUndefined();
  expect(editOf('1_a.up.sql', 'DROP TABLE a;\nDROP TABLE b;', 'DROP TABLE a;')).toEqual({ line: 1, onlyDown: false });
});

test.for([
  ["UPDATE t SET a = '' WHERE a IS NULL", true],
  ["UPDATE t SET b = 1, `a` = IFNULL(a, '')", true],
  ["UPDATE t SET a = '' WHERE (`t`.`a` IS NULL) OR b = 1;", true],
  ["UPDATE t SET a = '' WHERE b AND a IS NULL", false],
  ["UPDATE t SET a = '' WHERE a IS NULL LIMIT 5", false],
  ['UPDATE t SET a = TRIM(a)', false],
] as const)('tells whether an UPDATE fills the NULLs: %s', ([sql, fills]) => {
  expect(readUpdate(sql)?.assignments.at(-1)?.fillsNulls).toBe(fills);
});

test('adds a clause to an alteration without touching its text', () => {
  expect(readAlteration('/* a */ ALTER TABLE db.`a b` ADD c INT -- d')?.withClause('X')).toBe(
    '/* a */ ALTER TABLE db.`a b` X,  ADD c INT -- d',
  );
  expect(readAlteration('CREATE INDEX i ON t (a); -- d')?.withClause('X')).toBe('CREATE INDEX i ON t (a) X');
});

test('twin numbers and gaps stop a framework that keeps one number', () => {
  const files = [1n, 2n, 2n, 4n].map((number, at) => ({ id: `f${at}`, set: 'app', number })) as any[];
  const found = misnumbered({ hasBatches: false, numbering: 'sequential' } as any, files.slice(2), files);
  expect(found.map(({ message }) => message)).toEqual([
    expect.stringContaining('same number as f1'),
    expect.stringContaining('gap'),
  ]);
});

const format = (findings: LintFinding[], name: 'text' | 'json' | 'sarif' | 'github') =>
  formatLint({ files: ['a.php'], findings, notes: [] }, name, { pathOf: (file) => `app/${file}`, version: '1.0.0' });

test("a file's own text stays text in every format", () => {
  const findings = [loss(3, '100% of\n::x [a](1) {0}', 'a,b: é#.php')];
  expect(format(findings, 'github')).toContain(
    '::error file=app/a%2Cb%3A é#.php,line=3,title=Data is lost (data-loss)::100%25 of%0A::x',
  );
  expect(format(findings, 'text')).not.toMatch(/^::/m);
  const [run] = JSON.parse(format([...findings, { ...loss(4), accepted: { reason: 'unused' } }], 'sarif')).runs;
  expect(run.results[0].message.text).toBe('100% of\n::x [a] (1) {{0}}');
  expect(run.results[0].locations[0].physicalLocation.artifactLocation.uri).toBe('app/a%2Cb%3A%20%C3%A9%23.php');
  expect(run.tool.driver.rules[run.results[0].ruleIndex].id).toBe('data-loss');
  expect(run.results[1].suppressions).toEqual([{ kind: 'inSource', justification: 'unused' }]);
});

test('real values stay out of the printed report', () => {
  const row = {
    kind: 'cut',
    table: 't',
    description: 'rows',
    count: 1,
    sql: '',
    examples: { columns: ['a'], rows: [['private']] },
    becomes: ['priv'],
  };
  expect(format([{ ...loss(1), rows: [row as any] }], 'json')).not.toContain('priv');
});
