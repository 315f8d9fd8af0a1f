import type { Index, Table, TableEdit } from '../../../schema/model';
import { printCheck, printColumn, printForeignKey, printIndex, printTable } from '../../../schema/print';
import { PhpEntries, type PhpEntry } from '../../php';
import { alterTableSteps } from './alter-table';
import { call, type ForgeContext, rawSteps, type Step } from './dialect';
import { forgeField, rawFieldKey, withoutTableEncoding } from './field';
import { foreignKeyStep, forgeTableName, keyStep, plainColumns } from './keys';
import { EE_COLLATION, planOptions } from './table-attributes';
import { sqlLiteral } from './table-names';

/** ExpressionEngine rewrites the character sets of a statement that begins with CREATE TABLE. */
const EE_AS_WRITTEN = '/* keep the character sets as written */ ';

/** The fields of a table, and the names that Forge then knows. */
interface Fields {
  readonly entries: PhpEntry[];
  readonly declared: Set<string>;
  /** Indexes that an attribute of their column says. */
  readonly said: Set<Index>;
}

function wholeTableSteps(table: Table, { dialect, settings, tables }: ForgeContext): Step[] {
  if (dialect.forge !== 'ee') return rawSteps([printTable(table, tables.sqlOptions)]);
  const { charset, collation = charset ? undefined : (settings.collation ?? EE_COLLATION) } = table.options;
  const stated = { ...table, options: { ...table.options, collation } };
  return rawSteps([EE_AS_WRITTEN + printTable(stated, tables.sqlOptions)]);
}

/** CodeIgniter 3's only way to a unique key, which the server then names after the column. */
function uniqueAttributeIndex(table: Table, name: string, context: ForgeContext): Index | undefined {
  if (context.dialect.forge !== 'ci3') return undefined;
  const index = table.indexes.find((each) => each.kind === 'unique' && each.name === name);
  const columns = index && plainColumns(index, context);
  return columns?.length === 1 && columns[0] === name ? index : undefined;
}

function columnFields(table: Table, context: ForgeContext): Fields | undefined {
  const fields: Fields = { entries: [], declared: new Set(), said: new Set() };
  const isCi4 = context.dialect.forge === 'ci4';
  for (const column of table.columns) {
    const field = forgeField(column, context);
    const sql = field ? '' : printColumn(column, context.tables.sqlOptions);
    const key = field ? column.name : rawFieldKey(sql);
    if (isCi4 && (fields.declared.has(key) || /^-?\d+$/.test(key))) return undefined;
    if (field || isCi4) fields.declared.add(key);
    const unique = field && uniqueAttributeIndex(table, column.name, context);
    if (unique) fields.said.add(unique);
    fields.entries.push(field ? [key, { ...field, unique: unique && true }] : [undefined, sqlLiteral(sql)]);
  }
  return fields;
}

/** A table cannot be created without the key of its auto-increment column. */
function isNeededAtOnce(index: Index, table: Table): boolean {
  const counter = table.columns.find((column) => column.autoIncrement)?.name;
  return index.kind === 'primary' || index.parts.some(({ column }) => counter !== undefined && column === counter);
}

function forgeTableSteps(table: Table, context: ForgeContext): Step[] | undefined {
  const { dialect, tables } = context;
  const name = forgeTableName(table.name, context);
  const options = planOptions(table, () => printTable({ ...table, options: {} }), context);
  const fields = columnFields(table, context);
  if (name === undefined || !options || !fields?.entries.length) return undefined;

  const keys: Step[] = [];
  const later: TableEdit[] = [];
  const firstWords = new Set(fields.declared);
  const addRaw = (sql: string): boolean => {
    if (dialect.forge === 'ci4' && firstWords.has(rawFieldKey(sql))) return false;
    firstWords.add(rawFieldKey(sql));
    fields.entries.push([undefined, sqlLiteral(sql)]);
    return true;
  };

  const indexes = table.indexes.filter((index) => !fields.said.has(index));
  for (const index of indexes.toSorted((a, b) => Number(isNeededAtOnce(b, table)) - Number(isNeededAtOnce(a, table)))) {
    const step = keyStep(index, fields.declared, context);
    if (step) keys.push(step);
    else if (!addRaw(printIndex(index, tables.sqlOptions))) {
      if (isNeededAtOnce(index, table)) return undefined;
      later.push({ kind: 'add-index', index });
    }
  }
  // A foreign key that came before its index would get one of the server's making.
  const indexesAreLater = later.length > 0;
  for (const foreignKey of table.foreignKeys) {
    const step = foreignKeyStep(foreignKey, fields.declared, context);
    if (step && !indexesAreLater) keys.push(step);
    else if (indexesAreLater || !addRaw(printForeignKey(foreignKey, tables.sqlOptions))) {
      later.push({ kind: 'add-foreign-key', foreignKey });
    }
  }
  for (const check of table.checks) if (!addRaw(printCheck(check))) later.push({ kind: 'add-check', check });
  if (table.partitioning) later.push({ kind: 'set-partitioning', after: table.partitioning });

  const hasForeignKeys = dialect.forge === 'ee' && table.foreignKeys.length > 0;
  // The keys would be made under the wrong collation, and then stand in the way of converting it.
  if (hasForeignKeys && options.afterwards.some((sql) => sql.includes('CONVERT TO'))) return undefined;

  return [
    call('addField', new PhpEntries(fields.entries)),
    ...keys,
    call('createTable', name, ...(options.attributes ? [false, options.attributes] : [])),
    ...rawSteps(options.afterwards),
    ...later.flatMap((edit) =>
      alterTableSteps({ kind: 'alter-table', before: table, after: table, edits: [edit], atomic: false }, context),
    ),
  ];
}

export function createTableSteps(table: Table, context: ForgeContext): Step[] {
  const columns = table.columns.map((column) => withoutTableEncoding(column, table));
  return forgeTableSteps({ ...table, columns }, context) ?? wholeTableSteps(table, context);
}
