import { isDeepEqual } from '../../base/deep-equal';
import { has } from '../../sql/capabilities';
import { sameExpression, withJsonType } from '../compare';
import {
  type Check,
  columnRenamesOf,
  effectiveEncoding,
  findNamed,
  inFiringOrder,
  type Plan,
  type Rename,
  type Schema,
  sameEncoding,
  type Table,
  tableRenamesOf,
  withAscendingKeyIndexes,
  withServerDefaults,
} from '../model';
import { withUniqueCheckNames } from './check-names';
import { diffDefaults } from './database-steps';
import { withGeneratedKeyOf } from './generated-keys';
import { withModesKept } from './object-steps';
import { withUnreadKept } from './unread';

export function byName<Item extends { readonly name: string }>(items: readonly Item[]): Map<string, Item> {
  return new Map(items.map((item) => [item.name, item]));
}

/** Each table that stays, as it is before, by the name it has afterwards. */
export function keptTables({ before, after, renames }: Plan): Map<string, Table> {
  const names = tableRenamesOf(renames);
  const taken = new Set(names.values());
  const goals = byName(after.tables);
  const kept = new Map<string, Table>();
  for (const table of before.tables) {
    const name = names.get(table.name) ?? (taken.has(table.name) ? undefined : table.name);
    if (name !== undefined && goals.has(name)) kept.set(name, table);
  }
  return kept;
}

/** A draft may remember a rename of something that has since gone, or that was never there. */
function applicableRenames(plan: Plan): Rename[] {
  if (plan.renames.length === 0) return [];
  const [starts, goals] = [byName(plan.before.tables), byName(plan.after.tables)];
  const tables = plan.renames.filter(
    ({ kind, from, to }) => kind === 'table' && from !== to && starts.has(from) && goals.has(to),
  );
  const kept = keptTables({ ...plan, renames: tables });
  const columns = plan.renames.filter(
    (rename) =>
      rename.kind === 'column' &&
      rename.from !== rename.to &&
      findNamed(kept.get(rename.table)?.columns ?? [], rename.from) &&
      findNamed(goals.get(rename.table)?.columns ?? [], rename.to),
  );
  return [...tables, ...columns];
}

function hasEncoding({ charset, collation }: { charset?: string; collation?: string }): boolean {
  return !!(charset || collation);
}

function withEncoding(table: Table, { charset, collation }: { charset?: string; collation?: string }): Table {
  if (hasEncoding(table.options) || !(charset || collation)) return table;
  return { ...table, options: { ...table.options, ...(charset && { charset }), ...(collation && { collation }) } };
}

/** MySQL has no inline checks: it turns each into a constraint of the table. */
function withHoistedChecks(table: Table): Table {
  if (!table.columns.some(({ check }) => check)) return table;
  const columns = table.columns.map(withJsonType);
  const hoisted = columns.flatMap(({ check }) => (check ? [{ name: '', expression: check }] : []));
  // It numbers nameless checks as they come, so those of the columns push the table's own along.
  const prefix = `${table.name}_chk_`;
  const renumbered = hoisted.length > 0 && !!findNamed(table.checks, `${prefix}1`);
  const own = table.checks.map((check) =>
    renumbered && check.name.startsWith(prefix) ? { ...check, name: '' } : check,
  );
  return { ...table, columns: columns.map(({ check: _check, ...column }) => column), checks: [...hoisted, ...own] };
}

function namingStyle({ name }: Check): string | undefined {
  return /^(CONSTRAINT_)\d+$|(_chk_)\d+$/.exec(name)?.slice(1).join('');
}

/** Each server names a nameless check in its own way, and MariaDB may keep it with a column. */
function withChecksSpelledAs(goal: Table, start: Table): Table {
  let { columns } = goal;
  const checks = goal.checks.flatMap((check) => {
    const style = namingStyle(check);
    if (!style || findNamed(start.checks, check.name)) return [check];
    const same = (expression?: string): boolean => !!expression && sameExpression(expression, check.expression);
    const twin = start.checks.find((other) => (namingStyle(other) ?? style) !== style && same(other.expression));
    if (twin && !findNamed(goal.checks, twin.name)) return [{ ...check, name: twin.name }];
    const owner = findNamed(columns, start.columns.find((column) => same(column.check))?.name ?? '');
    if (!owner || owner.check) return [check];
    columns = columns.map((column) => (column === owner ? { ...column, check: check.expression } : column));
    return [];
  });
  return goal.checks.length === 0 ? goal : { ...goal, columns, checks };
}

/**
 * The plan with what was left unsaid filled in. A goal that names no engine or character set keeps the one that
 * its table has, so that silence never converts a table.
 */
export function fillGaps(plan: Plan): Plan {
  const { before } = plan;
  const renames = applicableRenames(plan);
  const after = withUnreadKept({ before, after: plan.after, renames });
  const kept = keptTables({ before, after, renames });
  const starts = new Map<Table, Table>();
  const withRenames = columnRenamesOf(renames);
  // A new table that names no character set was written before its script changed the database's.
  const ownDefaults =
    diffDefaults(plan)[0]?.before ?? (sameEncoding(effectiveEncoding(before), effectiveEncoding(after)) ? {} : after);
  const addsIndexes = has(before.vendor, 'ascendingForeignKeyIndexes') && after.vendor !== before.vendor;

  const goals = after.tables.map((written) => {
    const original = kept.get(written.name);
    if (original && !withRenames.has(written.name) && isDeepEqual(original, written)) return original;
    const hoisted = has(before.vendor, 'inlineChecks') ? written : withHoistedChecks(written);
    const named = withServerDefaults(hoisted, before.vendor);
    const goal = withEncoding(addsIndexes ? withAscendingKeyIndexes(named) : named, original ? {} : ownDefaults);
    if (!original) return goal;
    const start = hasEncoding(goal.options) ? withEncoding(original, hasEncoding(before) ? before : after) : original;
    starts.set(original, start);
    const { engine } = start.options;
    const withEngine = goal.options.engine || !engine ? goal : { ...goal, options: { ...goal.options, engine } };
    return withGeneratedKeyOf(start, withChecksSpelledAs(withEncoding(withEngine, start.options), start));
  });
  const tables = has(before.vendor, 'databaseWideCheckNames') ? withUniqueCheckNames(goals, kept) : goals;

  const start: Schema = { ...before, tables: before.tables.map((table) => starts.get(table) ?? table) };
  return {
    before: start,
    after: withModesKept(before, { ...after, tables, triggers: inFiringOrder(after.triggers) }),
    renames,
  };
}

export function isWidthless({ before, after }: Plan): boolean {
  return !has(before.vendor, 'displayWidths') || !has(after.vendor, 'displayWidths');
}
