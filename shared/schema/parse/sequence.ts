import { integerRange, type Sequence, type TableOptions } from '../model';
import { words } from '../print';
import { Cursor } from './cursor';
import type { Mutable } from './draft';
import { readTableOption } from './table-options';

interface Settings {
  type?: { name: string; unsigned: boolean };
  start?: bigint;
  min?: bigint;
  max?: bigint;
  increment?: bigint;
  cache?: bigint;
  cycles?: boolean;
}

function readNumber(cursor: Cursor, filler = '='): bigint {
  cursor.acceptOne([filler, '=']);
  const sign = cursor.acceptOne(['-', '+']) === '-' ? -1n : 1n;
  if (!/^\d{1,20}$/.test(cursor.next)) cursor.expected('a whole number');
  return sign * BigInt(cursor.take('a number').text);
}

function readSetting(cursor: Cursor, settings: Settings): boolean {
  if (cursor.accept('START')) settings.start = readNumber(cursor, 'WITH');
  else if (cursor.accept('INCREMENT')) settings.increment = readNumber(cursor, 'BY');
  else if (cursor.accept('MINVALUE')) settings.min = readNumber(cursor);
  else if (cursor.accept('MAXVALUE')) settings.max = readNumber(cursor);
  else if (cursor.accept('CACHE')) settings.cache = readNumber(cursor);
  else if (cursor.acceptOne(['NO MINVALUE', 'NOMINVALUE'])) delete settings.min;
  else if (cursor.acceptOne(['NO MAXVALUE', 'NOMAXVALUE'])) delete settings.max;
  else if (cursor.accept('NOCACHE')) settings.cache = 0n;
  else if (cursor.accept('CYCLE')) settings.cycles = true;
  else if (cursor.accept('NOCYCLE')) settings.cycles = false;
  else if (cursor.accept('AS')) {
    const name = cursor.name('an integer type').toLowerCase().replace('integer', 'int');
    settings.type = { name, unsigned: cursor.acceptOne(['UNSIGNED', 'SIGNED']) === 'UNSIGNED' };
  } else if (!cursor.accept('RESTART')) return false;
  else if (/^(WITH|=|-|\d+)$/.test(cursor.next)) readNumber(cursor, 'WITH');
  return true;
}

/** Every setting, with the server's default for those left unsaid, so that equal sequences have equal text. */
function spelledOut({ type = { name: 'bigint', unsigned: false }, increment = 1n, ...rest }: Settings): string {
  const { min: lowest, max: highest } = integerRange(type.name, type.unsigned);
  const falls = increment < 0n;
  const { min = falls ? lowest + 1n : 1n, max = falls ? -1n : highest - 1n, cache = 1000n } = rest;
  return words(
    (type.name !== 'bigint' || type.unsigned) && words('AS', type.name, type.unsigned && 'UNSIGNED'),
    `START WITH ${rest.start ?? (falls ? max : min)} MINVALUE ${min} MAXVALUE ${max} INCREMENT BY ${increment}`,
    cache === 0n ? 'NOCACHE' : `CACHE ${cache}`,
    rest.cycles ? 'CYCLE' : 'NOCYCLE',
  );
}

/** Reads what follows the name in CREATE SEQUENCE, or in an ALTER SEQUENCE of `existing`. */
export function readSequence(cursor: Cursor, name: string, existing?: Sequence): Sequence {
  const settings: Settings = {};
  const options: Mutable<TableOptions> = { engine: existing?.engine, comment: existing?.comment };
  const former = new Cursor(existing?.body ?? '');
  while (readSetting(former, settings));
  while (readSetting(cursor, settings) || readTableOption(cursor, options)) cursor.accept(',');
  cursor.expectEnd();
  const { engine, comment } = options;
  return { kind: 'sequence', name, body: spelledOut(settings), ...(engine && { engine }), ...(comment && { comment }) };
}
