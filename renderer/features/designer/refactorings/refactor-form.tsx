import { Button, Select, Stack, Text } from '@mantine/core';
import { ChangePreview, tryTo } from '@renderer/panels/changes';
import { type CloseDialog, DialogForm } from '@renderer/ui/dialogs';
import { toErrorInfo } from '@shared/base/error';
import type { DatabaseRef } from '@shared/contract/catalog';
import { type Column, findNamed, type Schema, type Table } from '@shared/schema/model';
import { type Draft, draftOutcome, draftTables } from '@shared/schema-edit/draft';
import { draftNotes } from '@shared/schema-edit/draft-notes';
import { type ReactNode, useMemo, useState } from 'react';
import classes from '../designer.module.css';
import { Reach } from './reach';

export interface RefactorContext {
  base: Schema;
  draft: Draft;
  target?: DatabaseRef;
  /** What was pointed at, by its name in the draft. */
  table?: string;
  column?: string;
  /** The place of a data step that is to be edited. */
  step?: number;
}

export interface Refactored {
  draft: Draft;
  /** Go straight on to the migration. */
  finish: boolean;
}

export interface FormProps extends RefactorContext {
  close: CloseDialog<Refactored>;
}

interface RefactorFormProps extends FormProps {
  /** The draft with the refactoring in it; nothing until the fields say enough. What it throws is shown. */
  attempt(): Draft | undefined;
  children: ReactNode;
}

/** A refactoring's fields, with what it would come to beneath them. */
export function RefactorForm({ base, target, attempt, close, children }: RefactorFormProps): ReactNode {
  const { value, error } = tryTo(() => {
    const draft = attempt();
    if (!draft) return undefined;
    const outcome = draftOutcome(base, draft);
    return { draft, ...outcome, notes: draftNotes(base, draft, outcome.plan) };
  });
  const end = (finish: boolean): void => value && close({ draft: value.draft, finish });
  const keep = (
    <Button variant="default" disabled={!value} onClick={() => end(false)}>
      Add to the draft
    </Button>
  );
  const fault = error ? toErrorInfo(error) : undefined;
  return (
    <DialogForm
      submitLabel="Rehearse and save…"
      disabled={!value}
      onSubmit={() => end(true)}
      onCancel={close}
      extra={keep}
    >
      <Stack gap="xs">{children}</Stack>
      <div className={classes.outcome}>
        {value ? (
          <>
            <ChangePreview plan={value.plan} />
            <Reach {...value} target={target} />
          </>
        ) : (
          <Text p="sm" role="status" c={fault ? 'var(--mantine-color-error)' : 'dimmed'}>
            {fault ? `${fault.message} ${fault.hint ?? ''}` : 'The SQL, and all that the change reaches, appear here.'}
          </Text>
        )}
      </div>
    </DialogForm>
  );
}

interface SubjectOptions {
  /** Which columns can be chosen. Without it, none is asked for. */
  accepts?(column: Column, table: Table): boolean;
  /** What choosing no column, or no table, stands for. */
  noColumn?: string;
  noTable?: string;
}

export interface Subject {
  table?: Table;
  column?: Column;
  /** Changes with the choice. */
  key: string;
  fields: ReactNode;
}

/** The table and the column that a refactoring is about, with the fields that choose them. */
export function useSubject(
  { base, draft, ...given }: RefactorContext,
  { accepts, noColumn, noTable }: SubjectOptions,
): Subject {
  const { tables } = useMemo(() => draftTables(base, draft).after, [base, draft]);
  const [chosen, choose] = useState({ table: given.table, column: given.column });
  const table = tables.find(({ name }) => name === chosen.table) ?? (noTable ? undefined : tables[0]);
  const columns = table?.columns.filter((each) => accepts?.(each, table)) ?? [];
  const column = findNamed(columns, chosen.column ?? '') ?? (noColumn ? undefined : columns[0]);
  const fields = (
    <>
      <Select
        label="Table"
        searchable
        limit={200}
        data={[
          ...(noTable ? [{ value: '', label: noTable }] : []),
          ...tables.map(({ name }) => ({ value: name, label: name })),
        ]}
        value={table?.name ?? ''}
        onChange={(name) => name !== null && choose({ table: name, column: undefined })}
      />
      {accepts && (
        <Select
          label="Column"
          searchable
          placeholder="None that this applies to"
          data={[
            ...(noColumn ? [{ value: '', label: noColumn }] : []),
            ...columns.map(({ name }) => ({ value: name, label: name })),
          ]}
          value={column?.name ?? (noColumn ? '' : null)}
          onChange={(name) => name !== null && choose({ table: table?.name, column: name })}
        />
      )}
    </>
  );
  return { table, column, key: JSON.stringify([table?.name, column?.name]), fields };
}

/** A field's value, which starts afresh when the subject changes. */
export function useFieldOf<Value>({ key }: Subject, initial: Value): [Value, (value: Value) => void] {
  const [held, hold] = useState<{ key: string; value: Value }>();
  return [held?.key === key ? held.value : initial, (value) => hold({ key, value })];
}
