import { groupBy } from '../base/group-by';
import { type Column, findNamed, type IndexPart, isOfFamily, primaryKeyOf, type Table } from '../schema/model';
import { printIndex } from '../schema/print';
import { storedAs } from '../schema/risk';
import { newIndexName } from '../schema-edit/keys';
import { quoteId } from '../sql/quote';
import type { Comparison } from './conditions';
import type { Proposal, ProposedIndex } from './model';
import { isUniqueOn, type Mention, type Usage } from './usage';

const MOST_PROPOSALS = 8;
const MOST_COLUMNS = 4;
/** Four columns of this many four-byte characters fit in InnoDB's longest key. */
const PREFIX_LENGTH = 191;
const LONGEST_WHOLE = 255;

/** The columns that are compared for equality may stand in any order. The rest follow them. */
interface Idea {
  equal: string[];
  rest: IndexPart[];
  reason: string;
}

function columnOf(table: Table, name: string): Column | undefined {
  return findNamed(table.columns, name);
}

function isText(column: Column | undefined): boolean {
  return isOfFamily(column?.type.name ?? '', 'char', 'text');
}

function canUseIndex(table: Table, { column: { column: name }, withNumber }: Comparison): boolean {
  const column = columnOf(table, name);
  return !!column && !isOfFamily(column.type.name, 'json', 'spatial') && !(withNumber && isText(column));
}

function needsPrefix(table: Table, name = ''): boolean {
  const { name: type = '', length = 0 } = columnOf(table, name)?.type ?? {};
  return isOfFamily(type, 'text', 'blob') || (isOfFamily(type, 'char', 'binary') && length > LONGEST_WHOLE);
}

function namesOf(comparisons: readonly Comparison[], kind: Comparison['kind']): string[] {
  return [...new Set(comparisons.filter((each) => each.kind === kind).map(({ column }) => column.column))];
}

function ideasFor({ table, orders }: Mention, comparisons: readonly Comparison[]): Idea[] {
  const constants = comparisons.filter(({ partner }) => !partner);
  const equal = namesOf(constants, 'equal');
  if (isUniqueOn(table, equal)) return [];
  const ranges = namesOf(constants, 'range');
  const ideas: Idea[] = [];
  const add = (first: string[], rest: IndexPart[], reason: string): void => {
    const lead = [...new Set(first)];
    ideas.push({ equal: lead, rest: rest.filter(({ column = '' }) => !lead.includes(column)), reason });
  };
  const joined = groupBy(
    comparisons.filter(({ partner }) => partner),
    ({ partner }) => partner,
  );
  for (const group of joined.values()) {
    const keys = namesOf(group, 'equal');
    if (isUniqueOn(table, keys)) continue;
    const partner = group.find(({ other }) => other)?.other?.table;
    const join = partner ? `the join with ${partner}` : 'the join';
    const range = [...namesOf(group, 'range'), ...ranges].slice(0, 1).map((column) => ({ column }));
    add(keys, keys.length > 0 ? [] : range, `For ${join}.`);
    add([...keys, ...equal], range, `For ${join}, and the filter.`);
  }
  for (const column of ranges.slice(0, 2)) add(equal, [{ column }], 'For the filter.');
  if (ranges.length === 0) add(equal, [], 'For the filter.');
  for (const order of orders) {
    if (order.some(({ column }) => needsPrefix(table, column))) continue;
    // An index is read backwards as easily as forwards.
    const isMixed = new Set(order.map(({ descending }) => descending)).size > 1;
    const parts = order.map(({ column, descending }) => (isMixed && descending ? { column, descending } : { column }));
    add(equal, parts, equal.length > 0 ? 'For the filter and the order.' : 'For the order.');
  }
  return ideas;
}

/** InnoDB ends each index with the primary key. */
function impliedTail(table: Table): readonly IndexPart[] {
  return /^innodb$/i.test(table.options.engine ?? 'InnoDB') ? (primaryKeyOf(table)?.parts ?? []) : [];
}

function withoutImpliedTail(table: Table, parts: IndexPart[]): IndexPart[] {
  const last = parts.at(-1);
  return parts.length > 1 && !last?.descending && last?.column === impliedTail(table)[0]?.column
    ? parts.slice(0, -1)
    : parts;
}

function isServed(table: Table, { equal, rest }: Idea): boolean {
  const tail = impliedTail(table);
  return table.indexes.some(({ kind, invisible, parts: own }) => {
    const parts = [...own, ...tail];
    const lead = parts.slice(0, equal.length).map(({ column }) => column);
    const following = rest.map((part, at) => ({ part, stored: parts[equal.length + at] }));
    return (
      /^(primary|unique|plain)$/.test(kind) &&
      !invisible &&
      equal.every((name) => lead.includes(name)) &&
      following.every(({ part, stored }) => stored?.column === part.column) &&
      new Set(following.map(({ part, stored }) => !part.descending === !stored?.descending)).size <= 1
    );
  });
}

/** Indexes that the statement's joins, filters and orders could use, and that their tables lack. */
export function proposeIndexes({ mentions }: Usage): Proposal[] {
  const proposals = new Map<string, Proposal>();
  for (const mention of mentions) {
    const { table } = mention;
    const usable = mention.comparisons.filter((comparison) => canUseIndex(table, comparison));
    const branches = groupBy(usable, ({ branch }) => branch);
    const always = branches.get(undefined) ?? [];
    const alternatives = [...branches].flatMap(([branch, own]) => (branch ? [[...always, ...own]] : []));
    for (const idea of [always, ...alternatives].flatMap((comparisons) => ideasFor(mention, comparisons))) {
      const parts = withoutImpliedTail(table, [...idea.equal.map((column) => ({ column })), ...idea.rest])
        .slice(0, MOST_COLUMNS)
        .map((part) => (needsPrefix(table, part.column) ? { ...part, length: PREFIX_LENGTH } : part));
      const key = JSON.stringify([table.name, parts]);
      if (parts.length === 0 || isServed(table, idea) || proposals.has(key)) continue;
      const taken = [...table.indexes, ...proposals.values()];
      proposals.set(key, { table: table.name, name: newIndexName(table, parts, taken), parts, reason: idea.reason });
    }
  }
  // Each table gets its first proposal in before any gets a second.
  const ranked = [...groupBy([...proposals.values()], ({ table }) => table).values()].flatMap((own) => [
    ...own.entries(),
  ]);
  return ranked
    .sort(([a], [b]) => a - b)
    .slice(0, MOST_PROPOSALS)
    .map(([, proposal]) => proposal);
}

/** Conditions that no index can serve as they are written. */
export function remarksOn({ mentions, joins }: Usage): string[] {
  const remarks = mentions.flatMap(({ table, comparisons }) =>
    comparisons.flatMap(({ column: { column }, kind, withNumber }) => {
      const name = `${table.name}.${column}`;
      if (kind === 'wrapped')
        return `${name} stands inside an expression, which usually keeps an index on it from being searched. Compare the bare column, with a range if need be.`;
      if (kind === 'open-pattern')
        return `The pattern for ${name} begins with a wildcard, so no index can be searched. A FULLTEXT index finds whole words.`;
      return withNumber && isText(columnOf(table, column))
        ? `${name} is text and is compared with a number, so every value is converted and no index can be searched. Put the number in quotes.`
        : [];
    }),
  );
  for (const { from, to, fromColumns, toColumns } of joins) {
    for (const [at, name] of fromColumns.entries()) {
      const [own, other] = [columnOf(from.table, name), columnOf(to.table, toColumns[at] ?? '')];
      if (!own || !other || !isText(own)) continue;
      const pair = [`${from.table.name}.${own.name}`, `${to.table.name}.${other.name}`];
      const charsets = [storedAs(own, from.table), storedAs(other, to.table)].map(({ encoding }) => encoding.charset);
      if (isOfFamily(other.type.name, 'integer', 'decimal', 'float'))
        remarks.push(
          `${pair[0]} is text and is joined with the number ${pair[1]}, so an index on it cannot be searched.`,
        );
      else if (isText(other) && charsets[0] !== charsets[1])
        remarks.push(
          `${pair.sort().join(' and ')} have different character sets, so the join can search an index on only one.`,
        );
    }
  }
  return [...new Set(remarks)];
}

export function addIndexSql({ table, name, parts }: ProposedIndex): string {
  return `ALTER TABLE ${quoteId(table)} ADD ${printIndex({ name, kind: 'plain', parts }, {})}`;
}

/** `orders (customer_id, placed DESC)`. */
export function describeIndex({ table, parts }: ProposedIndex): string {
  const listed = parts.map(
    ({ column, length, descending }) => `${column}${length ? `(${length})` : ''}${descending ? ' DESC' : ''}`,
  );
  return `${table} (${listed.join(', ')})`;
}
