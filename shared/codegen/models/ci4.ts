import { uniqueKeysOf } from '../../relations/relationships';
import { type Column, familyOf } from '../../schema/model';
import { isBooleanType } from '../../schema-edit/type-catalogue';
import { PhpCode, PhpEntries, type PhpValue, PSR_STYLE } from '../php';
import { docBlock, isPlainName, method, phpClass, phpFile, property } from './php-class';
import {
  isDate,
  isJson,
  isRequired,
  keyLimit,
  type ModelContext,
  type ModelFile,
  pascal,
  rowClass,
  type Subject,
  soleKey,
  stampFormat,
  stampsOf,
  writableColumns,
} from './subject';

function field(name: string, value: PhpValue | undefined): string[] {
  return property(`protected $${name}`, value, PSR_STYLE);
}

function typeRules(column: Column): string[] {
  const { type } = column;
  if (isBooleanType(type)) return ['in_list[0,1]'];
  if (isJson(column)) return ['valid_json'];
  switch (familyOf(type.name)) {
    case 'integer':
      return [type.unsigned ? 'is_natural' : 'integer'];
    case 'decimal':
    case 'float':
      return type.unsigned ? ['numeric', 'greater_than_equal_to[0]'] : ['numeric'];
    case 'char':
      return [`max_length[${type.length ?? 1}]`, ...(/(^|_)e_?mail$/i.test(column.name) ? ['valid_email'] : [])];
    case 'enum': {
      // The rule has no way to escape its own punctuation, and trims each value.
      const listable = type.name === 'enum' && type.values?.every((value) => !/[,|[\]{}]|^\s|\s$/.test(value));
      return listable ? [`in_list[${type.values?.join(',')}]`] : [];
    }
    default:
      return isDate(column) ? ['valid_date'] : [];
  }
}

function validationRules(subject: Subject, columns: readonly Column[]): PhpEntries {
  const key = soleKey(subject);
  const unique = new Set(uniqueKeysOf(subject.table).flatMap((names) => (names.length === 1 ? names : [])));
  const uniqueRule = (column: Column): string[] => {
    const sayable = key && [subject.tableName, column.name, key.name].every((name) => /^\w+$/.test(name));
    if (!sayable || column === key || !unique.has(column.name)) return [];
    return [`is_unique[${subject.tableName}.${column.name},${key.name},{${key.name}}]`];
  };
  // A placeholder such as {id} works only if that field has a rule of its own.
  const ruled = key && !columns.includes(key) ? [key, ...columns] : columns;
  const entries = ruled.flatMap((column) => {
    const required = isRequired(column) && !column.autoIncrement;
    const rules = [required ? 'required' : 'permit_empty', ...typeRules(column), ...uniqueRule(column)].join('|');
    // The validator reads a dot or a star in a field's name as a path.
    return rules === 'permit_empty' || /[.*]/.test(column.name) ? [] : [[column.name, rules] as const];
  });
  return new PhpEntries(entries);
}

/** DECIMAL and unsigned BIGINT stay text, because PHP's numbers would lose digits. */
function castOf(column: Column): { cast?: string; phpType: string } {
  const { type } = column;
  if (isBooleanType(type)) return { cast: 'int-bool', phpType: 'bool' };
  if (isJson(column)) return { cast: 'json-array', phpType: 'array' };
  if (isDate(column)) return { phpType: 'Time' };
  if (familyOf(type.name) === 'float') return { cast: 'float', phpType: 'float' };
  const fits = familyOf(type.name) === 'integer' && !(type.name === 'bigint' && type.unsigned && !column.autoIncrement);
  return fits ? { cast: 'integer', phpType: 'int' } : { phpType: 'string' };
}

function entityFile(subject: Subject, { namespace }: ModelContext): ModelFile {
  const { columns, options } = subject.table;
  const dates = columns.filter(isDate).map(({ name }) => name);
  const casts = columns.flatMap((column) => {
    const { cast } = castOf(column);
    return cast ? [[column.name, column.nullable || column.autoIncrement ? `?${cast}` : cast] as const] : [];
  });
  const properties = columns
    .filter(({ name }) => isPlainName(name))
    .map((column) => `@property ${castOf(column).phpType}${column.nullable ? '|null' : ''} $${column.name}`);
  const content = phpFile([
    [`namespace ${namespace}\\Entities;`],
    ['use CodeIgniter\\Entity\\Entity;', ...(dates.length > 0 ? ['use CodeIgniter\\I18n\\Time;'] : [])],
    [
      ...docBlock([options.comment, ...properties]),
      ...phpClass(`${rowClass(subject)} extends Entity`, [
        field('dates', new PhpEntries(dates.map((name) => [undefined, name]))),
        field('casts', new PhpEntries(casts)),
      ]),
    ],
  ]);
  return { path: `Entities/${rowClass(subject)}.php`, content };
}

export function writeCi4(subject: Subject, context: ModelContext): ModelFile[] {
  const { table } = subject;
  const key = soleKey(subject);
  // find(), update() and delete() by part of a key would reach other rows too.
  const caveat = key
    ? undefined
    : `${keyLimit(subject)}, and a CodeIgniter model knows one key column: save() always inserts, so use where() to change or delete rows.`;
  if (caveat) context.warn(caveat);
  const stamps = stampsOf(table);
  const { created, updated, deleted } = stamps;
  const stamped = Boolean(created ?? updated);
  const columns = writableColumns(table, stamps);
  const name = `${pascal(subject.one)}Model`;
  const entity = rowClass(subject);
  const members = [
    [
      ...field('table', subject.tableName),
      ...field('primaryKey', subject.key[0] ?? (table.columns.find(isRequired) ?? table.columns[0])?.name),
      ...field('useAutoIncrement', key?.autoIncrement ?? false),
      ...field('returnType', new PhpCode(`${entity}::class`)),
      ...field(
        'allowedFields',
        columns.map((column) => column.name),
      ),
    ],
    [
      ...field('useTimestamps', stamped || undefined),
      ...field('dateFormat', stamped || deleted ? stampFormat(created ?? updated ?? deleted) : undefined),
      ...field('createdField', stamped ? (created?.name ?? '') : undefined),
      ...field('updatedField', stamped ? (updated?.name ?? '') : undefined),
      ...field('useSoftDeletes', deleted && true),
      ...field('deletedField', deleted?.name),
    ],
    field('validationRules', validationRules(subject, columns)),
    // Otherwise save() would overwrite another row that shares the one key column.
    key ? [] : method('protected function shouldUpdate($row): bool', ['return false;'], PSR_STYLE),
  ];
  const content = phpFile([
    [`namespace ${context.namespace}\\Models;`],
    [`use ${context.namespace}\\Entities\\${entity};`, 'use CodeIgniter\\Model;'],
    [...docBlock([table.options.comment, caveat]), ...phpClass(`${name} extends Model`, members)],
  ]);
  return [{ path: `Models/${name}.php`, content }, entityFile(subject, context)];
}
