import { Checkbox, Input, MultiSelect, SegmentedControl, Select, TextInput } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { type DatabaseChoice, DatabasePicker } from '@renderer/workspace/databases';
import { type Tab, updateTab, useTabState } from '@renderer/workspace/tabs';
import { listObjects } from '@shared/contract/explorer';
import { Contents, type Place } from '@shared/contract/transfer';
import type { ReactNode } from 'react';
import { z } from 'zod';

export const Choice = z.object({ connectionId: z.string().optional(), database: z.string().optional() });
export const SelectionForm = z.object({ tables: z.array(z.string()), contents: Contents });
type SelectionForm = z.infer<typeof SelectionForm>;

export function placeOf({ connectionId, database }: DatabaseChoice): Place | undefined {
  return connectionId && database ? { connectionId, database } : undefined;
}

export function textParam(tab: Tab, name: string): string | undefined {
  return z.string().safeParse(tab.params[name]).data;
}

interface TabDatabaseProps {
  tab: Tab;
  name?: string;
  /** While a new database is named instead. */
  connectionOnly?: boolean;
  onMove(): void;
}

/** A tab's first picker, which shows and changes the tab's own database. */
export function TabDatabase({ tab, onMove, ...picker }: TabDatabaseProps): ReactNode {
  function move({ connectionId, database }: DatabaseChoice): void {
    updateTab(tab.id, { connectionId, database });
    onMove();
  }
  return <DatabasePicker labelled value={tab} onChange={move} {...picker} />;
}

export function NewDatabase({
  value,
  onChange,
}: {
  value: string;
  onChange(changes: { newDatabase: string }): void;
}): ReactNode {
  return (
    <TextInput
      label="Or a new database"
      placeholder="Its name"
      spellCheck={false}
      value={value}
      onChange={({ target }) => onChange({ newDatabase: target.value })}
    />
  );
}

/** A tab's settings, which survive a restart. `onChange` is for clearing the outcome of the last run. */
export function useForm<Form extends object>(
  tab: Tab,
  schema: z.ZodType<Form>,
  initial: NoInfer<Form>,
  onChange: () => void,
): [Form, (changes: Partial<Form>) => void] {
  const [form, setForm] = useTabState(tab, 'form', schema, initial);
  function change(changes: Partial<Form>): void {
    onChange();
    setForm((before) => ({ ...before, ...changes }));
  }
  return [form, change];
}

export function initialSelection(tab: Tab): SelectionForm {
  const table = textParam(tab, 'table');
  return { tables: table ? [table] : [], contents: 'all' };
}

export function selectionOf({ tables, contents }: SelectionForm): { tables?: string[]; contents: Contents } {
  return { tables: tables.length > 0 ? tables : undefined, contents };
}

function useTableNames(choice: DatabaseChoice, withViews: boolean): { names: string[]; empty: string } {
  const objects = useRoute(listObjects, placeOf(choice) ?? null, { followsSchema: true });
  const tables = objects.data?.filter(({ kind }) => kind === 'table' || (withViews && kind === 'view')) ?? [];
  const empty = objects.isFetching ? 'Loading…' : (objects.error?.message ?? 'No such table');
  return { names: tables.map(({ name }) => name), empty };
}

interface TableSelectProps {
  label: string;
  place: DatabaseChoice;
  value: string;
  onChange(table: string): void;
  withViews?: boolean;
}

export function TableSelect({ label, place, value, onChange, withViews = false }: TableSelectProps): ReactNode {
  const { names, empty } = useTableNames(place, withViews);
  return (
    <Select
      label={label}
      placeholder="Choose a table"
      searchable
      limit={200}
      data={value && !names.includes(value) ? [value, ...names] : names}
      nothingFoundMessage={empty}
      value={value || null}
      onChange={(table) => onChange(table ?? '')}
      disabled={!placeOf(place)}
    />
  );
}

interface SelectionProps {
  tab: Tab;
  name?: string;
  value: SelectionForm;
  onChange(changes: Partial<SelectionForm>): void;
  /** Another database was chosen. */
  onMove?(): void;
}

/** The tab's database, and what to take from it. */
export function SelectionFields({ tab, name, value, onChange, onMove }: SelectionProps): ReactNode {
  const { names, empty } = useTableNames(tab, true);
  function moved(): void {
    onChange({ tables: [] });
    onMove?.();
  }
  return (
    <>
      <TabDatabase tab={tab} name={name} onMove={moved} />
      <MultiSelect
        label="Tables and views"
        placeholder={value.tables.length === 0 ? 'All, with routines and events' : undefined}
        searchable
        limit={200}
        data={names}
        nothingFoundMessage={empty}
        value={value.tables}
        onChange={(tables) => onChange({ tables })}
        disabled={!placeOf(tab)}
      />
      <Input.Wrapper label="Contents" labelElement="div">
        <SegmentedControl
          fullWidth
          aria-label="Contents"
          data={[
            { value: 'all', label: 'Everything' },
            { value: 'structure', label: 'Structure' },
            { value: 'data', label: 'Rows' },
          ]}
          value={value.contents}
          onChange={(contents) => onChange({ contents: Contents.parse(contents) })}
        />
      </Input.Wrapper>
    </>
  );
}

export function KeepDefiners({
  checked,
  onChange,
}: {
  checked: boolean;
  onChange(changes: { keepDefiners: boolean }): void;
}): ReactNode {
  return (
    <Checkbox
      label="Keep definers"
      description="Needs the same accounts on the target. Without them, whoever restores owns the views, triggers, routines and events."
      checked={checked}
      onChange={({ target }) => onChange({ keepDefiners: target.checked })}
    />
  );
}

export const SEPARATORS = [
  { value: ',', label: 'Comma' },
  { value: ';', label: 'Semicolon' },
  { value: '\t', label: 'Tab' },
  { value: '|', label: 'Bar' },
];
