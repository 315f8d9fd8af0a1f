import { Button, Checkbox, Group, Input, NativeSelect, Textarea } from '@mantine/core';
import { TextField } from '@renderer/ui/fields';
import { IconButton } from '@renderer/ui/layout';
import { type Column, type ColumnType, familyOf, hasCharset, type TableOptions } from '@shared/schema/model';
import { isNumeric, withOnUpdate } from '@shared/schema-edit/columns';
import { errorIn, type Finding } from '@shared/schema-edit/problem';
import { takesCurrentTimestamp } from '@shared/schema-edit/type-catalogue';
import { IconX } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { EncodingFields, Findings, typedCount } from '../fields';
import classes from '../rows.module.css';
import { ExpressionField } from './expression-field';

const FLAG_FIELDS = ['autoIncrement', 'invisible'];
export const DETAIL_FIELDS: readonly string[] = [...FLAG_FIELDS, 'values', 'generated', 'collation', 'check'];

export type EditColumn = (edit: (column: Column) => Column, field?: string) => void;

interface MembersProps {
  values: readonly string[];
  error?: string;
  onChange(values: readonly string[], field?: string): void;
}

function Members({ values, error, onChange }: MembersProps): ReactNode {
  const add = (): void => onChange([...values, '']);
  return (
    <Input.Wrapper className={classes.wide} label="Values" labelElement="div" error={error}>
      <Group gap={4} mb={error ? 4 : 0}>
        {values.map((value, at) => (
          <TextField
            key={at}
            w={118}
            aria-label={`Value ${at + 1}`}
            placeholder="empty text"
            autoFocus={value === '' && at === values.length - 1}
            value={value}
            onChange={(text) => onChange(values.with(at, text), `value${at}`)}
            onKeyDown={({ key }) => key === 'Enter' && value !== '' && add()}
            rightSection={
              <IconButton
                size="xs"
                label={`Remove value ${at + 1}`}
                icon={IconX}
                onClick={() => onChange(values.toSpliced(at, 1))}
              />
            }
          />
        ))}
        <Button variant="default" onClick={add}>
          Add value
        </Button>
      </Group>
    </Input.Wrapper>
  );
}

interface ColumnDetailsProps {
  column: Column;
  options: TableOptions;
  connectionId?: string;
  findings: readonly Finding[];
  onEdit: EditColumn;
  onToggleGenerated(): void;
}

export function ColumnDetails({
  column,
  options,
  connectionId,
  findings,
  onEdit,
  onToggleGenerated,
}: ColumnDetailsProps): ReactNode {
  const { type, generated } = column;
  const set = (patch: Partial<Column>, field?: string): void => onEdit((each) => ({ ...each, ...patch }), field);
  const setType = (patch: Partial<ColumnType>, field?: string): void => set({ type: { ...type, ...patch } }, field);
  const flag = (label: string, checked: unknown, onChange: (on: true | undefined) => void): ReactNode => (
    <Checkbox
      label={label}
      checked={Boolean(checked)}
      onChange={({ target }) => onChange(target.checked || undefined)}
    />
  );
  const notes = [
    column.blindSpot,
    column.verbatim && `Kept as written: ${column.verbatim.join(' ')}`,
    column.systemTime && `The ${column.systemTime} of the system period.`,
  ].flatMap((message) => (message ? { field: 'note', level: 'warning' as const, message } : []));
  return (
    <div className={classes.details}>
      <Group className={classes.wide} gap="md">
        {isNumeric(type.name) && (
          <>
            {flag('Unsigned', type.unsigned, (unsigned) => setType({ unsigned, zerofill: unsigned && type.zerofill }))}
            {flag('Zerofill', type.zerofill, (zerofill) => setType({ zerofill, unsigned: zerofill ?? type.unsigned }))}
            {!generated &&
              flag('Auto-increment', column.autoIncrement, (autoIncrement) =>
                set({ autoIncrement, ...(autoIncrement && { nullable: false, default: { kind: 'none' } }) }),
              )}
          </>
        )}
        {takesCurrentTimestamp(type.name) &&
          !generated &&
          flag('ON UPDATE CURRENT_TIMESTAMP', column.onUpdate, (on) =>
            onEdit((each) => withOnUpdate(each, on ?? false)),
          )}
        {flag('Generated', generated, onToggleGenerated)}
        {flag('Invisible', column.invisible, (invisible) => set({ invisible }))}
      </Group>
      <Findings findings={[...findings.filter(({ field }) => FLAG_FIELDS.includes(field)), ...notes]} />
      {familyOf(type.name) === 'enum' && (
        <Members
          values={type.values ?? []}
          error={errorIn(findings, 'values')}
          onChange={(values, field) => setType({ values }, field)}
        />
      )}
      {generated && (
        <>
          <ExpressionField
            label="Generated as"
            placeholder="For example: price * quantity"
            value={generated.expression}
            error={errorIn(findings, 'generated')}
            onChange={(expression) => set({ generated: { ...generated, expression } }, 'generated')}
          />
          <NativeSelect
            label="Storage"
            data={['Virtual', 'Stored']}
            value={generated.stored ? 'Stored' : 'Virtual'}
            onChange={({ target }) => set({ generated: { ...generated, stored: target.value === 'Stored' } })}
          />
        </>
      )}
      {hasCharset(type.name) && (
        <EncodingFields
          value={column}
          inherited={options}
          connectionId={connectionId}
          error={errorIn(findings, 'collation')}
          onChange={set}
        />
      )}
      {familyOf(type.name) === 'spatial' && (
        <TextField
          label="SRID"
          value={column.srid?.toString()}
          onChange={(text) => set({ srid: typedCount(text) }, 'srid')}
        />
      )}
      <Textarea
        label="Whole comment"
        autosize
        maxRows={6}
        value={column.comment ?? ''}
        onChange={({ target }) => set({ comment: target.value || undefined }, 'comment')}
      />
      <ExpressionField
        label="Column check"
        value={column.check}
        error={errorIn(findings, 'check')}
        onChange={(check) => set({ check: check || undefined }, 'check')}
      />
    </div>
  );
}
