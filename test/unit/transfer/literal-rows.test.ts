import { tokenize } from '@shared/sql/lexer';
import { DEFAULT_SQL_MODE } from '@shared/sql/quote';
import { StatementSplitter, splitStatements } from '@shared/sql/splitter';
import { literalRowsEnd } from '@shared/transfer/restore/literal-rows';
import fc from 'fast-check';
import { expect, test } from 'vitest';

function skimmed(chunks: string[], mode = DEFAULT_SQL_MODE) {
  const splitter = new StatementSplitter(mode, ';', literalRowsEnd);
  const statements = [];
  for (const chunk of [...chunks, undefined]) {
    if (chunk === undefined) splitter.end();
    else splitter.push(chunk);
    for (let next = splitter.next(); next; next = splitter.next()) statements.push(next);
  }
  return statements;
}

const text = fc
  .array(fc.constantFrom('a', "\\'", "''", '\\\\', ';', '\n', '),(', '"', '--', 'x.y'))
  .map((parts) => `'${parts.join('')}'`);
const value = fc.oneof(
  { weight: 9, arbitrary: text },
  { weight: 9, arbitrary: fc.constantFrom('1', '-2.50', '1e-9', 'NULL', '0xFF', "_binary ';'") },
  fc.constantFrom('shop.f()', '@a', "'", '1 -- ;\n', '/* ; */2', '(SELECT 1)', "'\\'"),
);
const row = fc.array(value, { minLength: 1, maxLength: 3 }).map((values) => `(${values})`);
const insert = fc
  .array(row, { minLength: 1, maxLength: 3 })
  .map((rows) => `INSERT INTO \`t\` VALUES\n${rows.join(',\n')}`);

test('skimming cuts a script as the splitter alone does, and only literals are skimmed', () => {
  let count = 0;
  const script = fc.array(insert, { maxLength: 3 }).map((all) => all.join(';\n'));
  fc.assert(
    fc.property(script, fc.nat(200), fc.boolean(), (sql, cut, noBackslashEscapes) => {
      const mode = { ansiQuotes: false, noBackslashEscapes };
      const statements = skimmed([sql.slice(0, cut), sql.slice(cut)], mode);
      expect(statements.map(({ skimmed: _, ...rest }) => rest)).toEqual(splitStatements(sql, mode));
      for (const statement of statements.filter((each) => each.skimmed)) {
        const others = tokenize(statement.sql)
          .slice(4)
          .filter(({ kind }) => !/string|number|hex/.test(kind));
        expect(others.map((token) => token.text).join('')).toMatch(/^(?:[-(),]|NULL|_binary)*$/);
        count++;
      }
    }),
    { seed: 20, numRuns: 1000 },
  );
  expect(count).toBeGreaterThan(100);
});

test('a value with millions of escapes is still read', () => {
  const sql = `INSERT INTO \`t\` VALUES ('${'\\0'.repeat(9_000_000)}')`;
  expect(skimmed([`${sql};DO 1`]).map((statement) => statement.sql.length)).toEqual([sql.length, 4]);
});
