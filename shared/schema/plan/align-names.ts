import { AppError } from '../../base/error';
import { type NameRule, sameTableName, tableNameKey } from '../../sql/table-names';
import { type ForeignKey, mapTableNames, type Plan, type Rename, type Schema, tableRenamesOf } from '../model';

type Spell = (name: string) => string;

/** The rule by which two schemas' names are matched: a server that ignores case cannot vouch for it. */
export function nameRuleBetween(before: Schema, after: Schema): NameRule {
  return before.lowerCaseTableNames ? before : after;
}

function namesOf({ tables, views, sequences = [] }: Schema): string[] {
  return [...tables, ...views, ...sequences].map(({ name }) => name);
}

function refuseNamesakes(rule: NameRule, schema: Schema): void {
  const seen = new Map<string, string>();
  for (const name of namesOf(schema)) {
    const other = seen.get(tableNameKey(rule, name)) ?? name;
    if (other !== name) {
      throw new AppError('names-clash', `${other} and ${name} are one name on a server that ignores case in names.`, {
        hint: `Its lower_case_table_names is ${rule.lowerCaseTableNames}. Rename one of the two.`,
      });
    }
    seen.set(tableNameKey(rule, name), name);
  }
}

/** The text of a stored program is its author's, and is left alone. What does not change keeps its identity. */
function respelled(schema: Schema, spell: Spell, spellElsewhere: (key: ForeignKey) => ForeignKey): Schema {
  const changed = (name: string): string | undefined => (spell(name) === name ? undefined : spell(name));
  const spellParent = (key: ForeignKey): ForeignKey => {
    if (key.referencedDatabase) return spellElsewhere(key);
    return changed(key.referencedTable) ? { ...key, referencedTable: spell(key.referencedTable) } : key;
  };
  const tables = schema.tables.map((table) =>
    changed(table.name) || table.foreignKeys.some((key) => spellParent(key) !== key)
      ? { ...table, name: spell(table.name), foreignKeys: table.foreignKeys.map(spellParent) }
      : table,
  );
  const triggers = schema.triggers.map((each) => (changed(each.table) ? { ...each, table: spell(each.table) } : each));
  const views = schema.views.map((view) => {
    const [name, body] = [spell(view.name), mapTableNames(view.body, view.sqlMode, changed)];
    return name === view.name && body === view.body ? view : { ...view, name, body };
  });
  const sequences = schema.sequences?.map((each) => ({ ...each, name: spell(each.name) }));
  return { ...schema, tables, views, triggers, ...(sequences && { sequences }) };
}

/** Spells a parent in another database as the first of `schemas` to refer to it does. */
function parentsAsIn(rule: NameRule, schemas: readonly Schema[]): (key: ForeignKey) => ForeignKey {
  const parentOf = ({ referencedDatabase, referencedTable }: ForeignKey): string =>
    JSON.stringify([referencedDatabase, referencedTable]);
  const outward = schemas.flatMap(({ tables }) =>
    tables.flatMap(({ foreignKeys }) => foreignKeys.filter((key) => key.referencedDatabase)),
  );
  const firsts = new Map(outward.reverse().map((key) => [tableNameKey(rule, parentOf(key)), key]));
  return (key) => {
    const first = key.referencedDatabase ? firsts.get(tableNameKey(rule, parentOf(key))) : undefined;
    if (!first || parentOf(first) === parentOf(key)) return key;
    return { ...key, referencedDatabase: first.referencedDatabase, referencedTable: first.referencedTable };
  };
}

/**
 * The plan with one spelling for each table and view, so that everything after it can compare names exactly.
 * A start that ignores case takes the goal's spelling: `ALTER TABLE OrderLine` runs there, and also on a server that
 * minds case and was built from the same file. Otherwise the start's spelling stands.
 */
export function alignNames(plan: Plan): Plan {
  const rule = nameRuleBetween(plan.before, plan.after);
  if (!rule.lowerCaseTableNames) return plan;
  for (const side of [plan.before, plan.after]) refuseNamesakes(rule, side);

  const [lead, other] = plan.after.lowerCaseTableNames ? [plan.before, plan.after] : [plan.after, plan.before];
  // Only the rename itself can tell how the former name of a table was written.
  const former = lead === plan.after ? [...tableRenamesOf(plan.renames).keys()] : [];
  const spellings = new Map(
    [...namesOf(other), ...former, ...namesOf(lead)].map((name) => [tableNameKey(rule, name), name]),
  );
  const spell: Spell = (name) => spellings.get(tableNameKey(rule, name)) ?? name;
  const parents = parentsAsIn(rule, [lead, other]);
  const renames = plan.renames.flatMap((rename): Rename[] => {
    if (rename.kind === 'column') return [{ ...rename, table: spell(rename.table) }];
    if (sameTableName(rule, rename.from, rename.to)) return [];
    return [{ ...rename, from: spell(rename.from), to: spell(rename.to) }];
  });
  return { before: respelled(plan.before, spell, parents), after: respelled(plan.after, spell, parents), renames };
}
