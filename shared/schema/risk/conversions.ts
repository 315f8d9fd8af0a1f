import { encodingOf, storedType, withJsonType } from '../compare';
import {
  type Column,
  type ColumnType,
  type Encoding,
  familyOf,
  hasCharset,
  holdsEveryCharacter,
  integerRange,
  isOfFamily,
  lobBytes,
  maxBytesPerCharacter,
  type Table,
} from '../model';
import { isNumberType, isShortestNumber } from '../plan';

/** A column's type as stored, with the encoding it really has. */
export interface Stored {
  readonly type: ColumnType;
  readonly encoding: Encoding;
  /** Every value that it can hold: those of an ENUM, also while that is on its way to a number. */
  readonly members?: readonly string[];
}

export function storedAs(column: Column, table: Table): Stored {
  const encoding = encodingOf(column, table);
  const type = storedType(withJsonType(column).type, encoding);
  return { type, encoding, members: type.name === 'set' ? undefined : (type.values ?? column.holdsOnly) };
}

/** How values can suffer when a column changes its type. */
export type Hazard = 'length' | 'characters' | 'range' | 'digits' | 'members' | 'conversion' | 'reading';

function isExact({ name }: ColumnType): boolean {
  return name === 'year' || isOfFamily(name, 'integer', 'decimal', 'bit');
}

/** The whole numbers that an exact type reaches. */
export function wholeRange(type: ColumnType): { min: bigint; max: bigint } {
  if (type.name === 'year') return { min: 0n, max: 2155n };
  if (familyOf(type.name) === 'integer') return integerRange(type.name, !!type.unsigned);
  const digits = BigInt(Math.min(255, Math.max(0, (type.length ?? 1) - (type.scale ?? 0))));
  if (type.name === 'bit') return { min: 0n, max: 2n ** digits - 1n };
  return { min: type.unsigned ? 0n : 1n - 10n ** digits, max: 10n ** digits - 1n };
}

/** The most characters and bytes that a value takes as text. */
function textSize({ type, encoding }: Stored): { characters: number; bytes: number } {
  const lob = lobBytes(type.name === 'json' ? 'longtext' : type.name);
  if (lob) return { characters: lob, bytes: lob };
  const lengths = type.values?.map((value) => [...value].length) ?? [];
  let characters = type.length ?? 0;
  if (type.name === 'enum') characters = lengths.reduce((most, length) => Math.max(most, length), 0);
  else if (type.name === 'set') characters = lengths.reduce((sum, length) => sum + length + 1, -1);
  else if (isExact(type)) {
    const { min, max } = wholeRange(type);
    characters = Math.max(String(min).length, String(max).length) + (type.scale ? type.scale + 1 : 0);
    if (type.scale && !type.unsigned && min === 0n) characters++;
    if (type.zerofill) characters = Math.max(characters, type.length ?? 0);
  } else if (!isOfFamily(type.name, 'char', 'binary'))
    characters = familyOf(type.name) === 'spatial' ? 2 ** 32 : Math.max(45, characters + 2);
  return { characters, bytes: characters * (hasCharset(type.name) ? maxBytesPerCharacter(encoding.charset) : 1) };
}

function intoText(from: Stored, to: Stored): Hazard[] {
  const [source, target] = [textSize(from), textSize(to)];
  const isText = hasCharset(to.type.name);
  const sourceIsText = hasCharset(from.type.name) || from.type.name === 'json';
  const recoded = isText && sourceIsText && from.encoding.charset !== to.encoding.charset;
  const keepsBytes = /^(ascii|utf8mb3)$/.test(from.encoding.charset ?? '') && to.encoding.charset?.startsWith('utf8');
  const bytes =
    recoded && !keepsBytes ? source.characters * Math.min(maxBytesPerCharacter(to.encoding.charset), 4) : source.bytes;
  const hazards: Hazard[] = [];
  const tooLong = familyOf(to.type.name) === 'char' ? source.characters > target.characters : bytes > target.bytes;
  // CHAR drops trailing spaces, and BINARY pads with zero bytes.
  const repadded =
    to.type.name === 'char'
      ? from.type.name !== 'char' && sourceIsText && !from.type.values
      : to.type.name === 'binary' && (from.type.name !== 'binary' || from.type.length !== to.type.length);
  if ((tooLong && target.bytes < 2 ** 32 - 1) || repadded) hazards.push('length');
  const fromBytes = isOfFamily(from.type.name, 'binary', 'blob', 'spatial');
  if (isText && (fromBytes || (sourceIsText && !holdsEveryCharacter(from.encoding.charset, to.encoding.charset))))
    hazards.push('characters');
  // As text a FLOAT has six digits.
  if (from.type.name === 'float') hazards.push('digits');
  return hazards;
}

function intoExact(from: ColumnType, to: ColumnType): Hazard[] {
  if (familyOf(from.name) === 'float') return ['range', 'digits'];
  if (!isExact(from)) return ['conversion'];
  const [source, target] = [wholeRange(from), wholeRange(to)];
  const hazards: Hazard[] =
    (from.name === 'decimal' && !from.unsigned && to.unsigned) || source.min < target.min || source.max > target.max
      ? ['range']
      : [];
  return (from.scale ?? 0) > (to.scale ?? 0) ? [...hazards, 'digits'] : hazards;
}

function intoFloat(from: ColumnType, to: ColumnType): Hazard[] {
  if (!isExact(from) && familyOf(from.name) !== 'float') return ['conversion'];
  const sameLimits = to.scale === undefined || (to.scale === from.scale && (to.length ?? 0) >= (from.length ?? 0));
  const holds = isExact(from)
    ? !from.scale && wholeRange(from).max < (to.name === 'float' ? 10n ** 6n : 2n ** 53n)
    : to.name === 'double' || (from.name === 'float' && to.scale === from.scale);
  const hazards: Hazard[] = to.unsigned && !from.unsigned ? ['range'] : [];
  if (!holds || !sameLimits) return [...hazards, 'digits'];
  // 1.1 turns out to have been 1.100000023841858.
  return from.name === 'float' && to.name === 'double' ? [...hazards, 'reading'] : hazards;
}

function intoMoment(from: ColumnType, to: ColumnType): Hazard[] {
  if (familyOf(from.name) !== 'temporal' || from.name === 'year') return ['conversion'];
  const widens =
    from.name === to.name || (to.name === 'datetime' && (from.name === 'date' || from.name === 'timestamp'));
  const intoTimestamp = to.name === 'timestamp' && (from.name === 'date' || from.name === 'datetime');
  if (!widens && !intoTimestamp) return ['digits'];
  const hazards: Hazard[] = widens ? [] : ['range'];
  return (from.length ?? 0) > (to.length ?? 0) ? [...hazards, 'digits'] : hazards;
}

/** Whether these members become the numbers that they spell, and the same members again on the way down. */
function holdsMembers(members: readonly string[], type: ColumnType): boolean {
  const isShortest = members.every(isShortestNumber);
  if (familyOf(type.name) === 'float') {
    const fits = (member: string): boolean => member.length <= 6 && !(type.unsigned && member.startsWith('-'));
    return isShortest && type.scale === undefined && members.every(fits);
  }
  const { min, max } = wholeRange(type);
  return members.every((member) => {
    const [, whole, fraction = ''] = /^(0|-?[1-9]\d*)(?:\.(\d+))?$/.exec(member) ?? [];
    if (whole === undefined || BigInt(whole) < (type.name === 'year' ? 1901n : min) || BigInt(whole) > max)
      return false;
    return isShortest ? fraction.length <= (type.scale ?? 0) : fraction.length === (type.scale ?? 0);
  });
}

function intoList({ type: from, members }: Stored, to: ColumnType): Hazard[] {
  const listed = from.name === 'set' && to.name === 'set' ? from.values : isNumberType(from) ? undefined : members;
  const places = listed?.map((value) => to.values?.indexOf(value) ?? -1) ?? [-1];
  if (places.includes(-1)) return ['members'];
  // A value of a SET names its members in the order of the list.
  return from.name === 'set' && places.some((place, at) => place < (places[at - 1] ?? 0)) ? ['reading'] : [];
}

/** Empty when every value of the old type is kept as it is. A pair of types that we know nothing of is a hazard. */
export function hazardsOf(from: Stored, to: Stored): Hazard[] {
  const [source, target] = [from.type, to.type];
  if (isOfFamily(target.name, 'char', 'text', 'binary', 'blob')) return intoText(from, to);
  if (from.members && isNumberType(target)) return holdsMembers(from.members, target) ? [] : ['conversion'];
  if (target.name === 'year') return source.name === 'year' ? [] : ['conversion'];
  if (isExact(target)) return intoExact(source, target);
  if (familyOf(target.name) === 'float') return intoFloat(source, target);
  if (familyOf(target.name) === 'temporal') return intoMoment(source, target);
  if (target.values) return intoList(from, target);
  const widens = target.name === 'geometry' && familyOf(source.name) === 'spatial';
  return widens || (source.name === target.name && source.length === target.length) ? [] : ['conversion'];
}
