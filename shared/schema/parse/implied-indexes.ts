import { type Index, indexServes, type Table, type Vendor, withServerDefaults } from '../model';

/** While a script is read, the indexes that the server made for foreign keys are told apart from the stated ones. */
type Marked = Index & { implied?: true };

/** `withServerDefaults`, where an index that was made for a foreign key gives way to a later one that serves it. */
export function completed(table: Table, vendor: Vendor | undefined): Table {
  const isStated = (index: Marked): boolean => !index.implied;
  const isReplaced = ({ parts }: Index): boolean =>
    table.indexes.some(
      (other) =>
        isStated(other) &&
        indexServes(
          other,
          parts.map(({ column }) => column ?? ''),
        ),
    );
  const kept = table.indexes.filter((index) => isStated(index) || !isReplaced(index));
  const full = withServerDefaults({ ...table, indexes: kept }, vendor);
  return {
    ...full,
    indexes: full.indexes.map((index, at): Marked => (at < kept.length ? index : { ...index, implied: true })),
  };
}

export function unmarked(table: Table): Table {
  return { ...table, indexes: table.indexes.map(({ implied: _mark, ...index }: Marked) => index) };
}
