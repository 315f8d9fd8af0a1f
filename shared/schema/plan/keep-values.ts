import { type AlterTable, type Column, type ColumnType, findNamed, hasCharset, isOfFamily } from '../model';
import { alterTable, pairColumns, type TablePair } from './table-steps';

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

function retyped({ autoIncrement: _autoIncrement, charset, collation, ...column }: Column, type: ColumnType): Column {
  const keptDefault = column.default.kind === 'literal' && isNumberText(column.default.value);
  const encoding = hasCharset(type.name) && { charset, collation };
  return { ...column, ...encoding, type, default: keptDefault ? column.default : { kind: 'none' } };
}

/** The definitions that a column passes through on its way from `old` to `goal`. */
export function waypointsOf(old: Column, goal: Column): Column[] {
  if (goal.generated) return [];
  if (old.generated) {
    // A virtual column can only be dropped and added again, but a stored one can become ordinary with its values.
    const { generated, ...plain } = old;
    const stored = generated.stored ? [] : [{ ...old, generated: { ...generated, stored: true } }];
    return [...stored, ...waypointsOf(plain, goal)];
  }
  // The members stay with the type, unprinted, and tell the risk report what the column can hold on the way.
  const members = old.type.name === 'enum' && { values: old.type.values };
  const fromList = typesBetween(goal.type, old.type).map((type) => ({ ...type, ...members }));
  return [...typesBetween(old.type, goal.type), ...fromList.reverse()].map((type) => retyped(old, type));
}

/** The ALTERs that take columns through their waypoints, followed by what `finish` makes of the rest. */
export function keepingValues(pair: TablePair, finish: (rest: TablePair) => AlterTable[]): AlterTable[] {
  const routes = new Map([...originsOf(pair)].map(([goal, old]) => [old, waypointsOf(old, goal)]));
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
