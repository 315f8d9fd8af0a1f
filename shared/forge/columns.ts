import { toText, upperCase } from '../php/bytes';
import { isAbsent, PhpArray, toBool, toStr, type Value } from '../php/values';
import type { Connection } from './connection';
import { escapeName } from './names';

/** By upper-case name. */
export type Attributes = ReadonlyMap<string, Value>;

const KNOWN = new Set(
  'NAME TYPE CONSTRAINT UNSIGNED NULL DEFAULT AUTO_INCREMENT UNIQUE COMMENT AFTER FIRST'.split(' '),
);
const NUMERIC_TYPE = /^(?:(?:TINY|SMALL|MEDIUM|BIG)?INT|INTEGER|REAL|DOUBLE|DOUBLE PRECISION|FLOAT|DECIMAL|NUMERIC)$/i;

export function forgeName(name: string, { dialect }: Connection): string {
  const space = dialect.splitsNamesAtSpace ? name.indexOf(' ') : -1;
  return space < 0 ? escapeName(name) : escapeName(name.slice(0, space)) + name.slice(space);
}

/** Reads a field's array, and warns of what Forge will pass over without a word. */
export function readAttributes(column: string, given: PhpArray, { dialect, database }: Connection): Attributes {
  const attributes = new Map<string, Value>();
  const warn = (problem: string): void => database.warn(toText(`Column ${column}: ${problem}`));
  for (const [key, value] of given.entries) {
    const name = upperCase(String(key));
    if (KNOWN.has(name) && !dialect.ignoredAttributes.includes(name)) attributes.set(name, value);
    else warn(`${dialect.name} ignores the attribute '${key}'.`);
    if (['NULL', 'UNSIGNED', 'UNIQUE', 'AUTO_INCREMENT'].includes(name) && value !== true && toBool(value)) {
      warn(`'${key}' counts only when it is exactly true, so it is taken as false.`);
    }
    if (
      name === 'DEFAULT' &&
      !dialect.pastesAttributes &&
      typeof value === 'string' &&
      /^(?:current_timestamp|now\(\))/i.test(value)
    ) {
      warn(`${dialect.name} quotes the default ${value} as text, so the server will not take it for the time.`);
    }
  }
  return attributes;
}

function lengthClause(attributes: Attributes, connection: Connection): string {
  const constraint = attributes.get('CONSTRAINT');
  const { pastesAttributes, quotedConstraints } = connection.dialect;
  if (pastesAttributes) return constraint === undefined ? '' : `(${toStr(constraint)})`;
  if (!toBool(constraint) || isAbsent(attributes.get('TYPE'))) return '';
  const isArray = constraint instanceof PhpArray;
  const quoted = quotedConstraints === 'array' ? isArray : /^(?:enum|set)$/i.test(toStr(attributes.get('TYPE')));
  const members = isArray ? constraint.values() : [constraint];
  return `(${members.map((member) => (quoted ? connection.escape(member) : toStr(member))).join(',')})`;
}

function nullClause(attributes: Attributes, { dialect }: Connection, creating: boolean): string {
  const stated = attributes.get('NULL');
  if (stated === true || (attributes.get('DEFAULT') === null && !dialect.pastesAttributes)) return 'NULL';
  if (dialect.pastesAttributes ? stated === undefined : isAbsent(stated))
    return creating && dialect.notNullOnCreate ? 'NOT NULL' : '';
  return stated === '' && dialect.blankNullIsSilent ? '' : 'NOT NULL';
}

function defaultClause(attributes: Attributes, connection: Connection): string {
  const value = attributes.get('DEFAULT');
  if (value === undefined) return '';
  if (value === null || !connection.dialect.pastesAttributes) return `DEFAULT ${connection.escape(value)}`;
  const isClock = value === 'CURRENT_TIMESTAMP' && ['datetime', 'timestamp'].includes(toStr(attributes.get('TYPE')));
  return isClock ? `DEFAULT ${value}` : `DEFAULT '${toStr(value)}'`;
}

function positionClause(attributes: Attributes): string {
  const after = attributes.get('AFTER');
  if (!isAbsent(after)) return `AFTER ${escapeName(toStr(after))}`;
  return toBool(attributes.get('FIRST')) ? 'FIRST' : '';
}

/** A column's name, its new name if it has one, and its definition. */
export function columnSql(name: string, attributes: Attributes, connection: Connection, creating: boolean): string {
  const { dialect, database } = connection;
  const type = toStr(attributes.get('TYPE'));
  const flag = (key: string, allowed = true): string => {
    if (attributes.get(key) !== true) return '';
    if (!allowed) database.warn(toText(`Column ${name}: ${dialect.name} drops ${key} on the type ${type}.`));
    return allowed ? key : '';
  };
  const comment = attributes.get('COMMENT');
  const names = [name, toStr(attributes.get('NAME'))].filter(Boolean).map((each) => forgeName(each, connection));
  return [
    [...names, type].filter(Boolean).join(' ') + lengthClause(attributes, connection),
    flag('UNSIGNED', !dialect.unsignedNeedsNumericType || NUMERIC_TYPE.test(type)),
    nullClause(attributes, connection, creating),
    defaultClause(attributes, connection),
    flag('AUTO_INCREMENT', dialect.pastesAttributes || /int/i.test(type)),
    flag('UNIQUE'),
    isAbsent(comment) ? '' : `COMMENT ${connection.escape(comment)}`,
    creating ? '' : positionClause(attributes),
  ]
    .filter(Boolean)
    .join(' ');
}
