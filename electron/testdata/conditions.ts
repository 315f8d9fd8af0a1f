import type { Faker } from '@faker-js/faker';
import { type Column, familyOf, findNamed, type Table } from '@shared/schema/model';
import { isNumeric } from '@shared/schema-edit/columns';
import { isName, tokenize, tokenValue } from '@shared/sql/lexer';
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
}

export function columnsRead(table: Table, expression: string, seen: Set<Column> = new Set()): Column[] {
  return tokenize(expression).flatMap((token) => {
    const column = isName(token) ? findNamed(table.columns, tokenValue(token)) : undefined;
    if (!column || seen.has(column)) return [];
    seen.add(column);
    return column.generated ? columnsRead(table, column.generated.expression, seen) : column;
  });
}

function condition(table: Table, label: string, expression: string): Condition {
  const tokens = tokenize(expression);
  return {
    label,
    expression,
    columns: columnsRead(table, expression),
    numbers: tokens.flatMap(({ kind, text }, at) =>
      kind === 'number' && Number.isFinite(Number(text)) ? Number(text) * (tokens[at - 1]?.text === '-' ? -1 : 1) : [],
    ),
    texts: tokens.flatMap((token) => (token.kind === 'string' ? tokenValue(token) : [])),
    usesRegExp: tokens.some(({ upper }) => /^(REGEXP|RLIKE)/.test(upper)),
  };
}

export function conditionsOf(table: Table): Condition[] {
  return [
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
    return faker.helpers.fromRegExp(
      pattern
        .replace(/^\^|\$$/g, '')
        .replaceAll('\\d', '[0-9]')
        .replace(/\\(\W)/g, '$1'),
    );
  } catch {
    // The generator knows only simple patterns; the server will refuse this, and the check is then named.
    return pattern;
  }
}

function hintedText(faker: Faker, { numbers, texts, usesRegExp }: Condition, plain: string, room: number): string {
  const choices = [plain.toUpperCase(), plain.toLowerCase()];
  if (numbers.length > 0) {
    choices.push(faker.string.alpha(Math.max(0, Math.min(room, Math.round(hintedNumber(faker, numbers))))));
  }
  if (texts.length === 0) return faker.helpers.arrayElement(choices);
  const text = faker.helpers.arrayElement(texts);
  const like = text.replace(/[%_]/g, (mark) => faker.string.alpha({ length: mark === '%' ? 3 : 1, casing: 'lower' }));
  return faker.helpers.arrayElement([...choices, text, like, usesRegExp ? fromPattern(faker, text) : text]);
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
  if (plain === null || faker.datatype.boolean(0.25)) return plain;
  const family = familyOf(type.name);
  if (isNumeric(type.name)) {
    const anchors = [...failed.numbers, ...others.map((value) => Number(value ?? Number.NaN)).filter(Number.isFinite)];
    const guess = anchors.length > 0 ? hintedNumber(faker, anchors) : Number.NaN;
    return Number.isFinite(guess) ? fitNumber(type, guess) : plain;
  }
  if (family === 'char' || family === 'text') {
    return [...hintedText(faker, failed, plain, roomOf(type))].slice(0, roomOf(type)).join('');
  }
  const moments = [...failed.texts, ...others]
    .map((text) => Date.parse(/^\d{4}-\d\d-\d\d/.exec(text ?? '')?.[0] ?? ''))
    .filter(Number.isFinite);
  if (family !== 'temporal' || moments.length === 0) return plain;
  const hours = 12 + 24 * faker.number.int({ min: -30, max: 30 });
  return formatMoment(type, faker.helpers.arrayElement(moments) + hours * 3_600_000);
}
