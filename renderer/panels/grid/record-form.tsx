import { Autocomplete, Group, MultiSelect, Select, Stack, Text, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { attempt } from '@renderer/base/notify';
import { useRoute } from '@renderer/host';
import { IconButton } from '@renderer/ui/layout';
import { lookUpChoices } from '@shared/contract/query';
import type { EditValue } from '@shared/rows/edits';
import type { Sheet } from '@shared/rows/sheet';
import { IconArrowsDiagonal, IconCircleOff } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { cellText, fitsOnALine, stagedProblem } from './cell-look';
import classes from './grid.module.css';
import type { ShownLink } from './links';
import { takePastedLines } from './pasted-lines';
import { openValue } from './value-dialog';

interface RecordFormProps {
  sheet: Sheet;
  row: number;
  connectionId: string;
  links: readonly ShownLink[];
  onChange(values: [column: number, value: EditValue][]): void;
}

interface FieldLook {
  label: ReactNode;
  placeholder: string | undefined;
  error: string | undefined;
  flex: number;
}

function LinkField({
  sheet,
  row,
  link,
  column,
  text,
  look,
  connectionId,
  onChange,
}: RecordFormProps & { link: ShownLink; column: number; text: string; look: FieldLook }): ReactNode {
  const [search, setSearch] = useState<string>();
  const [settled] = useDebouncedValue(search, 200);
  const wanted = search === undefined ? null : { connectionId, ...link.to, search: settled ?? '' };
  const { data: choices = [], error } = useRoute(lookUpChoices, wanted, { keepPrevious: true });
  const labels = choices.map(({ values, label }) => [values.join(', '), label].filter(Boolean).join(' · '));
  function change(typed: string): void {
    const choice = choices[labels.indexOf(typed)];
    if (!choice) setSearch(typed);
    onChange(
      choice
        ? link.indexes.map((index, part) => [index, choice.values[part] ?? null])
        : [[column, sheet.typed(row, column, typed)]],
    );
  }
  return (
    <Autocomplete
      {...look}
      error={error?.message ?? (search ? undefined : look.error)}
      value={text}
      data={[...new Set(labels)]}
      filter={({ options }) => options}
      onDropdownOpen={() => setSearch((before) => before ?? '')}
      onDropdownClose={() => setSearch(undefined)}
      onChange={change}
    />
  );
}

function Field(props: RecordFormProps & { column: number }): ReactNode {
  const { sheet, row, column, links, onChange } = props;
  const result = sheet.columns[column] ?? { name: '', kind: 'text' };
  const { name } = result;
  const facts = sheet.factsOf(column);
  const value = sheet.value(row, column);
  const text = fitsOnALine(result, value) ? (sheet.text(row, column) ?? '') : '';
  const editable = sheet.canEdit(row, column);
  const problem = stagedProblem(sheet, row, column);
  const link = links.find(({ indexes }) => indexes.includes(column));
  const set = (next: EditValue): void => onChange([[column, next]]);
  const look: FieldLook = {
    label: (
      <>
        {name}{' '}
        <Text span size="xs" c="dimmed">
          {link ? `→ ${link.to.table}` : facts?.type.replace(/^(enum|set)\(.*/s, '$1')}
        </Text>
      </>
    ),
    placeholder: text === '' ? cellText(result, value) : undefined,
    error: problem && `Enter ${problem}.`,
    flex: 1,
  };

  function input(): ReactNode {
    if (!editable || !fitsOnALine(result, value)) {
      return (
        <TextInput
          {...look}
          readOnly
          variant="filled"
          value={typeof value === 'string' && value ? cellText(result, value) : ''}
        />
      );
    }
    const members = [...new Set(facts?.choices?.values)];
    if (facts?.choices?.multiple) {
      const ordered = (chosen: string[]): string => members.filter((member) => chosen.includes(member)).join(',');
      return (
        <MultiSelect
          {...look}
          data={members}
          value={text ? text.split(',') : []}
          onChange={(chosen) => set(ordered(chosen))}
        />
      );
    }
    if (facts?.choices)
      return <Select {...look} data={members} value={typeof value === 'string' ? value : null} onChange={set} />;
    if (link) return <LinkField {...props} link={link} text={text} look={look} />;
    return (
      <TextInput
        {...look}
        value={text}
        spellCheck={false}
        onChange={({ target }) => set(sheet.typed(row, column, target.value))}
        onPaste={({ currentTarget, nativeEvent }) => {
          const lines = takePastedLines(currentTarget, nativeEvent);
          if (lines !== undefined) set(sheet.typed(row, column, lines));
        }}
      />
    );
  }

  async function open(): Promise<void> {
    const next = await openValue(sheet, { row, column });
    if (next !== undefined) set(next);
  }

  return (
    <Group
      gap={2}
      wrap="nowrap"
      align="flex-end"
      className={classes.field}
      data-changed={sheet.staged(row, column) !== undefined || undefined}
    >
      {input()}
      <IconButton label={`Open ${name}`} icon={IconArrowsDiagonal} onClick={() => attempt(open)} />
      {sheet.target && (
        <IconButton
          label={`Set ${name} to NULL`}
          icon={IconCircleOff}
          disabled={!editable || !facts?.nullable || value === null}
          onClick={() => set(null)}
        />
      )}
    </Group>
  );
}

/** One row as a list of fields. What is entered is staged, just as in the grid. */
export function RecordForm(props: RecordFormProps): ReactNode {
  return (
    <Stack gap={4} className={classes.form} role="group" aria-label="Record">
      {props.sheet.columns.map((_, column) => (
        <Field key={column} {...props} column={column} />
      ))}
    </Stack>
  );
}
