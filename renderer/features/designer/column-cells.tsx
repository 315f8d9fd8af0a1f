import { groupBy } from '@shared/relations/relationships';
import type { Column, Vendor } from '@shared/schema/model';
import { withDefaultKind, withLength, withLiteralDefault, withTypeName } from '@shared/schema-edit/columns';
import { COLUMN_TYPES, typeSpec } from '@shared/schema-edit/type-catalogue';
import { has } from '@shared/sql/capabilities';
import type { ReactNode } from 'react';
import classes from './columns.module.css';
import { typedCount } from './fields';

export type EditColumn = (edit: (column: Column) => Column, field?: string) => void;

interface CellProps {
  column: Column;
  invalid: boolean;
  onEdit: EditColumn;
}

const TYPE_GROUPS = [...groupBy(COLUMN_TYPES, ({ group }) => group)];
const BOOLEAN = 'boolean';

export function TypeCell({
  column,
  original,
  vendor,
  invalid,
  onEdit,
}: CellProps & { original?: Column; vendor?: Vendor }): ReactNode {
  const { name } = column.type;
  function choose(chosen: string): void {
    onEdit(
      (each) =>
        chosen === BOOLEAN
          ? { ...withTypeName(each, 'tinyint'), type: { name: 'tinyint', length: 1 } }
          : withTypeName(each, chosen, original),
      'type',
    );
  }
  return (
    <select
      className={classes.input}
      aria-label="Type"
      aria-invalid={invalid}
      value={name}
      onChange={({ target }) => choose(target.value)}
    >
      {!typeSpec(name) && <option>{name}</option>}
      {TYPE_GROUPS.map(([group, specs]) => (
        <optgroup key={group} label={group}>
          {specs
            .filter((spec) => !spec.needs || has(vendor, spec.needs) || spec.name === name)
            .map((spec) => (
              <option key={spec.name}>{spec.name}</option>
            ))}
        </optgroup>
      ))}
      <optgroup label="Shorthand">
        <option value={BOOLEAN}>boolean: tinyint(1)</option>
      </optgroup>
    </select>
  );
}

export function SizeCell({ column: { type }, invalid, onEdit }: CellProps): ReactNode {
  const size = typeSpec(type.name)?.size;
  const field = (
    label: string,
    value: number | undefined,
    edit: (column: Column, count?: number) => Column,
  ): ReactNode => (
    <input
      className={classes.input}
      aria-label={label}
      title={label}
      aria-invalid={invalid}
      inputMode="numeric"
      value={value ?? ''}
      onChange={({ target }) => onEdit((each) => edit(each, typedCount(target.value)), label)}
    />
  );
  return (
    <div className={classes.pair}>
      {(size || type.length !== undefined) && field(size?.label ?? 'Length', type.length, withLength)}
      {size?.maxScale && field('Scale', type.scale, (each, scale) => ({ ...each, type: { ...each.type, scale } }))}
    </div>
  );
}

export function DefaultCell({ column, invalid, onEdit }: CellProps): ReactNode {
  const current = column.default;
  if (column.generated) return <span className={classes.note}>generated</span>;
  const text = current.kind === 'literal' ? current.value : current.kind === 'expression' ? current.sql : undefined;
  const withText = (each: Column, value: string): Column =>
    current.kind === 'literal'
      ? withLiteralDefault(each, value)
      : { ...each, default: { kind: 'expression', sql: value } };
  return (
    <div className={`${classes.pair} ${classes.default}`}>
      <select
        className={classes.input}
        aria-label="Kind of default"
        aria-invalid={invalid && text === undefined}
        data-quiet={current.kind === 'none' || text !== undefined || undefined}
        value={current.kind}
        onChange={({ target }) => onEdit((each) => withDefaultKind(each, target.value as Column['default']['kind']))}
      >
        <option value="none">None</option>
        <option value="null">NULL</option>
        <option value="literal">Value</option>
        <option value="expression">SQL</option>
      </select>
      {text !== undefined && (
        <input
          className={classes.input}
          aria-label="Default"
          aria-invalid={invalid}
          placeholder={current.kind === 'literal' ? 'empty text' : 'expression'}
          title={text}
          spellCheck={false}
          value={text}
          onChange={({ target }) => onEdit((each) => withText(each, target.value), 'default')}
        />
      )}
    </div>
  );
}
