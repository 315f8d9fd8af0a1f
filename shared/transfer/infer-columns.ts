import type { FieldProfile, NumberRange, ValueKind } from './field-profile';
import type { NewColumn } from './options';
import { distinctNames } from './row-formats';
import { excerpt } from './source-row';
import type { Spelling } from './spelling';

const MAX_NAME_LENGTH = 60;
/** A row holds 65,535 bytes outside its TEXT columns, and a character may take four. */
const VARCHAR_BUDGET = 15_000;
const AMOUNT = /^-?\p{Sc} ?-?\d[\d.,]*$|^-?\d[\d.,]*(?:\s?[\p{Sc}%]|\s\p{L}{1,3})$/u;
const KIND_NAMES: Partial<Record<ValueKind, string>> = { number: 'numbers', date: 'dates', time: 'times' };

export function mayBeKey(field: string): boolean {
  return /^id$/i.test(field);
}

/** The one kind that all the values have; text when they differ. */
export function kindOf({ counts }: FieldProfile): ValueKind {
  const kinds = (Object.keys(counts) as ValueKind[]).filter((kind) => counts[kind] > 0);
  return (kinds.length === 1 && kinds[0]) || 'text';
}

/** None where no numeric type would keep every digit. */
function numberType(range: NumberRange): string | undefined {
  const { wholeDigits, scale, whole, negative, largest, floating, significant } = range;
  if (floating || scale > 30 || wholeDigits + scale > 65) return significant <= 17 ? 'double' : undefined;
  // Tools that hold numbers as floats write 12 as 12.0, while 12.00 is money.
  if (scale > 1 || !whole) return `decimal(${Math.min(Math.max(wholeDigits, 8) + scale, 65)},${scale})`;
  if (wholeDigits <= 9) return 'int';
  if (largest < 2n ** 63n) return 'bigint';
  return largest < 2n ** 64n && !negative ? 'bigint unsigned' : `decimal(${wholeDigits},0)`;
}

function textType(maxLength: number, budget: { left: number }): string {
  const length = [50, 100, 255].find((size) => size >= maxLength && size <= budget.left);
  if (length === undefined) return maxLength <= 16_000 ? 'text' : maxLength <= 4_000_000 ? 'mediumtext' : 'longtext';
  budget.left -= length;
  return `varchar(${length})`;
}

function valueType(profile: FieldProfile, spelling: Spelling): string | undefined {
  const precision = profile.fraction > 0 ? `(${profile.fraction > 3 ? 6 : 3})` : '';
  const range = profile.ranges[spelling.decimal ?? 'point'];
  const types: Record<ValueKind, () => string | undefined> = {
    boolean: () => 'tinyint(1)',
    number: () => numberType(range),
    date: () => (profile.hasTime ? `datetime${precision}` : 'date'),
    time: () => `time${precision}`,
    json: () => 'json',
    text: () => undefined,
  };
  return types[kindOf(profile)]();
}

/** The server takes no name with a character outside the basic plane, a NUL or a space at its end. */
function columnName(field: string, index: number): string {
  const name = field.replace(/[\p{Cc}\u{10000}-\u{10ffff}]/gu, '').slice(0, MAX_NAME_LENGTH);
  return name.trim() || `column_${index + 1}`;
}

/** A column for each field that holds every one of its values exactly. */
export function inferColumns(
  fields: readonly string[],
  profiles: readonly FieldProfile[],
  spellings: readonly Spelling[],
  rows: number,
): NewColumn[] {
  const names = distinctNames(fields.map(columnName));
  const budget = { left: VARCHAR_BUDGET - fields.length * 8 };
  const key = profiles.findIndex((profile) => profile.distinct && rows > 0 && profile.counts.number === rows);
  return profiles.map((profile, index) => {
    const type = valueType(profile, spellings[index] ?? {});
    return {
      field: fields[index] ?? '',
      name: names[index] ?? '',
      type: type ?? textType(profile.maxLength, budget),
      nullable: rows === 0 || profile.filled - (type ? profile.blanks : 0) < rows,
      primaryKey: index === key && type !== undefined,
    };
  });
}

/** Names the value that makes a field text when it looks like something else. */
export function describeMixture(field: string, profile: FieldProfile): string | undefined {
  const { counts, first, filled, blanks, labels } = profile;
  if (counts.number === 0 && first.text && AMOUNT.test(first.text.value)) {
    return `${excerpt(field)} is text, because values such as ${excerpt(first.text.value)} carry a unit.`;
  }
  const kinds = Object.keys(counts) as ValueKind[];
  const usual = kinds.find((kind) => KIND_NAMES[kind] && counts[kind] * 2 >= filled - blanks && counts[kind] > 0);
  const odd = kinds.flatMap((kind) => (kind === usual ? [] : (first[kind] ?? [])))[0];
  if (!usual || !odd || (labels > 0 && labels === counts.text)) return undefined;
  return `${excerpt(field)} is mostly ${KIND_NAMES[usual]}, but line ${odd.line} holds ${excerpt(odd.value)}, so it is text. If that means "no value", list it among the words for NULL (--null).`;
}
