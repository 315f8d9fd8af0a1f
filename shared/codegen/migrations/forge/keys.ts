import type { ForeignKey, Index } from '../../../schema/model';
import { call, type ForgeContext, isForgeName, oneOrMany, type Step } from './dialect';

/** The name that Forge takes for a table, if it can reach that table. */
export function forgeTableName(name: string, { tables, dialect }: ForgeContext): string | undefined {
  const bare = tables.bare(name);
  // In look-ups, what follows a space is taken for an alias.
  return bare !== undefined && isForgeName(bare, dialect) && !bare.includes(' ') ? bare : undefined;
}

/** The columns of an index that is no more than a list of them. */
export function plainColumns(index: Index, { dialect }: ForgeContext): string[] | undefined {
  const extras = index.using || index.parser || index.keyBlockSize || index.comment || index.invisible;
  if (extras || index.verbatim?.length || !['primary', 'unique', 'plain'].includes(index.kind)) return undefined;
  const columns = index.parts.flatMap(({ column, length, descending }) =>
    column !== undefined && length === undefined && !descending && isForgeName(column, dialect) ? [column] : [],
  );
  return columns.length === index.parts.length ? columns : undefined;
}

/** The call that declares an index, if there is one. Forge silently leaves out a column that is not `declared`. */
export function keyStep(index: Index, declared: ReadonlySet<string>, context: ForgeContext): Step | undefined {
  const columns = plainColumns(index, context);
  if (!columns?.every((column) => declared.has(column))) return undefined;
  const fields = oneOrMany(columns);
  const hasDefaultName = index.name === columns.join('_');

  if (context.dialect.forge !== 'ci4') {
    if (index.kind === 'primary') return call('addKey', fields, true);
    return index.kind === 'plain' && hasDefaultName ? call('addKey', fields) : undefined;
  }
  if (index.kind === 'primary') return call('addPrimaryKey', fields);
  if (!isForgeName(index.name, context.dialect)) return undefined;
  if (hasDefaultName) return call(index.kind === 'unique' ? 'addUniqueKey' : 'addKey', fields);
  return index.kind === 'unique'
    ? call('addUniqueKey', fields, index.name)
    : call('addKey', fields, false, false, index.name);
}

export function foreignKeyStep(
  key: ForeignKey,
  declared: ReadonlySet<string>,
  context: ForgeContext,
): Step | undefined {
  const { dialect } = context;
  const parent = forgeTableName(key.referencedTable, context);
  if (dialect.forge !== 'ci4' || parent === undefined || key.referencedDatabase) return undefined;
  if (![key.name, ...key.columns, ...key.referencedColumns].every((name) => isForgeName(name, dialect)))
    return undefined;
  if (!key.columns.every((column) => declared.has(column))) return undefined;
  // The name is always given: the default one holds the prefix on create, but not in processIndexes().
  return call(
    'addForeignKey',
    oneOrMany(key.columns),
    parent,
    oneOrMany(key.referencedColumns),
    key.onUpdate ?? '',
    key.onDelete ?? '',
    key.name,
  );
}
