import { type Column, familyOf } from '../../schema/model';
import { isBooleanType } from '../../schema-edit/type-catalogue';
import { PhpEntries, type PhpValue, PSR_STYLE, phpString, upperFirst } from '../php';
import { type Association, associationsOf } from './associations';
import { docBlock, method, phpClass, phpFile, property } from './php-class';
import {
  isDate,
  isJson,
  keyLimit,
  type ModelContext,
  type ModelFile,
  rowClass,
  type Subject,
  soleKey,
  stampFormat,
  stampsOf,
  writableColumns,
} from './subject';

/** Methods and public properties of Eloquent's Model that a table or a column could be named after. */
const RESERVED = `all append boot booted booting created creating delete deleted deleting destroy exists fill fillable
  fresh guard increment decrement incrementing is load observe on only push query refresh replicate restore restored
  retrieved save saved saving timestamps touch touches trashed unguard update updated updating with`;

function castOf(column: Column): string | undefined {
  const { type } = column;
  if (isBooleanType(type)) return 'boolean';
  if (isJson(column)) return 'array';
  if (isDate(column)) return type.name === 'date' ? 'date' : 'datetime';
  if (familyOf(type.name) === 'float') return 'float';
  // DECIMAL is left as text: older versions cast it through a float. Unsigned BIGINT can pass PHP's limit.
  return familyOf(type.name) === 'integer' && !(type.name === 'bigint' && type.unsigned) ? 'integer' : undefined;
}

function relationMethod({ kind, name, related, link, onward }: Association, context: ModelContext): string[] {
  const names = onward
    ? [
        context.subject(link.child).tableName,
        ...link.columns,
        ...onward.columns,
        ...link.parentColumns,
        ...onward.parentColumns,
      ]
    : [...link.columns, ...link.parentColumns];
  const call = `$this->${kind}(${rowClass(related)}::class, ${names.map(phpString).join(', ')})`;
  return method(`public function ${name}(): ${upperFirst(kind)}`, [`return ${call};`], PSR_STYLE);
}

export function writeEloquent(subject: Subject, context: ModelContext): ModelFile[] {
  const { table } = subject;
  if (subject.isBarePivot) return [];
  const key = soleKey(subject);
  const caveat = key
    ? undefined
    : `${keyLimit(subject)}, so Eloquent can read and insert its rows but not save changes.`;
  if (caveat) context.warn(caveat);
  const stamps = stampsOf(table);
  const { created, updated, deleted } = stamps;
  const stamped = Boolean(created ?? updated);
  const member = (declaration: string, value: PhpValue | undefined): string[] =>
    property(declaration, value, PSR_STYLE);
  const renamed = (constant: string, column: Column | undefined): string[] =>
    column?.name === constant.toLowerCase() ? [] : member(`public const ${constant}`, column?.name ?? null);
  const columns = writableColumns(table, stamps);
  const casts = columns.flatMap((column) => {
    const cast = castOf(column);
    return cast ? [[column.name, cast] as const] : [];
  });
  const associations = associationsOf(subject, context, RESERVED, () => undefined);
  const members = [
    deleted ? [`${PSR_STYLE.indent}use SoftDeletes;`] : [],
    [
      ...(stamped ? [...renamed('CREATED_AT', created), ...renamed('UPDATED_AT', updated)] : []),
      ...(deleted ? renamed('DELETED_AT', deleted) : []),
    ],
    [
      ...member('protected $table', subject.tableName),
      ...member('protected $primaryKey', key?.name ?? null),
      ...member('protected $keyType', key && familyOf(key.type.name) !== 'integer' ? 'string' : undefined),
      ...member('public $incrementing', key?.autoIncrement ? undefined : false),
      ...member('public $timestamps', stamped ? undefined : false),
      ...member('protected $dateFormat', stampFormat(created ?? updated ?? deleted) === 'int' ? 'U' : undefined),
    ],
    member(
      'protected $fillable',
      columns.map(({ name }) => name),
    ),
    member(
      'protected $hidden',
      columns.map(({ name }) => name).filter((name) => /password|secret|token/i.test(name)),
    ),
    member('protected $casts', casts.length > 0 ? new PhpEntries(casts) : undefined),
    ...associations.map((association) => relationMethod(association, context)),
  ];
  const relations = [...new Set(associations.map(({ kind }) => `Relations\\${upperFirst(kind)}`))].sort();
  const imports = ['Model', ...relations, ...(deleted ? ['SoftDeletes'] : [])];
  const name = rowClass(subject);
  const content = phpFile([
    [`namespace ${context.namespace}\\Models;`],
    imports.map((each) => `use Illuminate\\Database\\Eloquent\\${each};`),
    [...docBlock([table.options.comment, caveat]), ...phpClass(`${name} extends Model`, members)],
  ]);
  return [{ path: `${name}.php`, content }];
}
