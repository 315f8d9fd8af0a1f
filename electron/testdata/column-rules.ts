import type { Faker } from '@faker-js/faker';
import { AppError } from '@shared/base/error';
import type { ColumnSetting } from '@shared/contract/testdata';
import {
  type Column,
  type ColumnType,
  familyOf,
  findNamed,
  integerRange,
  storedColumns,
  type Table,
} from '@shared/schema/model';
import { isNumeric } from '@shared/schema-edit/columns';
import { matching, parsePattern } from './patterns';
import { holdsBytes } from './row-sql';
import { formatMoment, hexOf } from './values';

/** A column's setting, checked against its type. */
export interface ColumnRule {
  /** In percent. */
  readonly nulls?: number;
  draw?(faker: Faker): string;
  /** Whether a parent's value is one that it could have drawn. */
  allows?(value: string): boolean;
}

/** A type's values as whole numbers, in their order. */
interface Scale {
  read(text: string): bigint | undefined;
  write(step: bigint): string;
}

const DAY_SECONDS = 86_400;

function numberScale(type: ColumnType, samples: readonly string[]): Scale {
  const written = Math.max(2, ...samples.map((text) => text.split('.')[1]?.length ?? 0));
  const places = type.scale ?? (familyOf(type.name) === 'float' ? written : 0);
  return {
    read(text) {
      const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d*?)0*)?$/.exec(text) ?? [];
      return whole && fraction.length <= places ? BigInt(whole + fraction.padEnd(places, '0')) : undefined;
    },
    write(step) {
      const digits = String(step < 0n ? -step : step).padStart(places + 1, '0');
      const point = digits.length - places;
      return `${step < 0n ? '-' : ''}${digits.slice(0, point)}${places > 0 ? '.' : ''}${digits.slice(point)}`;
    },
  };
}

function momentScale(type: ColumnType): Scale {
  const unit = 1000 * (type.name === 'date' ? DAY_SECONDS : 1);
  return {
    read(text) {
      const full = type.name === 'time' ? `1970-01-01 ${text}` : text;
      const [, day, minute = '00:00', second = ':00'] =
        /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d)(:\d\d)?)?$/.exec(full) ?? [];
      const moment = Date.parse(`${day}T${minute}${second}Z`);
      // The parser takes 30 February for a day in March.
      const isReal = Number.isFinite(moment) && new Date(moment).toISOString().startsWith(day ?? '');
      return isReal && moment % unit === 0 ? BigInt(moment / unit) : undefined;
    },
    write: (step) => formatMoment(type, Number(step) * unit),
  };
}

function scaleOf(type: ColumnType, samples: readonly string[]): Scale | undefined {
  if (isNumeric(type.name) || type.name === 'bit' || type.name === 'year') return numberScale(type, samples);
  return familyOf(type.name) === 'temporal' ? momentScale(type) : undefined;
}

/** Whether a value, in the form that rows hold it, is within the column's range, length or members. */
export function fits({ type }: Column, value: string): boolean {
  const family = familyOf(type.name);
  if (family === 'integer') {
    const { min, max } = integerRange(type.name, type.unsigned ?? false);
    return /^-?\d+$/.test(value) && BigInt(value) >= min && BigInt(value) <= max;
  }
  if (family === 'decimal' || family === 'float') {
    const digits = family === 'decimal' ? (type.length ?? 10) - (type.scale ?? 0) : Number.POSITIVE_INFINITY;
    const whole = /^-?0*(\d*)(\.\d+)?(e[-+]?\d+)?$/.exec(value)?.[1];
    return whole !== undefined && whole.length <= digits && !(type.unsigned && value.startsWith('-'));
  }
  if (type.name === 'enum') return type.values?.includes(value) ?? false;
  if (type.name === 'set') return value === '' || value.split(',').every((member) => type.values?.includes(member));
  if (family === 'binary') return value.length <= 2 * (type.length ?? 1);
  return family !== 'char' || [...value].length <= (type.length ?? 1);
}

function ruleOf(column: Column, setting: ColumnSetting, refuse: (reason: string) => never): ColumnRule {
  const { nulls, pattern } = setting;
  const [range, list] = [setting.range?.map((end) => String(end).trim()), setting.list?.map(String)];
  const { type } = column;
  if (nulls && !column.nullable) refuse('it does not allow NULL');
  if ([range, list, pattern].filter((each) => each !== undefined).length > 1)
    refuse('give only one of a range, a list and a pattern');
  if (range?.includes('')) refuse('its range needs both ends');
  const unfit = (text: string): never => refuse(`"${text}" is not a value that this ${type.name} column holds`);

  function stored(text: string): string {
    const scale = scaleOf(type, [text]);
    const value = scale ? scale.write(scale.read(text.trim()) ?? unfit(text)) : holdsBytes(column) ? hexOf(text) : text;
    return fits(column, value) ? value : unfit(text);
  }

  if (list) {
    if (list.length === 0) refuse('its list is empty');
    const values = list.map(stored);
    return { nulls, draw: (faker) => faker.helpers.arrayElement(values), allows: (value) => values.includes(value) };
  }
  if (range) {
    const scale = scaleOf(type, range) ?? refuse('a range needs a column of numbers, dates or times');
    const [min = 0n, max = 0n] = range.map((end) => scale.read(stored(end)));
    if (min > max) refuse('its range ends before it starts');
    const within = (step: bigint | undefined): boolean => step !== undefined && step >= min && step <= max;
    return {
      nulls,
      draw: (faker) => scale.write(faker.number.bigInt({ min, max })),
      allows: (value) => within(scale.read(value)),
    };
  }
  if (pattern === undefined) return { nulls };
  let whole: RegExp;
  try {
    whole = new RegExp(`^(?:${parsePattern(pattern).source})$`);
  } catch {
    return refuse(`${pattern} is not a regular expression`);
  }
  let next: (() => string) | undefined;
  let owner: Faker | undefined;
  function draw(faker: Faker): string {
    if (!next || owner !== faker) [owner, next] = [faker, matching(faker, pattern ?? '')];
    // The generator passes over look-arounds and word boundaries.
    for (let attempt = 0; attempt < 100; attempt++) {
      const text = next();
      if (whole.test(text)) return stored(text);
    }
    return refuse(`no text was found that matches ${pattern}`);
  }
  return { nulls, draw, allows: (value) => whole.test(value) };
}

export function columnRules(table: Table, settings: readonly ColumnSetting[] = []): Map<string, ColumnRule> {
  return new Map(
    settings.map((setting) => {
      function refuse(reason: string): never {
        throw new AppError('bad-setting', `The setting of ${table.name}.${setting.name} cannot be used: ${reason}.`, {
          hint: 'Change or remove that setting.',
        });
      }
      const column = findNamed(storedColumns(table), setting.name) ?? refuse('the table has no such column to fill');
      return [column.name, ruleOf(column, setting, refuse)];
    }),
  );
}
