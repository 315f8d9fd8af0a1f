import { hexOfText } from '@shared/rows/binary-forms';
import { withReadableBytes } from '@shared/rows/review-text';
import { expect, test } from 'vitest';

const literal = (text: string) => `X'${hexOfText(text).slice(2)}'`;

test.for([
  ['Genève', ' /* Genève */'],
  ['a\r\nb */ c', ' /* a↵b * / c */'],
  ['x'.repeat(81), ` /* ${'x'.repeat(80)}… */`],
  ['\u0001', ''],
])('the review says what the bytes of %j hold', ([text, comment]) => {
  expect(withReadableBytes(`SET a = ${literal(text)} WHERE`)).toBe(`SET a = ${literal(text)}${comment} WHERE`);
});

test('a long value is cut', () => {
  expect(withReadableBytes(literal('a'.repeat(2000)))).toMatch(/^X'(61){16}…' \/\* 2.* \*\/$/);
});
