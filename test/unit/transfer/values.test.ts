import { momentText, readMoment } from '@shared/transfer/dates';
import { FieldProfile } from '@shared/transfer/field-profile';
import { inferColumns } from '@shared/transfer/infer-columns';
import { readNumber, shortestFloat } from '@shared/transfer/numbers';
import { escapeSheetText, serialOf, sheetNumber, unescapeSheetText } from '@shared/transfer/sheet-values';
import { decideSpellings } from '@shared/transfer/spelling';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const options = { seed: 8, numRuns: 500 };

function inferredType(values: readonly string[]) {
  const profile = new FieldProfile(false);
  for (const value of values) profile.add(value, 1);
  return inferColumns(['a'], [profile], decideSpellings([profile], { assumePoint: true }), values.length)[0]!.type;
}

test.for([
  [['1', '-2', '12.0'], 'int'],
  [['9223372036854775807'], 'bigint'],
  [['9223372036854775808'], 'bigint unsigned'],
  [['-1', '18446744073709551615'], 'decimal(20,0)'],
  [['1'.repeat(70)], 'varchar(100)'],
  [['12.00', '3.5'], 'decimal(10,2)'],
  [['1,25,000.5'], 'decimal(9,1)'],
  [['1e300', '2.5e-300'], 'varchar(50)'],
  [['1.5e300', '2.5e-300'], 'double'],
  [['10', '007'], 'varchar(50)'],
  [['+4412345'], 'varchar(50)'],
  [['555 123 456'], 'varchar(50)'],
  [['192.168.100.101'], 'varchar(50)'],
  [['1.2.10'], 'varchar(50)'],
  [['TRUE', 'false'], 'tinyint(1)'],
  [['2024-02-29', '2024-03-01T10:00:00.1234'], 'datetime(6)'],
  [['2023-02-29'], 'varchar(50)'],
  [['10:00:00', '2:30 pm'], 'time'],
  [['x'.repeat(300)], 'text'],
] as const)('%j is %s', ([values, type]) => {
  expect(inferredType(values)).toBe(type);
});

test('numbers as each locale prints them read as the same digits', () => {
  const locales = {
    'en-GB': 'point',
    'en-IN': 'point',
    'de-CH': 'point',
    'de-DE': 'comma',
    'fr-FR': 'comma',
    'sv-SE': 'comma',
  } as const;
  for (const [locale, mark] of Object.entries(locales)) {
    const format = new Intl.NumberFormat(locale, { minimumFractionDigits: 2 });
    fc.assert(
      fc.property(fc.integer(), (cents) => {
        expect(readNumber(format.format(cents / 100), mark)).toBe((cents / 100).toFixed(2));
      }),
      { ...options, numRuns: 100 },
    );
  }
});

test('dates as each locale prints them, and as a sheet holds them, read as the same moment', () => {
  const print = (locale: string, dateStyle: 'short' | 'long' | 'full') =>
    new Intl.DateTimeFormat(locale, { dateStyle, timeStyle: 'medium', timeZone: 'UTC' });
  const formats = [
    [print('en-US', 'short'), 'mdy'],
    [print('en-GB', 'short'), 'dmy'],
    [print('de-DE', 'short'), 'mdy'],
    [print('en-US', 'full'), 'dmy'],
    [print('en-GB', 'long'), 'mdy'],
  ] as const;
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 2 ** 31 }), (seconds) => {
      const text = new Date(seconds * 1000).toISOString().slice(0, 19).replace('T', ' ');
      for (const [format, order] of formats)
        expect(momentText(readMoment(format.format(seconds * 1000), order)!)).toBe(text);
      expect(sheetNumber(String(serialOf(text)), { kind: 'datetime' }, false)).toBe(text);
    }),
    options,
  );
});

test('the shortest text of a FLOAT is the same FLOAT', () => {
  expect(shortestFloat(String(Math.fround(1.2345678)))).toBe('1.2345678');
  fc.assert(
    fc.property(
      fc.float({ noNaN: true, noDefaultInfinity: true }),
      (value) => Math.fround(Number(shortestFloat(String(value)))) === value,
    ),
    options,
  );
});

test('no text makes type inference fail, and sheet text survives its escapes', () => {
  const text = fc.string({
    unit: fc.constantFrom(...'0129.,-+eE:/ ()TZ_x\0\r', 'Jan', '2024', '_x0041_'),
    maxLength: 14,
  });
  fc.assert(
    fc.property(fc.array(text, { maxLength: 3 }), (values) => {
      expect(inferredType(values)).toMatch(/^[a-z ]+(\(\d+(,\d+)?\))?$/);
      expect(values.map(escapeSheetText).map(unescapeSheetText)).toEqual(values);
    }),
    { ...options, numRuns: 5000 },
  );
});
