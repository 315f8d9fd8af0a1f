import { z } from 'zod';
import { type Column, type PlannedStep, sameName, type Table } from '../schema/model';
import { updateSql } from '../schema/plan';
import { quoteForAnyMode, quoteId } from '../sql/quote';
import { followMembers } from './member-literals';
import type { ColumnName } from './scope';
import { SqlText } from './sql-text';

/** Where the rows that hold a member go. Without `to`, they become NULL in an ENUM, and lose the member in a SET. */
export const MemberMove = z.object({ from: z.string(), to: z.string().optional() });
export type MemberMove = Readonly<z.infer<typeof MemberMove>>;

/** The moves of one column, all made at once. Everything is named as it is before. */
export interface MemberChange extends ColumnName {
  readonly isSet: boolean;
  readonly members: readonly string[];
  readonly moves: readonly MemberMove[];
}

const MOST_SET_MEMBERS = 64;

function destination({ moves }: MemberChange, member: string): string | undefined {
  const move = moves.find(({ from }) => from === member);
  return move ? move.to : member;
}

/** Whether the move is a plain rename, after which the member's rows can still be told from all others. */
function isRename(change: MemberChange, { from, to }: MemberMove): boolean {
  return to !== undefined && change.members.every((other) => other === from || destination(change, other) !== to);
}

/** Gives a value as it reads afterwards. A member that is merged or removed stays, since no other means the same. */
export function memberRenamer(change: MemberChange): (value: string) => string {
  const one = (value: string): string => {
    const member = change.members.includes(value) ? value : change.members.find((each) => sameName(each, value));
    const move = change.moves.find(({ from }) => from === member);
    return move && isRename(change, move) ? (move.to ?? value) : value;
  };
  return change.isSet ? (value) => value.split(',').map(one).join() : one;
}

/** The table with the renamed members followed into its checks and generated columns. `name` is the column's own. */
export function withMembersFollowed(table: Table, name: string, change: MemberChange): Table {
  const follow = (expression: string): string => {
    const sql = new SqlText(expression);
    for (const from of sql.tokens.keys())
      if (sameName(sql.name(from) ?? '', name)) followMembers(sql, { from, to: from + 1 }, memberRenamer(change));
    return sql.rewritten();
  };
  const columns = table.columns.map((column) => ({
    ...column,
    ...(column.check && { check: follow(column.check) }),
    ...(column.generated && { generated: { ...column.generated, expression: follow(column.generated.expression) } }),
  }));
  return {
    ...table,
    columns,
    checks: table.checks.map((check) => ({ ...check, expression: follow(check.expression) })),
  };
}

function moveRows(table: Table, name: string, change: Omit<MemberChange, keyof ColumnName>): string[] {
  const { isSet, members, moves } = change;
  const [first] = moves;
  if (!first) return [];
  const column = quoteId(name);
  const text = (member: string | undefined): string => (member === undefined ? 'NULL' : quoteForAnyMode(member));
  if (isSet) {
    const holds = (member: string): string => `FIND_IN_SET(${text(member)}, ${column})`;
    const parts = members.flatMap((member) => {
      const { to } = moves.find(({ from }) => from === member) ?? { to: member };
      return to === undefined ? [] : `IF(${holds(member)}, ${text(to)}, NULL)`;
    });
    const value = parts.length > 0 ? `CONCAT_WS(',', ${parts.join(', ')})` : "''";
    return [updateSql(table, { [name]: value }, moves.map(({ from }) => holds(from)).join(' OR '))];
  }
  if (moves.length === 1) return [updateSql(table, { [name]: text(first.to) }, `${column} = ${text(first.from)}`)];
  const cases = moves.map(({ from, to }) => `WHEN ${text(from)} THEN ${text(to)}`).join(' ');
  const where = `${column} IN (${moves.map(({ from }) => text(from)).join(', ')})`;
  return [updateSql(table, { [name]: `CASE ${column} ${cases} END` }, where)];
}

/** Whether `sql` is the very statement that gives the rows of `old` the members that `now` has in the same places. */
export function renamesMembers(sql: string, table: Table, old: Column, now: Column): boolean {
  const [members = [], later = []] = [old.type.values, now.type.values];
  if (old.type.name !== now.type.name || members.length !== later.length) return false;
  const moves = members.flatMap((from, at) => (from === later[at] ? [] : { from, to: later[at] }));
  const change = { isSet: old.type.name === 'set', members, moves };
  return [old.name, now.name].some((name) => moveRows(table, name, change)[0] === sql);
}

/** The column while it must hold both the old and the new members. */
function holdingBoth(old: Column, { isSet, members }: MemberChange, added: readonly string[]): Column {
  const values = [...members, ...added];
  const looksAlike = (a: string, b: string): boolean => a.localeCompare(b, 'en', { sensitivity: 'base' }) === 0;
  const clashes = added.some((member) => values.some((other) => other !== member && looksAlike(other, member)));
  if (!clashes && !(isSet && values.length > MOST_SET_MEMBERS)) return { ...old, type: { ...old.type, values } };
  // A list cannot have both `live` and `Live`, but plain text can.
  const lengths = values.map(({ length }) => length + 1);
  const length = isSet ? lengths.reduce((sum, each) => sum + each) : Math.max(...lengths);
  return { ...old, type: { name: 'varchar', length } };
}

function summaryOf(change: MemberChange, move: MemberMove): string {
  if (move.to === undefined) return `remove '${move.from}'`;
  return isRename(change, move) ? `rename '${move.from}' to '${move.to}'` : `merge '${move.from}' into '${move.to}'`;
}

/** The step that moves the rows. `table` has its new name, and its old columns. */
export function memberStep(table: Table, old: Column, change: MemberChange): PlannedStep {
  const { members, moves } = change;
  const subject = `${table.name}.${old.name}`;
  const later = [...new Set(members.flatMap((member) => destination(change, member) ?? []))];
  // Each member goes back to itself if it was there before, and otherwise to the first that became it.
  const back = later.flatMap((member): MemberMove[] =>
    members.includes(member) && destination(change, member) === member
      ? []
      : [{ from: member, to: moves.find(({ to }) => to === member)?.from }],
  );
  const losses = moves.flatMap(({ from, to }) => {
    if (back.some((move) => move.to === from)) return [];
    const fate = to !== undefined ? `take '${to}'` : change.isSet ? 'lose it' : 'become NULL';
    return `The rows whose ${subject} holds '${from}' ${fate}. Down brings the member back, but not its rows.`;
  });
  return {
    table: table.name,
    summary: `In ${old.name}, ${moves.map((move) => summaryOf(change, move)).join(', ')}`,
    when: 'before',
    interim: [
      holdingBoth(
        old,
        change,
        later.filter((member) => !members.includes(member)),
      ),
    ],
    settled: [{ ...old, type: { ...old.type, values: later } }],
    up: moveRows(table, old.name, change),
    down: moveRows(table, old.name, { ...change, members: later, moves: back }),
    columns: [old.name],
    losses,
    quiet: true,
  };
}

/** The column with one member renamed, merged into another or removed, in its list and in its default. */
export function withMemberMoved(column: Column, { from, to }: MemberMove): Column {
  const { values = [] } = column.type;
  const stays = to !== undefined && !values.includes(to);
  const moved = values.flatMap((member) => (member !== from ? member : stays ? to : []));
  const edited = { ...column, type: { ...column.type, values: moved } };
  if (column.default.kind !== 'literal') return edited;
  const isSet = column.type.name === 'set';
  const held = (isSet ? column.default.value.split(',') : [column.default.value]).map((each) =>
    each === from ? to : each,
  );
  const kept = moved.filter((member) => held.includes(member));
  if (!isSet && kept.length === 0) return { ...edited, default: { kind: column.nullable ? 'null' : 'none' } };
  return { ...edited, default: { kind: 'literal', value: kept.join() } };
}
