import type { Plan } from '../../../schema/model';
import { nameRuleBetween } from '../../../schema/plan';
import type { SqlOptions } from '../../../schema/print';
import { sameTableName } from '../../../sql/table-names';
import { escapeDoubleQuoted, PhpCode, phpString } from '../../php';
import type { MigrationSettings } from '../settings';

/** Stands for the prefix in SQL until that becomes PHP. No decoded text can hold half of a surrogate pair. */
const PREFIX_MARK = '\uDFFF';
const PREFIX_MARKS = /\uDFFF/gu;
export const PREFIX_VARIABLE = '$prefix';

export interface TableNames {
  /** Prints SQL in which the prefix is marked. */
  readonly sqlOptions: SqlOptions;
  /** The name without the prefix, if it has the prefix. */
  bare(name: string): string | undefined;
}

export function plainSqlOptions(plan: Plan, settings: MigrationSettings): SqlOptions {
  return { vendor: plan.before.vendor ?? plan.after.vendor, keepDefiner: settings.keepDefiner };
}

/** A plan that is split has a migration for each table, and every one of them asks. */
const knownTables = new WeakMap<Plan, Set<string>>();

function knownTablesOf(plan: Plan): Set<string> {
  const known =
    knownTables.get(plan) ??
    new Set([plan.before, plan.after].flatMap(({ tables, views }) => [...tables, ...views].map(({ name }) => name)));
  knownTables.set(plan, known);
  return known;
}

export function tableNames(plan: Plan, settings: MigrationSettings): TableNames {
  const prefix = settings.prefix ?? '';
  const rule = nameRuleBetween(plan.before, plan.after);
  const bare = (name: string): string | undefined =>
    name.length > prefix.length && sameTableName(rule, name.slice(0, prefix.length), prefix)
      ? name.slice(prefix.length)
      : undefined;
  return {
    bare,
    sqlOptions: {
      ...plainSqlOptions(plan, settings),
      knownTables: knownTablesOf(plan),
      tableName: (name) => (bare(name) === undefined ? name : PREFIX_MARK + bare(name)),
    },
  };
}

/** Puts the variable where the marks are, in text that is already escaped for PHP. */
export function interpolatePrefix(escaped: string): string {
  return escaped.replace(PREFIX_MARKS, () => `{${PREFIX_VARIABLE}}`);
}

/** SQL as a PHP string on one line. */
export function sqlLiteral(sql: string): PhpCode {
  const escaped = escapeDoubleQuoted(sql);
  const interpolated = interpolatePrefix(escaped);
  return new PhpCode(interpolated === escaped ? phpString(sql) : `"${interpolated}"`);
}
