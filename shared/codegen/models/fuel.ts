import { uniqueKeysOf } from '../../relations/relationships';
import { isBooleanType } from '../../schema-edit/type-catalogue';
import { CI3_STYLE, PhpEntries, type PhpValue, phpString, upperFirst } from '../php';
import { ci3ModelName } from './ci3';
import { CI3_GUARD, docBlock, method, phpClass, phpFile, property } from './php-class';
import {
  isRequired,
  keyLimit,
  type ModelContext,
  type ModelFile,
  type Subject,
  soleKey,
  stampFormat,
  stampsOf,
  writableColumns,
} from './subject';

function moduleName({ many }: Subject): string {
  return many.join('_');
}

export function writeFuel(subject: Subject, context: ModelContext): ModelFile[] {
  const { table, key, one, many } = subject;
  if (key.length === 0) {
    context.warn(`${keyLimit(subject)}, which a FUEL module needs, so it has no model.`);
    return [];
  }
  const member = (declaration: string, value: PhpValue | undefined): string[] =>
    property(declaration, value, CI3_STYLE);
  // The table's class and the record's class need different names, even for `news`.
  const record = one.join() === many.join() ? [...one, 'item'] : one;
  const stamps = stampsOf(table);
  const { created, updated } = stampFormat(stamps.created ?? stamps.updated) === 'int' ? {} : stamps;
  const columns = writableColumns(table, { created, updated });
  // FUEL makes every unique field a required one, which would be wrong for a nullable column.
  const unique = uniqueKeysOf(table)
    .filter((names) => names.join() !== key.join())
    .filter(
      (names) => columns.filter(({ name, nullable }) => names.includes(name) && !nullable).length === names.length,
    )
    .map((names) => (names.length === 1 ? names.join() : names));
  const foreignKeys = subject.parents.flatMap(({ columns: [column, ...more], parent, parentColumns }) => {
    const target = context.subject(parent);
    const linkable = more.length === 0 && soleKey(target)?.name === parentColumns[0];
    return linkable ? [[column, `${moduleName(target)}_model`] as const] : [];
  });
  const members = [
    [
      ...member(
        'public $required',
        columns.filter(isRequired).map(({ name }) => name),
      ),
      ...member('public $unique_fields', unique),
      ...member('public $foreign_keys', foreignKeys.length > 0 ? new PhpEntries(foreignKeys) : undefined),
      ...member(
        'public $boolean_fields',
        columns.filter(({ type }) => isBooleanType(type)).map(({ name }) => name),
      ),
      ...member('public $auto_date_add', created && [created.name]),
      ...member('public $auto_date_update', updated && [updated.name]),
    ],
    [
      ...member('protected $key_field', key.length === 1 ? key[0] : key),
      ...member('protected $has_auto_increment', soleKey(subject)?.autoIncrement ? undefined : false),
      ...member('protected $record_class', upperFirst(record.join('_'))),
    ],
    method('public function __construct()', [`parent::__construct(${phpString(subject.tableName)});`], CI3_STYLE),
  ];
  const name = ci3ModelName(many);
  const registration = [
    'Register the module in fuel/application/config/MY_fuel_modules.php:',
    `$config['modules'][${phpString(moduleName(subject))}] = array();`,
  ];
  const content = phpFile([
    [CI3_GUARD],
    ["require_once FUEL_PATH.'models/Base_module_model.php';"],
    [...docBlock([table.options.comment, ...registration]), ...phpClass(`${name} extends Base_module_model`, members)],
    phpClass(`${ci3ModelName(record)} extends Base_module_record`, []),
  ]);
  return [{ path: `${name}.php`, content }];
}
