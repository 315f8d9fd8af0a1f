import { has } from '../../sql/capabilities';
import { type Check, findNamed, type Plan, type Table } from '../model';
import type { TablePair } from './matching';

// On MySQL a check's name is unique in its database, and `post_chk_1` is renamed with its table.

const LONGEST_NAME = 64;

/** The tables that have a check of each name, in lower case. */
export function checkHolders(tables: readonly Table[]): Map<string, Table[]> {
  const holders = new Map<string, Table[]>();
  for (const table of tables) {
    for (const { name } of table.checks) {
      const others = holders.get(name.toLowerCase());
      if (others) others.push(table);
      else holders.set(name.toLowerCase(), [table]);
    }
  }
  return holders;
}

function isMariaDbName({ name }: Check): boolean {
  return /^CONSTRAINT_\d+$/.test(name);
}

function freeName(check: Check, table: string, isTaken: (name: string) => boolean): string {
  const stem = isMariaDbName(check) ? `${table}_chk` : `${table}_${check.name}`;
  for (let number = 1; ; number++) {
    const suffix = number > 1 || isMariaDbName(check) ? `_${number}` : '';
    const name = stem.slice(0, LONGEST_NAME - suffix.length) + suffix;
    if (!isTaken(name.toLowerCase())) return name;
  }
}

/**
 * Where tables share a check's name, as MariaDB allows, all but one get their table's name before it. The one is
 * the table that has the name in `starts`, which are by their names afterwards, or else the first.
 */
export function withUniqueCheckNames(
  tables: readonly Table[],
  starts: ReadonlyMap<string, Table> = new Map(),
): readonly Table[] {
  const holders = checkHolders(tables);
  const taken = new Set(holders.keys());
  const keepsName = (table: Table, check: Check): boolean => {
    const rivals = holders.get(check.name.toLowerCase()) ?? [];
    if (rivals.length < 2) return true;
    const owner = rivals.find(({ name }) => findNamed(starts.get(name)?.checks ?? [], check.name));
    return table === (owner ?? (isMariaDbName(check) ? undefined : rivals[0]));
  };
  return tables.map((table) => {
    if (table.checks.every((check) => keepsName(table, check))) return table;
    const checks = table.checks.map((check) => {
      if (keepsName(table, check)) return check;
      const name = freeName(check, table.name, (candidate) => taken.has(candidate));
      taken.add(name.toLowerCase());
      return { ...check, name };
    });
    return { ...table, checks };
  });
}

/** For each table, the checks to drop before any table is renamed or altered, so that their names are free. */
export function checksInTheWay({ before, after }: Plan): (pair: TablePair) => Check[] {
  const { vendor } = before;
  if (!has(vendor, 'checksNamedAfterTable')) return () => [];
  const [holdersBefore, holdersAfter] = [checkHolders(before.tables), checkHolders(after.tables)];
  return (pair) => {
    const [oldPrefix, newPrefix] = [`${pair.before.name}_chk_`, `${pair.after.name}_chk_`];
    const passesOn = (name: string): boolean =>
      holdersAfter.has(name.toLowerCase()) && !findNamed(pair.after.checks, name);
    return pair.before.checks.filter(({ name }) => {
      if (oldPrefix === newPrefix) return passesOn(name);
      // One that only looks like the new name's own would follow the table on the way back.
      if (!name.startsWith(oldPrefix)) return name.startsWith(newPrefix) || passesOn(name);
      // Where the server is not known, neither is whether the name follows.
      if (!has(vendor, 'databaseWideCheckNames')) return true;
      const followed = newPrefix + name.slice(oldPrefix.length);
      return passesOn(followed) || holdersBefore.has(followed.toLowerCase());
    });
  };
}
