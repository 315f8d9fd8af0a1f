import type { Faker } from '@faker-js/faker';
import { AppError } from '@shared/base/error';
import { isJson } from '@shared/codegen/models/subject';
import { wordsOf } from '@shared/relations/inflect';
import { type Column, type ColumnType, familyOf, integerRange } from '@shared/schema/model';
import { isBooleanType } from '@shared/schema-edit/type-catalogue';
import { plausibleText } from './text-values';

/** A value as text: hexadecimal for bytes, well-known text for a geometry. */
export type Value = string | null;

const DAY_MS = 86_400_000;
/** A fixed year, so that a seed gives the same rows whenever it is used. */
const FIRST_MOMENT = Date.UTC(2024, 0, 1);

const NUMBER_RANGES: readonly (readonly [RegExp, number, number])[] = [
  [/(^|_)age$/, 18, 90],
  [/year/, 1990, 2025],
  [/rating|stars|priority|level/, 1, 5],
  [/stock|inventory/, 100, 1000],
  [/quantity|qty/, 1, 10],
  [/percent|discount|score/, 0, 100],
  [/(^|_)lat(itude)?$/, -90, 90],
  [/(^|_)(lng|lon|longitude)$/, -180, 180],
  [/price|amount|cost|total|fee/, 1, 500],
  [/^(is|has|can)_|active|enabled/, 0, 1],
  [/(_at|_date|_on|time(stamp)?)$/, FIRST_MOMENT / 1000, FIRST_MOMENT / 1000 + 365 * 86_400],
];

/** Brings a number within what the type holds, with as many decimals as it has. */
export function fitNumber(type: ColumnType, value: number): string {
  if (familyOf(type.name) === 'integer') {
    const { min, max } = integerRange(type.name, type.unsigned ?? false);
    const whole = BigInt(Math.round(value));
    return String(whole < min ? min : whole > max ? max : whole);
  }
  const scale = Math.min(type.scale ?? (type.name === 'decimal' ? 0 : 2), 6);
  const digits = type.name === 'decimal' || type.scale !== undefined ? (type.length ?? 10) - (type.scale ?? 0) : 7;
  const limit = 10 ** Math.min(digits, 15 - scale);
  const within = Math.abs(value) <= limit - 10 ** -scale ? value : (value % limit) * 0.9;
  return (type.unsigned ? Math.abs(within) : within).toFixed(scale);
}

function plausibleNumber(faker: Faker, type: ColumnType, name: string, attempt: number): string {
  if (isBooleanType(type) && attempt < 5) return String(faker.number.int(1));
  const [, low = 0, high = 1000] = NUMBER_RANGES.find(([pattern]) => pattern.test(name)) ?? [];
  // A value that keeps being refused, as a duplicate say, is drawn from an ever wider range.
  const max = high * 2 ** Math.min(Math.max(attempt - 2, 0), 20);
  if (familyOf(type.name) !== 'integer') return fitNumber(type, faker.number.float({ min: low, max }));
  const range = integerRange(type.name, type.unsigned ?? false);
  const top = Math.min(max, Number(range.max), Number.MAX_SAFE_INTEGER);
  const bottom = attempt > 20 || low > top ? Math.max(Number(range.min), -top) : Math.max(low, Number(range.min));
  return String(faker.number.int({ min: bottom, max: top }));
}

export function formatMoment(type: ColumnType, milliseconds: number): string {
  const text = new Date(milliseconds).toISOString().slice(0, 19).replace('T', ' ');
  if (type.name === 'year') return text.slice(0, 4);
  if (type.name === 'time') return text.slice(11);
  return type.name === 'date' ? text.slice(0, 10) : text;
}

function plausibleMoment(faker: Faker, type: ColumnType, name: string, attempt: number): string {
  if (type.name === 'year') return String(faker.number.int({ min: attempt > 5 ? 1901 : 1990, max: 2025 }));
  const later = /updated|modified|end|expire|finish|until|due|deleted|return|shipped|closed|(^|_)to(_|$)/.test(name);
  const [first, last] = /birth|dob/.test(name) ? [-22_000, -6600] : later ? [365, 545] : [attempt > 5 ? -9000 : 0, 364];
  const day = faker.number.int({ min: first, max: last });
  // Daytime only: an hour of the night may not exist in the session's time zone.
  const second = faker.number.int({ min: 6 * 3600, max: 22 * 3600 });
  return formatMoment(
    type,
    Math.max(FIRST_MOMENT + day * DAY_MS, type.name === 'timestamp' ? DAY_MS : -Infinity) + second * 1000,
  );
}

function plausibleShape(faker: Faker, typeName: string): string {
  const [x, y] = [faker.number.int({ min: -80, max: 80 }), faker.number.int({ min: -80, max: 80 })];
  const line = `(${x} ${y},${x + 1} ${y + 1})`;
  const ring = `((${x} ${y},${x + 1} ${y},${x + 1} ${y + 1},${x} ${y}))`;
  const shapes: Record<string, string> = {
    linestring: `LINESTRING${line}`,
    polygon: `POLYGON${ring}`,
    multipoint: `MULTIPOINT${line}`,
    multilinestring: `MULTILINESTRING(${line})`,
    multipolygon: `MULTIPOLYGON(${ring})`,
  };
  const point = `POINT(${x} ${y})`;
  return shapes[typeName] ?? (typeName.endsWith('collection') ? `GEOMETRYCOLLECTION(${point})` : point);
}

export function hexOf(text: string): string {
  return Buffer.from(text).toString('hex').toUpperCase();
}

/** Some schemas keep their text in binary columns, which the name gives away. */
function plausibleBytes(faker: Faker, table: string, name: string, type: ColumnType, attempt: number): string {
  const length = Math.min(type.length ?? 255, 255);
  if (type.name !== 'binary' && /(name|title|text|email|url|comment|description)$/.test(name))
    return hexOf(plausibleText(faker, table, name, { name: 'varchar', length }, attempt));
  const bytes = type.name === 'binary' ? length : Math.min(length, 16);
  return faker.string.hexadecimal({ length: 2 * bytes, prefix: '', casing: 'upper' });
}

function otherValue(faker: Faker, column: Column): Value {
  if (column.type.name === 'uuid') return faker.string.uuid();
  if (column.type.name === 'inet4') return faker.internet.ipv4();
  if (column.type.name === 'inet6') return faker.internet.ipv6();
  if (column.nullable) return null;
  throw new AppError(
    'unsupported-type',
    `No test values can be made for ${column.name}, of type ${column.type.name}.`,
    {
      hint: 'Leave its table out, or allow NULL in the column.',
    },
  );
}

/** A value that suits the column's name and fits its type. Later `attempt`s care less for looks and more for variety. */
export function plausibleValue(faker: Faker, table: string, column: Column, attempt: number): Value {
  const { type } = column;
  const name = wordsOf(column.name).join('_');
  if (column.nullable && attempt === 0 && faker.datatype.boolean(name.startsWith('deleted') ? 1 : 0.1)) return null;
  if (isJson(column))
    return JSON.stringify({ [faker.word.noun()]: faker.word.adjective(), rank: faker.number.int(100) });
  switch (familyOf(type.name)) {
    case 'integer':
    case 'decimal':
    case 'float':
      return plausibleNumber(faker, type, name, attempt);
    case 'bit':
      return String(faker.number.int(2 ** Math.min(type.length ?? 1, 32) - 1));
    case 'char':
    case 'text':
      return plausibleText(faker, table, name, type, attempt);
    case 'binary':
    case 'blob':
      return plausibleBytes(faker, table, name, type, attempt);
    case 'enum': {
      const members = type.values ?? [];
      if (type.name === 'enum') return faker.helpers.arrayElement(members);
      return members.filter(() => faker.datatype.boolean()).join(',');
    }
    case 'temporal':
      return plausibleMoment(faker, type, name, attempt);
    case 'spatial':
      return plausibleShape(faker, type.name);
    default:
      return otherValue(faker, column);
  }
}
