import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { findProgram } from '@main/core/programs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { evaluatePhp } from '../../support/php';

const php = findProgram('php');
const SHOW = 'function show(...$values) { echo addslashes(bin2hex(serialize($values))), "\\n"; }';
const readable = (output: string) =>
  output.replace(/[\da-f]{16,}$/gm, (hex) => Buffer.from(hex, 'hex').toString('latin1'));

/** JavaScript's and C's fractional powers differ in the last digits. */
const rounded = (output: string) =>
  readable(output).replace(/d:([\d.E+-]+);/g, (_, float) => `d:${Number(float).toPrecision(12)};`);

function realPhp(code: string) {
  return execFileSync(php!, ['-d', 'error_reporting=0', '-d', 'date.timezone=UTC'], {
    input: `<?php ${code}`,
  }).toString();
}

describe.skipIf(!php)('the evaluator prints what PHP prints', () => {
  // One script a line, with ⏎ for a line break inside it.
  const scripts = readFileSync(new URL('../../fixtures/php-scripts.txt', import.meta.url), 'utf8')
    .trim()
    .split('\n');

  test.for(scripts)('%s', async (script) => {
    const code = `${SHOW} ${script.replaceAll('⏎', '\n')}`;
    expect(readable(await evaluatePhp(code))).toBe(readable(realPhp(code)));
  });

  test('for random expressions, whatever their precedence', async () => {
    const atom = fc.constantFrom(...`0 1 2 7 -3 1.5 '2' '0' '' 'a' '1.0' true false null $n $s`.split(' '));
    const sign = fc.constantFrom(...'+ - * / % . == === != < >= <=> && || ?? and or xor ?: **'.split(' '));
    const operand = fc
      .tuple(fc.constantFrom('', '', '', '!', '- ', '(int) ', '(string) ', '@', '$v = '), atom)
      .map((parts) => parts.join(''));
    const { expression } = fc.letrec<{ expression: string }>((tie) => ({
      expression: fc.oneof(
        { maxDepth: 3 },
        operand,
        fc.tuple(tie('expression'), sign, tie('expression')).map((parts) => parts.join(' ')),
        fc.tuple(operand, sign, operand, sign, tie('expression')).map((parts) => parts.join(' ')),
        fc.tuple(tie('expression'), tie('expression'), tie('expression')).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
      ),
    }));
    const samples = fc.sample(expression, { numRuns: Number(process.env.TABLESMITH_FUZZ_RUNS ?? 600), seed: 6 });
    const prelude = `${SHOW} $n = 4; $s = '12';`;
    const each = (code: string) =>
      `try { eval(base64_decode('${btoa(`show(${code});`)}')); } catch (ParseError) { echo "unparsed\\n"; } catch (Throwable) { echo "error\\n"; }`;
    // PHP ends the process on an unbracketed chain of ?: and ? :.
    const usable = samples.filter((code) => !(code.includes('?:') && code.includes(' ? ')));
    const expected = realPhp(prelude + usable.map(each).join('\n'))
      .trimEnd()
      .split('\n');
    expect(expected).toHaveLength(usable.length);

    const differing: string[] = [];
    for (const [index, code] of usable.entries()) {
      if (expected[index] === 'unparsed') continue;
      const ours = await evaluatePhp(`${prelude} show(${code});`).catch(() => 'error');
      if (rounded(ours.trim()) !== rounded(expected[index]!))
        differing.push(`${code}: ${readable(ours.trim())} against ${readable(expected[index]!)}`);
    }
    expect(differing.sort((a, b) => a.length - b.length).slice(0, 25)).toEqual([]);
  });
});
