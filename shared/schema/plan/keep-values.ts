import { type AlterTable, type Column, type ColumnType, findNamed, hasCharset, isOfFamily, namesIn } from '../model';
import { pairColumns, type TablePair } from './matching';
import { alterTable } from './table-steps';

// A plain ALTER changes some values that it could keep. These go by way of another definition instead. No UPDATE is
// needed for that, so no trigger fires, no ON UPDATE column moves, and no unique key is crossed on the way.

/** Holds any number as text. */
const NUMBER_AS_TEXT = 70;

export function isNumberType({ name }: ColumnType): boolean {
  return name === 'year' || isOfFamily(name, 'integer', 'decimal', 'float', 'bit');
}

export function isNumberText(text: string): boolean {
  return /^[-+]?(\d+\.?\d*|\.\d+)$/.test(text);
}

/** Members that are words have no number to keep, and go by position, which the way down can undo. */
function listsNumbers({ name, values = [] }: ColumnType): boolean {
  return isOfFamily(name, 'enum') && values.some(isNumberText);
}

/** For each column of the goal that carries on an old one, that column, even where it is dropped and added again. */
export function originsOf(pair: TablePair): Map<Column, Column> {
  const plain = (columns: readonly Column[]): Column[] => columns.map(({ generated: _generated, ...column }) => column);
  const { before, after } = pair;
  const pairs = pairColumns({
    ...pair,
    before: { ...before, columns: plain(before.columns) },
    after: { ...after, columns: plain(after.columns) },
  });
  return new Map(
    [...pairs].map(([goal, old]) => [
      findNamed(after.columns, goal.name) ?? goal,
      findNamed(before.columns, old.name) ?? old,
    ]),
  );
}

/** Each member's position, or its bit in a SET, is the number that it spells. */
function isOwnPosition({ name, values = [] }: ColumnType): boolean {
  return values.every((value, at) => value === String(name === 'set' ? 2n ** BigInt(at) : at + 1));
}

/** Whether the member is spelled as a DOUBLE reads: `1` and `1.5`, not `1.0`. */
export function isShortestNumber(member: string): boolean {
  return member.length <= 15 && isNumberText(member) && String(Number(member)) === member;
}

/** The types between a number and a list, in that order. The server takes a number for a position, and text for a member. */
function typesBetween(number: ColumnType, list: ColumnType): ColumnType[] {
  const { name, values = [] } = list;
  if (!isNumberType(number) || !listsNumbers(list)) return [];
  if (isOwnPosition(list) && isOfFamily(number.name, 'integer')) return [];
  const lengths = values.map((value) => value.length);
  const longest = name === 'set' ? lengths.reduce((sum, length) => sum + length + 1, 0) : Math.max(...lengths);
  const text = { name: 'varchar', length: Math.max(NUMBER_AS_TEXT, longest) };
  // As text, 1 would be `1.00` or `001`, and match no member.
  if (number.scale && values.every(isShortestNumber)) return [{ name: 'double' }, text];
  const isPadded = number.zerofill && !values.some((value) => /^0\d/.test(value));
  return isPadded ? [{ ...number, zerofill: false, unsigned: true }, text] : [text];
}

function hasUpperHalf({ name, length, unsigned }: ColumnType): boolean {
  return name === 'bit' ? length === 64 : name === 'bigint' && !!unsigned;
}

/** MySQL takes a signed DECIMAL for a signed integer, which stops at 63 bits. */
function typesIntoUpperHalf(from: ColumnType, to: ColumnType): ColumnType[] {
  const reaches = from.name === 'decimal' && !from.unsigned && (from.length ?? 10) - (from.scale ?? 0) >= 19;
  return reaches && hasUpperHalf(to) ? [{ ...from, unsigned: true }] : [];
}

/** Text, too, is read as a signed integer. And a TEXT or BLOB gets a BIT's raw bytes, which do not come back. */
function typesAcrossText(from: ColumnType, to: ColumnType): ColumnType[] {
  const isText = ({ name }: ColumnType): boolean => isOfFamily(name, 'char', 'text', 'json', 'binary', 'blob');
  const [text, number] = isText(from) ? [from, to] : [to, from];
  if (!isText(text)) return [];
  const isWide = hasUpperHalf(number);
  const viaInteger = number.name === 'bit' && (isWide || isOfFamily(text.name, 'text', 'json', 'blob'));
  return [
    ...(isWide && text === from ? [{ name: 'decimal', length: 20, scale: 0, unsigned: true }] : []),
    ...(viaInteger ? [{ name: 'bigint', unsigned: true }] : []),
  ];
}

function retyped({ autoIncrement: _autoIncrement, charset, collation, ...column }: Column, type: ColumnType): Column {
  const keptDefault = column.default.kind === 'literal' && isNumberText(column.default.value);
  const encoding = hasCharset(type.name) && { charset, collation };
  return { ...column, ...encoding, type, default: keptDefault ? column.default : { kind: 'none' } };
}

/** A virtual column can only be dropped and added again, so it is added with something that fills in its values. */
function materialised({ generated, ...plain }: Column, others: readonly Column[]): Column[] {
  if (!generated || generated.stored) return [];
  const { expression } = generated;
  const names = namesIn(expression);
  // A default takes expressions that a stored column may not have, but is worked out before any computed column is.
  const readsComputed = others.some(
    (other) => other.generated && other.name !== plain.name && names.has(other.name.toLowerCase()),
  );
  if (readsComputed) return [{ ...plain, generated: { expression, stored: true } }];
  return [{ ...plain, default: { kind: 'expression', sql: `(${expression})` } }];
}

/** The definitions that a column passes through on its way from `old` to `goal`. `others` are those of its table. */
export function waypointsOf(old: Column, goal: Column, others: readonly Column[] = []): Column[] {
  if (goal.generated || old.holdsOnly) return [];
  const { generated: _generated, ...plain } = old;
  const types = [
    ...typesIntoUpperHalf(old.type, goal.type),
    ...typesAcrossText(old.type, goal.type),
    ...typesBetween(old.type, goal.type),
    ...typesBetween(goal.type, old.type).reverse(),
  ];
  const members = old.type.name === 'enum' && { holdsOnly: old.type.values };
  return [...materialised(old, others), ...types.map((type) => ({ ...retyped(plain, type), ...members }))];
}

/** The ALTERs that take columns through their waypoints, followed by what `finish` makes of the rest. */
export function keepingValues(pair: TablePair, finish: (rest: TablePair) => AlterTable[]): AlterTable[] {
  const routes = new Map([...originsOf(pair)].map(([goal, old]) => [old, waypointsOf(old, goal, pair.before.columns)]));
  const longest = Math.max(0, ...[...routes.values()].map(({ length }) => length));
  const steps: AlterTable[] = [];
  let { before } = pair;
  for (let leg = 0; leg < longest; leg++) {
    const columns = pair.before.columns.map((old) => routes.get(old)?.[leg] ?? routes.get(old)?.at(-1) ?? old);
    const after = { ...before, columns };
    const step = alterTable({ ...pair, before, after, renames: new Map() });
    if (step) steps.push(step);
    before = after;
  }
  return [...steps, ...finish({ ...pair, before })];
}

/** What the session must be set to while this ALTER runs, and how it is put back. */
export function settingsAround({ before, edits }: AlterTable): { enter: string[]; leave: string[] } {
  const enter: string[] = [];
  const leave: string[] = [];
  if (edits.some((edit) => edit.kind === 'modify-column' && edit.after.autoIncrement && !edit.before.autoIncrement)) {
    // Otherwise a row numbered 0 is given the next number.
    enter.push(
      "SET @numbering_sql_mode = @@sql_mode, sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'NO_AUTO_VALUE_ON_ZERO')",
    );
    leave.push('SET sql_mode = @numbering_sql_mode');
  }
  if (before.options.systemVersioned) {
    enter.push('SET system_versioning_alter_history = KEEP');
    leave.push('SET system_versioning_alter_history = DEFAULT');
  }
  return { enter, leave };
}
