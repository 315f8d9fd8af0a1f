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
  return execFileSync(php!, ['-d', 'error_reporting=0', '-d', 'date.timezone=UTC', '-d', 'pcre.jit=0'], {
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

  /** Runs each script in both, and gives those that differ. One that the evaluator refuses is not compared. */
  async function differences(scripts: string[], leastCompared: number) {
    const expected = realPhp(`${SHOW} ${scripts.join('\n')}`).split('\n');
    const differing: string[] = [];
    let compared = 0;
    for (const [index, code] of scripts.entries()) {
      const ours = await evaluatePhp(`${SHOW} ${code}`).catch((error) =>
        error.code === 'php-beyond' ? undefined : error.message,
      );
      if (ours === undefined) continue;
      compared++;
      if (ours.trim() !== expected[index])
        differing.push(`${code}: ${readable(ours.trim())} against ${readable(expected[index]!)}`);
    }
    expect(compared / scripts.length).toBeGreaterThan(leastCompared);
    return differing.sort((a, b) => a.length - b.length).slice(0, 12);
  }
  const sample = (scripts: fc.Arbitrary<string>) =>
    fc.sample(scripts, { numRuns: Number(process.env.TABLESMITH_FUZZ_RUNS ?? 300), seed: 6 });
  const oneOf = (list: string, separator = ' ') => fc.constantFrom(...list.split(separator));

  test('for random patterns with look-around and back-references', async () => {
    const repeat = oneOf('   * + ? *? +? {2} {1,2} *+ ??');
    const { sequence } = fc.letrec<{ sequence: string; term: string }>((tie) => ({
      sequence: fc.array(tie('term'), { minLength: 1, maxLength: 3 }).map((terms) => terms.join('')),
      term: fc.oneof(
        { maxDepth: 2 },
        fc.tuple(oneOf('a b . é [ab] [^a] \\w \\s \\D'), repeat).map((parts) => parts.join('')),
        oneOf('^ $ \\b \\B (?<=a) (?<!b|ab) \\1'),
        fc.tuple(oneOf('(?= (?!'), tie('sequence')).map(([open, inside]) => `${open}${inside})`),
        fc
          .tuple(oneOf('( (?: (?>'), tie('sequence'), tie('sequence'), repeat)
          .map(([open, a, b, times]) => `${open}${a}|${b})${times}`),
      ),
    }));
    const subject = fc.array(oneOf('a,a,b,B,é,1, ,\\n', ','), { maxLength: 7 }).map((parts) => parts.join(''));
    const scripts = fc.tuple(sequence, oneOf(' i u m s iu'), subject).map(([pattern, flags, text]) => {
      const given = `'/(?!x)(a?)${pattern}/${flags}'`;
      return `show(preg_match_all(${given}, "${text}", $m), $m, preg_replace(${given}, '<$0>', "${text}"));`;
    });
    expect(await differences(sample(scripts), 0.95)).toEqual([]);
  });

  test('for random dates, steps and time zones', async () => {
    const day = oneOf(
      '2024-01-31 2023-03-31 2024-02-29 2021-03-27 2021-03-28 2021-10-31 2021-11-07 2020-12-31 1999-01-01 2021-05-15',
    );
    const date = fc.tuple(day, oneOf(', 00:00, 02:30, 01:30:15, 12:00, 23:59:59', ',')).map((parts) => parts.join(''));
    const zone = oneOf('UTC Europe/Berlin America/New_York Asia/Jakarta Australia/Sydney +05:30');
    const step = oneOf(
      '+1 day,-1 month,+1 month,3 weeks ago,+25 hours,-90 min,next year,last month,tomorrow,yesterday noon,midnight,monday,next sunday,last friday,first day of next month,last day of this month,10:15,3pm,1 May 2020,now',
      ',',
    );
    const scripts = fc
      .tuple(date, date, zone, step, step, oneOf('P1M P1Y2M3D PT36H P2W P1DT1H'))
      .chain(([from, to, name, first, second, period]) => {
        const start = `$z = new DateTimeZone('${name}'); $d = new DateTimeImmutable('${from}', $z);`;
        const local = `date_default_timezone_set('${name.replace(/^\+.*/, 'UTC')}');`;
        return fc.constantFrom(
          `${start} show($d->modify('${first}')->format('c D z W o t L S'));`,
          `${local} show(strtotime('${first} ${second}', strtotime('${from}')));`,
          `${local} show(strtotime('${from} ${first}'));`,
          `${start} $i = new DateInterval('${period}'); show($d->add($i)->format('c'), $d->sub($i)->format('c'));`,
          `${start} show($d->diff(new DateTime('${to}', $z))->format('%R %y-%m-%d %H:%I:%S %a'));`,
        );
      });
    expect(await differences(sample(scripts), 0.75)).toEqual([]);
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

test.for([
  ['after a function has returned', 'function one() {\n return 1;\n}\none()->absent();', 4],
  ['after a closure has returned', '$one = function () {\n return 1;\n};\n$one()->absent();', 4],
  ['inside a function', 'function one() {\n return abs(1)->absent();\n}\none();', 2],
] as const)('an error %s has its own line', async ([, code, line]) => {
  await expect(evaluatePhp(code)).rejects.toMatchObject({ line, message: expect.stringContaining('absent()') });
});
