import type { Faker } from '@faker-js/faker';
import { isJson } from '@shared/codegen/models/subject';
import { type Column, familyOf, findNamed, type Table } from '@shared/schema/model';
import { isNumeric } from '@shared/schema-edit/columns';
import { isName, tokenize, tokenValue } from '@shared/sql/lexer';
import { quoteId } from '@shared/sql/quote';
import { type Equation, equationOf } from './equations';
import { matching } from './patterns';
import { roomOf } from './text-values';
import { fitNumber, formatMoment, type Value } from './values';

/** A CHECK, with what its text suggests about the values that would meet it. The server alone says whether they do. */
export interface Condition {
  /** For messages: `the check products_price_check`. */
  readonly label: string;
  readonly expression: string;
  /** The columns that it reads; a generated column stands for those it is made from. */
  readonly columns: readonly Column[];
  readonly numbers: readonly number[];
  readonly texts: readonly string[];
  readonly usesRegExp: boolean;
  readonly usesClock: boolean;
  readonly equation?: Equation;
}

export function columnsRead(table: Table, expression: string, seen: Set<Column> = new Set()): Column[] {
  return tokenize(expression).flatMap((token) => {
    const column = isName(token) ? findNamed(table.columns, tokenValue(token)) : undefined;
    if (!column || seen.has(column)) return [];
    seen.add(column);
    return column.generated ? columnsRead(table, column.generated.expression, seen) : column;
  });
}

export function condition(table: Table, label: string, expression: string): Condition {
  const tokens = tokenize(expression);
  return {
    label,
    expression,
    columns: columnsRead(table, expression),
    equation: equationOf(table, expression),
    numbers: tokens.flatMap(({ kind, text }, at) =>
      kind === 'number' && Number.isFinite(Number(text)) ? Number(text) * (tokens[at - 1]?.text === '-' ? -1 : 1) : [],
    ),
    texts: tokens.flatMap((token) => (token.kind === 'string' ? tokenValue(token) : [])),
    usesRegExp: tokens.some(({ upper }) => /^(REGEXP|RLIKE)/.test(upper)),
    usesClock: tokens.some(({ upper }) => /^(NOW|CURDATE|SYSDATE|CURRENT_(DATE|TIMESTAMP)|UTC_\w+)$/.test(upper)),
  };
}

/** A row must fall within one of the partitions of a RANGE or a LIST. */
function partitionRule({ partitioning }: Table): string | undefined {
  if (!partitioning) return undefined;
  const bounds = partitioning.partitions.map(
    ({ bound = '' }) => /^VALUES (?:LESS THAN|IN) ?\((.*)\)$/is.exec(bound)?.[1],
  );
  if (bounds.length === 0 || bounds.includes(undefined)) return undefined;
  const { method, expression } = partitioning;
  if (method.startsWith('LIST')) return `((${expression}) IN (${bounds.join(', ')})) IS TRUE`;
  return /\bMAXVALUE\b/i.test(bounds.at(-1) ?? '') ? undefined : `(${expression}) < (${bounds.at(-1)})`;
}

export function conditionsOf(table: Table): Condition[] {
  const partitions = partitionRule(table);
  return [
    ...(partitions ? [condition(table, 'the partitions', partitions)] : []),
    ...(table.periods ?? [])
      .filter(({ name }) => name !== 'SYSTEM_TIME')
      .map(({ name, start, end }) => condition(table, `the period ${name}`, `${quoteId(start)} < ${quoteId(end)}`)),
    ...table.checks
      .filter((check) => !check.notEnforced)
      .map((check) => condition(table, `the check ${check.name}`, check.expression)),
    ...table.columns.flatMap(({ name, check }) => (check ? condition(table, `the check on ${name}`, check) : [])),
  ];
}

function hintedNumber(faker: Faker, anchors: readonly number[]): number {
  const [a, b] = [faker.helpers.arrayElement(anchors), faker.helpers.arrayElement(anchors)];
  const between = faker.number.float({ min: Math.min(a, b), max: Math.max(a, b) });
  const offset = faker.number.int({ min: -10, max: 10 });
  return faker.helpers.arrayElement([a, between, between, a + offset, a * offset, a + b, a * b]);
}

function fromPattern(faker: Faker, pattern: string): string {
  try {
    return matching(faker, pattern)();
  } catch {
    // It is no pattern, or one in a syntax that only the server knows; the server will refuse this, and the check is then named.
    return pattern;
  }
}

function hintedText(faker: Faker, { numbers, texts, usesRegExp }: Condition, plain: string, room: number): string {
  const choices = [plain.toUpperCase(), plain.toLowerCase(), faker.string.numeric(Math.min(room, 10))];
  if (numbers.length > 0) {
    choices.push(faker.string.alpha(Math.max(0, Math.min(room, Math.round(hintedNumber(faker, numbers))))));
  }
  if (texts.length === 0) return faker.helpers.arrayElement(choices);
  const text = faker.helpers.arrayElement(texts);
  const like = text.replace(/[%_]/g, (mark) => faker.string.alpha({ length: mark === '%' ? 3 : 1, casing: 'lower' }));
  return faker.helpers.arrayElement([...choices, text, like, usesRegExp ? fromPattern(faker, text) : text]);
}

/** An object with the members that the condition's paths name, or an array. */
function hintedJson(faker: Faker, { texts, numbers }: Condition, plain: string): string {
  const members = texts.flatMap((text) => /^\$\."?(\w+)/.exec(text)?.[1] ?? []);
  const values = [faker.word.noun(), hintedNumber(faker, [1, ...numbers]), ...texts.filter((text) => text[0] !== '$')];
  const object = Object.fromEntries(members.map((name) => [name, faker.helpers.arrayElement(values)]));
  return faker.helpers.arrayElement([plain, JSON.stringify(object), JSON.stringify(values.slice(0, 1))]);
}

const YEAR_ZERO = Date.parse('0000-01-01T00:00:00Z');

/** The moment that a number stands for where it is a year, a year and month, a TO_DAYS or a UNIX_TIMESTAMP. */
function momentOf(number: number): number {
  if (number > 1900 && number < 2200) return Date.UTC(number, 0, 1);
  if (number > 190_000 && number < 220_000) return Date.UTC(Math.floor(number / 100), (number % 100) - 1, 1);
  if (number > 690_000 && number < 800_000) return YEAR_ZERO + number * 86_400_000;
  return number > 1e8 && number < 2 ** 31 ? number * 1000 : Number.NaN;
}

/** A guess at a value that meets `failed`, from the constants in it and the row's `others`; else the `plain` one. */
export function hintedValue(
  faker: Faker,
  column: Column,
  failed: Condition,
  others: readonly Value[],
  plain: Value,
): Value {
  const { type } = column;
  if (column.nullable && faker.datatype.boolean(0.15)) return null;
  if (plain === null || faker.datatype.boolean(0.25)) return plain;
  const family = familyOf(type.name);
  if (isNumeric(type.name)) {
    const anchors = [...failed.numbers, ...others.map((value) => Number(value ?? Number.NaN)).filter(Number.isFinite)];
    const guess = anchors.length > 0 ? hintedNumber(faker, anchors) : Number.NaN;
    return Number.isFinite(guess) ? fitNumber(type, guess) : plain;
  }
  if (isJson(column)) return hintedJson(faker, failed, plain);
  if (family === 'char' || family === 'text') {
    return [...hintedText(faker, failed, plain, roomOf(type))].slice(0, roomOf(type)).join('');
  }
  const moments = [...failed.texts, ...others]
    .map((text) => Date.parse(/^\d{4}-\d\d-\d\d/.exec(text ?? '')?.[0] ?? ''))
    .concat(failed.numbers.map(momentOf), failed.usesClock ? Date.now() - (Date.now() % 86_400_000) : [])
    .filter(Number.isFinite);
  if (family !== 'temporal' || moments.length === 0) return plain;
  // A small number may be an interval, in years at the most.
  const intervals = failed.numbers
    .filter((number) => number > 0 && number < 100)
    .map((number) => Math.ceil(number * 730));
  const days = faker.helpers.arrayElement([0, 30, 30, 365, ...intervals]);
  const hours = 12 + 24 * faker.number.int({ min: -days, max: days });
  const guess = faker.helpers.arrayElement(moments) + hours * 3_600_000;
  const [first, last] = type.name === 'timestamp' ? [1971, 2038] : [1902, 2155];
  const isHeld = guess > Date.UTC(first, 0) && guess < Date.UTC(last, 0);
  return isHeld || (type.name.startsWith('date') && days === 0) ? formatMoment(type, guess) : plain;
}
