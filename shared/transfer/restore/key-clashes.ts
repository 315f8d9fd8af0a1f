import { encodingOf } from '../../schema/compare';
import {
  type Column,
  type ForeignKey,
  familyOf,
  findNamed,
  sameEncoding,
  sameName,
  type Table,
} from '../../schema/model';
import { printType } from '../../schema/print';
import { type NameRule, sameTableName } from '../../sql/table-names';

/** Why a table cannot be created while another stands as it is, even with foreign key checks off. */
export interface KeyClash {
  reason: string;
  /** The standing table refers to the new one, which not every server checks. */
  isFromChild: boolean;
}

const TEXT = /^(?:var)?char$/;

/** Only differences that every server refuses. Lengths may differ, and what a file leaves unsaid may well fit. */
function misfitOf(child: Table, from: Column, parent: Table, to: Column): string | undefined {
  const say = (own: string, other: string): string =>
    `${child.name}.${from.name} (${own}) cannot refer to ${parent.name}.${to.name} (${other})`;
  const types = [from.type, to.type];
  if (types.some(({ name }) => familyOf(name) === 'integer')) {
    const kinds = new Set(types.map(({ name, unsigned, zerofill }) => `${name} ${Boolean(unsigned || zerofill)}`));
    const isComparable = types.every(({ name }) => /int$|char$|binary$|^decimal$/.test(name));
    return isComparable && kinds.size > 1 ? say(printType(from.type), printType(to.type)) : undefined;
  }
  if (!types.every(({ name }) => TEXT.test(name))) return undefined;
  const [own, other] = [encodingOf(from, child), encodingOf(to, parent)];
  if (own.collation && other.collation)
    return sameEncoding(own, other) ? undefined : say(own.collation, other.collation);
  if (!own.charset || !other.charset || sameEncoding({ charset: own.charset }, { charset: other.charset }))
    return undefined;
  return say(own.charset, other.charset);
}

function flawOf(child: Table, key: ForeignKey, parent: Table): string | undefined {
  for (const [at, name] of key.referencedColumns.entries()) {
    const [from, to] = [findNamed(child.columns, key.columns[at] ?? ''), findNamed(parent.columns, name)];
    if (!to) return `${child.name} refers to ${parent.name}.${name}, which would not be there`;
    const misfit = from && misfitOf(child, from, parent, to);
    if (misfit) return misfit;
  }
  const [first = ''] = key.referencedColumns;
  if (parent.indexes.some(({ parts }) => sameName(parts[0]?.column ?? '', first))) return undefined;
  return `${child.name} refers to ${parent.name}.${first}, which would have no index`;
}

export function keyClash(rule: NameRule, created: Table, standing: Table): KeyClash | undefined {
  const flawIn = (child: Table, parent: Table): string | undefined =>
    child.foreignKeys
      .filter((key) => key.referencedDatabase === undefined && sameTableName(rule, key.referencedTable, parent.name))
      .map((key) => flawOf(child, key, parent))
      .find(Boolean);
  const taken = created.foreignKeys.find(({ name }) => findNamed(standing.foreignKeys, name));
  const own = taken ? `both have a foreign key named ${taken.name}` : flawIn(created, standing);
  const reason = own ?? flawIn(standing, created);
  return reason === undefined ? undefined : { reason, isFromChild: own === undefined };
}
