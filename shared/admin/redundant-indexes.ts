export interface KeyPart {
  /** Null for an expression. */
  column: string | null;
  prefix: number | null;
  descending: boolean;
}

export interface IndexShape {
  name: string;
  /** BTREE, HASH, FULLTEXT or SPATIAL. */
  type: string;
  unique: boolean;
  /** False for an invisible or ignored index, which stands in for no other. */
  usable: boolean;
  parts: KeyPart[];
}

function covers(wider: IndexShape, index: IndexShape): boolean {
  if (index.name === 'PRIMARY' || !wider.usable || wider.type !== index.type) return false;
  // Only a B-tree serves a search by its leading columns, and a longer key does not keep a shorter one unique.
  const exact = index.unique || index.type !== 'BTREE';
  if ((index.unique && !wider.unique) || (exact && wider.parts.length !== index.parts.length)) return false;
  return index.parts.every(({ column, prefix, descending }, position) => {
    const other = wider.parts[position];
    if (column === null || other?.column !== column || other.descending !== descending) return false;
    const isLast = position === index.parts.length - 1;
    return (
      other.prefix === prefix ||
      (!exact && isLast && prefix !== null && prefix < (other.prefix ?? Number.POSITIVE_INFINITY))
    );
  });
}

/** For one table: each needless index's name, with an index that does its work and is not needless itself. */
export function redundantIndexes(indexes: readonly IndexShape[]): Map<string, string> {
  // Of two that cover each other, the earlier stays.
  const kept = indexes.filter(
    (index, position) =>
      !indexes.some((other, at) => at !== position && covers(other, index) && (at < position || !covers(index, other))),
  );
  return new Map(
    indexes.flatMap((index) => {
      const wider = kept.includes(index) ? undefined : kept.find((other) => covers(other, index));
      return wider ? [[index.name, wider.name] as const] : [];
    }),
  );
}
