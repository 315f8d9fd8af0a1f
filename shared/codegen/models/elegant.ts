import type { Relationship } from '../../relations/relationships';
import { CI3_STYLE, phpString } from '../php';
import { type Association, associationsOf } from './associations';
import { CI3_GUARD, docBlock, method, phpClass, phpFile, property } from './php-class';
import { keyLimit, type ModelContext, type ModelFile, rowClass, type Subject, soleKey } from './subject';

/** Methods of Elegant\Model, and of the query builder that it forwards to, that could be a relationship's name. */
const RESERVED = `aggregates all avg count create delete find first from get having insert join json like limit load
  max min offset paginate paging pluck query save select set sum update where`;

function relationMethod({ kind, name, related, link, onward }: Association, context: ModelContext): string[] {
  const keys = onward ? [context.subject(link.child).tableName, ...link.columns, ...onward.columns] : link.columns;
  const call = `$this->${kind}(${[rowClass(related), ...keys].map(phpString).join(', ')})`;
  return method(`public function ${name}()`, [`return ${call};`], CI3_STYLE);
}

export function writeElegant(subject: Subject, context: ModelContext): ModelFile[] {
  if (subject.isBarePivot) return [];
  const key = soleKey(subject);
  const caveat = key
    ? undefined
    : `${keyLimit(subject)}, and Elegant knows one key column: use where(), not find() or save().`;
  if (caveat) context.warn(caveat);
  const obstacle = ({ parent, parentColumns }: Relationship): string | undefined =>
    soleKey(context.subject(parent))?.name === parentColumns[0] ? undefined : 'Elegant links only to a primary key';
  const members = [
    [
      ...property('protected $table', subject.tableName, CI3_STYLE),
      ...property('protected $primary', key?.name, CI3_STYLE),
      ...property('protected $incrementing', key?.autoIncrement ? undefined : false, CI3_STYLE),
    ],
    ...associationsOf(subject, context, RESERVED, obstacle).map((association) => relationMethod(association, context)),
  ];
  const name = rowClass(subject);
  const definition = [
    ...docBlock([subject.table.options.comment, caveat]),
    ...phpClass(`${name} extends Elegant\\Model`, members),
  ];
  return [{ path: `${name}.php`, content: phpFile([[CI3_GUARD], definition]) }];
}
