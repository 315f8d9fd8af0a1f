import type { Column, Vendor } from '@shared/schema/model';
import { defaultText, suggestDefaults, withDefaultText } from '@shared/schema-edit/default-text';
import { lostAttributes, suggestTypes, typeText, withTypeText } from '@shared/schema-edit/type-text';
import type { ReactNode } from 'react';
import { CommitBox } from '../commit-box';
import classes from '../rows.module.css';
import type { EditColumn } from './column-details';

interface CellProps {
  column: Column;
  invalid: boolean;
}

interface TypeCellProps extends CellProps {
  original?: Column;
  typedType?: string;
  vendor?: Vendor;
  onCommit(text: string): void;
}

export function TypeCell({ column, original, typedType, vendor, invalid, onCommit }: TypeCellProps): ReactNode {
  function explain(text: string): string | undefined {
    const typed = withTypeText(column, text, original);
    if (!typed) return undefined;
    const lost = lostAttributes(column, typed);
    if (lost.length > 0) return `Becomes ${typeText(typed)}, and loses ${lost.join(', ')}`;
    return typeText(typed) === text.trim() ? undefined : `Becomes ${typeText(typed)}`;
  }
  return (
    <CommitBox
      label="Type"
      value={typedType ?? typeText(column)}
      invalid={invalid}
      suggest={(text) => suggestTypes(text, vendor)}
      explain={explain}
      onCommit={onCommit}
    />
  );
}

export function DefaultCell({ column, invalid, onEdit }: CellProps & { onEdit: EditColumn }): ReactNode {
  if (column.generated) {
    const { expression } = column.generated;
    return (
      <span className={classes.note} title={expression}>
        = {expression.replaceAll('`', '')}
      </span>
    );
  }
  function explain(text: string): string | undefined {
    const typed = withDefaultText(column, text);
    if (typed.nullable !== column.nullable) return 'The column will allow NULL';
    return defaultText(typed) === text.trim() ? undefined : `Becomes ${defaultText(typed)}`;
  }
  return (
    <CommitBox
      label="Default"
      value={defaultText(column)}
      invalid={invalid}
      quiet={column.default.kind === 'null'}
      suggest={(text) => suggestDefaults(column, text)}
      explain={explain}
      onCommit={(text) => onEdit((each) => withDefaultText(each, text))}
    />
  );
}
