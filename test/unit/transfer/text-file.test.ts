import { Readable } from 'node:stream';
import { decodeText, encodeText, TextStream } from '@main/core/text-file';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';

async function streamed(bytes: Buffer, size: number) {
  const chunks = [];
  for (let at = 0; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
  const stream = new TextStream(Readable.from(chunks));
  let text = '';
  for await (const piece of stream) text += piece;
  return { text, ...stream.format };
}

const western = 'name,city\r\nZoë,Köln €\r\n';

test.for([
  ['utf-8', false, western],
  ['utf-8', true, western],
  ['utf-16le', true, western],
  ['utf-16be', true, western],
  ['utf-16le', false, western],
  ['utf-16be', false, western],
  ['utf-32le', true, western],
  ['windows-1252', false, western],
  ['windows-1251', false, 'имя,город\r\nэто простая проверка кодировки,Москва\r\n'],
  ['shift_jis', false, '名前,都市\r\nこれは文字コードのテストです,東京\r\n'],
] as const)('%s (mark: %s) is read whole and streamed, and written back', async ([encoding, bom, text]) => {
  const bytes = iconv.encode(text, encoding, { addBOM: bom });
  const decoded = decodeText(bytes);
  expect(decoded).toEqual({ text, encoding, bom, lineEnd: '\r\n', guessed: !encoding.startsWith('utf') });
  expect(await streamed(bytes, 3)).toEqual(decoded);
  expect(encodeText(text.replaceAll('\r\n', '\n'), decoded)).toEqual(bytes);
});

test('a code page that first shows after a long ASCII start is still found', async () => {
  const text = `${'plain line\n'.repeat(20_000)}café\n`;
  expect(await streamed(iconv.encode(text, 'windows-1252'), 70_000)).toMatchObject({ text, guessed: true });
});

test('a bad byte in UTF-8 is refused with its line', async () => {
  const bytes = Buffer.concat([Buffer.from('größe\n'.repeat(20_000)), Buffer.from([0xe9, 0x0a])]);
  expect(() => decodeText(bytes)).toThrow(/Line 20001 .* UTF-8/);
  await expect(streamed(bytes, 70_001)).rejects.toThrow(/Line 20001 .* UTF-8/);
});

test('a character that the encoding lacks is refused instead of saved as a question mark', () => {
  expect(() => encodeText('a\n😀', { encoding: 'windows-1252' })).toThrow('"😀" on line 2');
});

test('any bytes give text or a named error', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 200, size: 'max' }), (bytes) => {
      try {
        expect(decodeText(bytes).text).toBeTypeOf('string');
      } catch (error: any) {
        expect(error.code).toBe('bad-encoding');
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});
