import { changedAspects, encodingOf, type Sides, withJsonType } from '../compare';
import { type Column, isOfFamily } from '../model';
import { printDefault, printType } from '../print';

/** A value that was, is, or both, as a person would say it. */
export function fromTo(what: string, before: string | undefined, after: string | undefined): string {
  if (!before) return `gains ${what} ${after}`;
  return after ? `${what} ${before} to ${after}` : `loses ${what} ${before}`;
}

export function quoted(text: string | undefined): string | undefined {
  return text ? `'${text}'` : undefined;
}

/** MariaDB prints a display width for every integer, which nobody chose. */
function typeOf({ type }: Column, keepWidth = false): string {
  const hidesWidth = !keepWidth && isOfFamily(type.name, 'integer') && !type.zerofill && type.length !== 1;
  return printType(hidesWidth ? { ...type, length: undefined } : type);
}

function defaultOf(column: Column): string | undefined {
  return column.default.kind === 'null' ? undefined : printDefault(column);
}

function expressionOf({ generated }: Column): string | undefined {
  return generated && `(${generated.expression}) ${generated.stored ? 'STORED' : 'VIRTUAL'}`;
}

function attributesOf({ srid, systemTime, verbatim = [] }: Column): string {
  return [srid !== undefined && `SRID ${srid}`, systemTime && `ROW ${systemTime.toUpperCase()}`, ...verbatim]
    .filter(Boolean)
    .join(' ');
}

/** `varchar(40) NOT NULL DEFAULT 'x'` */
export function describeColumn(given: Column): string {
  const column = withJsonType(given);
  const value = defaultOf(column);
  return [
    typeOf(column),
    column.generated && `AS ${expressionOf(column)}`,
    !column.nullable && 'NOT NULL',
    value && `DEFAULT ${value}`,
    column.autoIncrement && 'AUTO_INCREMENT',
  ]
    .filter(Boolean)
    .join(' ');
}

/** Each thing that differs, apart from name and position: `smallint to int`, `loses AUTO_INCREMENT`. */
export function describeColumnChange(before: Column, after: Column, sides: Sides): string[] {
  const [a, b] = [withJsonType(before), withJsonType(after)];
  const both = (what: string, read: (column: Column) => string | undefined): string => fromTo(what, read(a), read(b));
  const flag = (what: string, gained: boolean | undefined): string => `${gained ? 'gains' : 'loses'} ${what}`;
  return changedAspects(before, after, sides).flatMap((aspect) => {
    switch (aspect) {
      case 'type': {
        const onlyWidth = typeOf(a) === typeOf(b);
        return `${typeOf(a, onlyWidth)} to ${typeOf(b, onlyWidth)}`;
      }
      case 'collation': {
        const [from, to] = [encodingOf(a, sides.before), encodingOf(b, sides.after)];
        return fromTo('collation', from.collation ?? from.charset, to.collation ?? to.charset);
      }
      case 'nullability':
        return b.nullable ? 'NOT NULL to NULL' : 'NULL to NOT NULL';
      case 'default':
        // DEFAULT NULL comes and goes with the nullability.
        return (defaultOf(a) ?? defaultOf(b)) ? both('default', defaultOf) : [];
      case 'auto-increment':
        return flag('AUTO_INCREMENT', b.autoIncrement);
      case 'ON UPDATE':
        return both('ON UPDATE', ({ onUpdate }) => onUpdate);
      case 'expression':
        return both('expression', expressionOf);
      case 'visibility':
        return flag('INVISIBLE', b.invisible);
      case 'comment':
        return both('comment', ({ comment }) => quoted(comment));
      case 'check':
        return both('check', ({ check }) => check && `(${check})`);
      default:
        return both('attribute', attributesOf);
    }
  });
}
