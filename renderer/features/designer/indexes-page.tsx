import { Button, Checkbox, Group, NativeSelect } from '@mantine/core';
import { Choice, TextField } from '@renderer/ui/fields';
import { EmptyState, IconButton } from '@renderer/ui/layout';
import type { Index, IndexPart } from '@shared/schema/model';
import { withTable } from '@shared/schema-edit/draft';
import { editIndex } from '@shared/schema-edit/keys';
import { errorIn, type Finding } from '@shared/schema-edit/problem';
import { has } from '@shared/sql/capabilities';
import { IconArrowUp, IconKey, IconX } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import classes from './designer.module.css';
import { ActionButtons, Card, columnNames, Findings, type PageProps, typedCount } from './fields';

const KINDS: Record<Index['kind'], string> = {
  primary: 'Primary key',
  unique: 'Unique',
  plain: 'Index',
  fulltext: 'FULLTEXT',
  spatial: 'SPATIAL',
  vector: 'VECTOR',
};

interface IndexFieldsProps {
  index: Index;
  columns: readonly string[];
  /** Only MySQL indexes expressions. */
  expressions: boolean;
  findings: readonly Finding[];
  onChange(patch: Partial<Index>, field?: string): void;
}

function Parts({ index: { parts, kind }, columns, onChange }: IndexFieldsProps): ReactNode {
  const ordered = kind !== 'fulltext' && kind !== 'spatial';
  return parts.map((part, at) => {
    const set = (patch: IndexPart, field?: string): void =>
      onChange({ parts: parts.with(at, { ...part, ...patch }) }, field && `${at}.${field}`);
    const n = at + 1;
    return (
      <Group key={at} gap="xs" wrap="nowrap">
        {part.expression === undefined ? (
          <Choice
            flex={1}
            aria-label={`Column ${n}`}
            data-first-field={at === 0 || undefined}
            none="Choose a column"
            options={columns}
            value={part.column}
            onChange={(column) => set({ column })}
          />
        ) : (
          <TextField
            code
            flex={1}
            aria-label={`Expression ${n}`}
            value={part.expression}
            onChange={(expression) => set({ expression }, 'sql')}
          />
        )}
        {ordered && (
          <>
            <TextField
              w={70}
              aria-label={`Prefix length ${n}`}
              placeholder="Prefix"
              disabled={part.expression !== undefined}
              value={part.length?.toString()}
              onChange={(text) => set({ length: typedCount(text) }, 'length')}
            />
            <Checkbox
              label="Descending"
              checked={part.descending ?? false}
              onChange={({ target }) => set({ descending: target.checked || undefined })}
            />
          </>
        )}
        <IconButton
          label={`Move column ${n} up`}
          icon={IconArrowUp}
          disabled={at === 0}
          onClick={() => onChange({ parts: parts.toSpliced(at, 1).toSpliced(at - 1, 0, part) })}
        />
        <IconButton
          label={`Remove column ${n}`}
          icon={IconX}
          disabled={parts.length === 1}
          onClick={() => onChange({ parts: parts.toSpliced(at, 1) })}
        />
      </Group>
    );
  });
}

function IndexFields(props: IndexFieldsProps): ReactNode {
  const { index, expressions, findings, onChange } = props;
  const [open, setOpen] = useState(Boolean(index.comment ?? index.invisible ?? index.parser));
  const link = (label: string, onClick: () => void): ReactNode => (
    <Button variant="subtle" size="compact-xs" onClick={onClick}>
      {label}
    </Button>
  );
  return (
    <>
      <Group gap="xs" align="flex-start" wrap="nowrap">
        <NativeSelect
          w={130}
          label="Kind"
          data={Object.entries(KINDS).flatMap(([value, label]) =>
            value !== 'vector' || index.kind === value ? { value, label } : [],
          )}
          value={index.kind}
          error={errorIn(findings, 'kind')}
          onChange={({ target }) => onChange({ kind: target.value as Index['kind'] })}
        />
        <TextField
          flex={1}
          label="Name"
          disabled={index.kind === 'primary'}
          value={index.name}
          error={errorIn(findings, 'name')}
          onChange={(name) => onChange({ name }, 'name')}
        />
      </Group>
      <Parts {...props} />
      <Findings findings={findings.filter(({ field }) => field === 'parts')} />
      <Group gap={4}>
        {link('Add a column', () => onChange({ parts: [...index.parts, { column: '' }] }))}
        {expressions &&
          link('Add an expression', () =>
            onChange({ parts: [...index.parts.filter(({ column }) => column !== ''), { expression: '' }] }),
          )}
        {!open && link('More options', () => setOpen(true))}
      </Group>
      {open && (
        <Group gap="xs" align="flex-start" wrap="nowrap">
          {index.kind === 'fulltext' ? (
            <TextField
              w={130}
              label="Parser"
              value={index.parser}
              error={errorIn(findings, 'parser')}
              onChange={(parser) => onChange({ parser: parser || undefined }, 'parser')}
            />
          ) : (
            <Choice
              w={130}
              label="Using"
              none="Default"
              options={['BTREE', 'HASH']}
              value={index.using}
              onChange={(using) => onChange({ using: using || undefined })}
            />
          )}
          <TextField
            flex={1}
            label="Comment"
            value={index.comment}
            error={errorIn(findings, 'comment')}
            onChange={(comment) => onChange({ comment: comment || undefined }, 'comment')}
          />
          {index.kind !== 'primary' && (
            <Checkbox
              mt={27}
              label="Invisible"
              checked={index.invisible ?? false}
              onChange={({ target }) => onChange({ invisible: target.checked || undefined })}
            />
          )}
        </Group>
      )}
    </>
  );
}

export function IndexesPage({ entry: { table }, schema, problems, actions, edit }: PageProps): ReactNode {
  if (table.indexes.length === 0) {
    return (
      <EmptyState icon={IconKey} title="No indexes" actions={<ActionButtons actions={actions} />}>
        Start with a primary key, then index the columns that queries filter or sort by.
      </EmptyState>
    );
  }
  return (
    <>
      <div className={classes.cards}>
        {table.indexes.map((index, at) => (
          <Card
            key={at}
            label={`index ${index.name}`}
            onRemove={() => edit((each) => withTable(each, { indexes: table.indexes.toSpliced(at, 1) }))}
          >
            <IndexFields
              index={index}
              columns={columnNames(table)}
              expressions={
                has(schema.vendor, 'expressionIndexes') && (index.kind === 'plain' || index.kind === 'unique')
              }
              findings={problems.filter((problem) => problem.at === at)}
              onChange={(patch, field) => edit((each) => editIndex(each, at, patch), field && `index${at}.${field}`)}
            />
          </Card>
        ))}
      </div>
      <ActionButtons actions={actions} />
    </>
  );
}
