import { Query } from '../forge/builder';
import type { Connection } from '../forge/connection';
import { toText } from '../php/bytes';
import { beyond } from '../php/errors';
import { isEmail } from '../php/functions/filters';
import { isAbsent, numberIn, PhpArray, toArray, toStr, type Value } from '../php/values';

type Rule = (text: string, parameter: string, connection: Connection) => boolean | Promise<boolean>;

const matching =
  (pattern: RegExp): Rule =>
  (text) =>
    pattern.test(text);
const lengthOf = (text: string): number => [...toText(text)].length;
const numberOf = (text: string): number => Number(numberIn(text, true));
const listed: Rule = (text, list) => list.split(',').some((item) => item.trim() === text);

/** `table.column`, and perhaps a column and a value that the row must have, or with `!=` must not. */
async function hasRow(text: string, parameter: string, connection: Connection, sign: string): Promise<boolean> {
  const [place = '', column, value] = parameter.split(',');
  const [table, field, ...more] = place.split('.');
  if (!field || more.length > 0) throw beyond(`a validation rule on ${place}`);
  const query = new Query(connection);
  query.from(table);
  query.select('1', false);
  query.where.compare('AND', field, text, true);
  if (column && value && !/^\{\w+\}$/.test(value)) query.where.compare('AND', `${column} ${sign}`, value, true);
  query.limit = 1;
  return Boolean((await connection.query(query.selectSql()))?.rows.length);
}

const RULES = new Map<string, Rule>(
  Object.entries<Rule>({
    required: (text) => /[^ \t\n\r\0\v]/.test(text),
    min_length: (text, least) => lengthOf(text) >= numberOf(least),
    max_length: (text, most) => lengthOf(text) <= numberOf(most),
    exact_length: (text, list) => list.split(',').map(numberOf).includes(lengthOf(text)),
    greater_than: (text, limit) => numberOf(text) > numberOf(limit),
    greater_than_equal_to: (text, limit) => numberOf(text) >= numberOf(limit),
    less_than: (text, limit) => numberOf(text) < numberOf(limit),
    less_than_equal_to: (text, limit) => numberOf(text) <= numberOf(limit),
    in_list: listed,
    integer: matching(/^[-+]?\d+$/),
    numeric: matching(/^[-+]?(?:\d*\.)?\d+$/),
    decimal: matching(/^[-+]?(?:\d*\.)?\d+$/),
    is_natural: matching(/^\d+$/),
    is_natural_no_zero: matching(/^(?!0$)\d+$/),
    alpha: matching(/^[a-z]+$/i),
    alpha_space: matching(/^[a-z ]+$/i),
    alpha_dash: matching(/^[\w-]+$/),
    alpha_numeric: matching(/^[a-z\d]+$/i),
    alpha_numeric_space: matching(/^[a-z\d ]+$/i),
    string: () => true,
    valid_email: isEmail,
    is_unique: async (text, parameter, connection) => !(await hasRow(text, parameter, connection, '!=')),
    is_not_unique: (text, parameter, connection) => hasRow(text, parameter, connection, '='),
  }),
);

/** These judge a number, or no value, by whether the project has chosen the strict rules. */
const FOR_TEXT_ONLY = new Set(['string', 'alpha', 'alpha_space']);

interface FieldRules {
  field: string;
  rules: { name: string; parameter: string }[];
}

/** A model's `$validationRules`. A rule that is not known here is refused. */
export function readRules(given: Value | undefined): FieldRules[] {
  if (typeof given === 'string') throw beyond(`the group of validation rules ${given}`);
  return [...toArray(given).entries].map(([field, entry]) => {
    const set = (entry instanceof PhpArray && entry.get('rules')) || entry;
    const rules = (set instanceof PhpArray ? set.values() : toStr(set).split('|')).map((rule) => {
      const [, name = '', parameter = ''] = /^(\w+)(?:\[(.*)\])?$/.exec(typeof rule === 'string' ? rule : '') ?? [];
      const isKnown = RULES.has(name) || name === 'permit_empty' || name === 'if_exist';
      if (!isKnown || /[.*]/.test(String(field))) throw beyond(`the validation rule ${name} for ${field}`);
      return { name, parameter };
    });
    return { field: String(field), rules };
  });
}

/** The first rule that the row breaks for each field. */
export async function brokenRules(
  all: FieldRules[],
  row: PhpArray,
  connection: Connection,
): Promise<[string, string][]> {
  const broken: [string, string][] = [];
  for (const { field, rules } of all) {
    const value = row.get(field);
    const has = (wanted: string): boolean => rules.some(({ name }) => name === wanted);
    if (has('if_exist') && value === undefined) continue;
    if (has('permit_empty') && !has('required') && toStr(value).trim() === '') continue;
    if (isAbsent(value) && has('required')) {
      broken.push([field, 'required']);
      continue;
    }
    for (const { name, parameter } of rules) {
      const rule = RULES.get(name);
      const isPlain = typeof value === 'string' || (/bigint|number/.test(typeof value) && !FOR_TEXT_ONLY.has(name));
      if (rule && !isPlain && name !== 'required')
        throw beyond(`the validation rule ${name} on a value that is not text`);
      const filled = parameter.replace(/\{(\w+)\}/g, (marker, other: string) => toStr(row.get(other) ?? marker));
      if (!rule || (await rule(toStr(value), filled, connection))) continue;
      broken.push([field, name]);
      break;
    }
  }
  return broken;
}
