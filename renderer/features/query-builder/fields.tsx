import { Autocomplete, Button, NativeSelect, Textarea } from '@mantine/core';
import { TextField } from '@renderer/ui/fields';
import { IconButton } from '@renderer/ui/layout';
import { EMPTY_QUERY, type Operand, type Path, type Query } from '@shared/query-builder/model';
import { printQuery } from '@shared/query-builder/print';
import { SQL_NUMBER } from '@shared/sql/parameters';
import { IconArrowDown, IconArrowUp, IconPlus, IconX } from '@tabler/icons-react';
import type { MouseEvent, ReactNode } from 'react';
import classes from './builder.module.css';
import type { Level } from './level';

const MOST_CHOICES = 60;

interface SqlFieldProps {
  label: string;
  value: string;
  choices: readonly string[];
  onChange(sql: string): void;
}

export function SqlArea({ label, value, onChange }: Omit<SqlFieldProps, 'choices'>): ReactNode {
  return (
    <Textarea
      className={classes.wide}
      classNames={{ input: classes.code }}
      aria-label={label}
      autosize
      maxRows={6}
      spellCheck={false}
      value={value}
      onChange={({ target }) => onChange(target.value)}
    />
  );
}

/** A column from the list, or any SQL. */
export function SqlField({ label, value, choices, onChange }: SqlFieldProps): ReactNode {
  // A one-line field drops line ends, and a comment would then swallow the line after it.
  if (value.includes('\n')) return <SqlArea {...{ label, value, onChange }} />;
  const wanted = choices.includes(value) ? '' : value.toLowerCase();
  return (
    <Autocomplete
      className={classes.wide}
      classNames={{ input: classes.code }}
      size="xs"
      aria-label={label}
      placeholder="Column or SQL"
      spellCheck={false}
      comboboxProps={{ keepMounted: false }}
      openOnFocus={value === ''}
      data={[...new Set(choices.filter((choice) => choice.toLowerCase().includes(wanted)))].slice(0, MOST_CHOICES)}
      filter={({ options }) => options}
      value={value}
      onChange={onChange}
    />
  );
}

export function SubqueryButton({ level, query, path }: { level: Level; query: Query; path: Path }): ReactNode {
  const sql = printQuery(query, level.scope.catalog.mode).replace(/\s+/g, ' ');
  return (
    <Button className={classes.wide} variant="light" justify="start" title={sql} onClick={() => level.open(path)}>
      Open the subquery{sql && `: ${sql.slice(0, 50)}${sql.length > 50 ? '…' : ''}`}
    </Button>
  );
}

const KINDS: { value: Operand['kind']; label: string }[] = [
  { value: 'text', label: 'Text' },
  { value: 'number', label: 'Number' },
  { value: 'sql', label: 'Column or SQL' },
  { value: 'query', label: 'Subquery' },
];

interface OperandFieldProps {
  level: Level;
  label: string;
  operand: Operand;
  path: Path;
  onChange(operand: Operand): void;
}

export function OperandField({ level, label, operand, path, onChange }: OperandFieldProps): ReactNode {
  function changeKind(kind: Operand['kind']): void {
    if (kind === 'query') onChange({ kind, query: EMPTY_QUERY });
    else if (operand.kind !== 'query') onChange({ kind, text: operand.text });
    else {
      const sql = printQuery(operand.query, level.scope.catalog.mode);
      onChange({ kind, text: kind === 'sql' && sql && !/--|#/.test(sql) ? `(${sql.replace(/\n */g, ' ')})` : '' });
    }
  }
  return (
    <>
      <NativeSelect
        aria-label={`Kind of ${label.toLowerCase()}`}
        data={KINDS}
        value={operand.kind}
        onChange={({ target }) => changeKind(target.value as Operand['kind'])}
      />
      {operand.kind === 'query' ? (
        <SubqueryButton level={level} query={operand.query} path={[...path, 'query']} />
      ) : operand.kind === 'sql' ? (
        <SqlField
          label={label}
          value={operand.text}
          choices={path[0] === 'assignments' ? ['NULL', 'DEFAULT', 'NOW()', ...level.choices] : level.choices}
          onChange={(text) => onChange({ ...operand, text })}
        />
      ) : (
        <TextField
          className={classes.wide}
          aria-label={label}
          placeholder={operand.kind === 'text' ? 'Text, without quotes' : 'Number'}
          error={operand.kind === 'number' && operand.text !== '' && !SQL_NUMBER.test(operand.text.trim())}
          value={operand.text}
          onChange={(text) => onChange({ ...operand, text })}
        />
      )}
    </>
  );
}

/** After it is pressed, the keyboard is in the first field of the list's last row. */
export function AddButton({ label, onAdd }: { label: string; onAdd(): void }): ReactNode {
  function add({ currentTarget }: MouseEvent): void {
    const list = currentTarget.closest('[data-list]');
    onAdd();
    requestAnimationFrame(() =>
      list?.querySelector<HTMLElement>(':scope > fieldset:last-of-type :is(input, textarea)')?.focus(),
    );
  }
  return (
    <Button variant="subtle" leftSection={<IconPlus size={14} />} onClick={add}>
      {label}
    </Button>
  );
}

export function RemoveButton({ label, onRemove }: { label: string; onRemove(): void }): ReactNode {
  function remove({ currentTarget }: MouseEvent): void {
    // The button goes with its row, and would take the keyboard's place along.
    currentTarget.closest('[data-list]')?.querySelector<HTMLElement>(':scope > div button')?.focus();
    onRemove();
  }
  return <IconButton label={label} icon={IconX} onClick={remove} />;
}

interface RowsProps<Item> {
  /** What one row is called. */
  noun: string;
  items: readonly Item[];
  blank: Item;
  onChange(items: Item[]): void;
  children(item: Item, change: (item: Item) => void, at: number): ReactNode;
  /** Beside the button that adds a row. */
  extra?: ReactNode;
}

/** Rows to add, move and remove. */
export function Rows<Item>({ noun, items, blank, onChange, children, extra }: RowsProps<Item>): ReactNode {
  const move = (item: Item, at: number, by: number): void =>
    onChange(items.toSpliced(at, 1).toSpliced(at + by, 0, item));
  return (
    <div className={classes.list} data-list>
      {items.map((item, at) => (
        <fieldset key={at} className={classes.row} aria-label={`${noun} ${at + 1}`}>
          {children(item, (changed) => onChange(items.with(at, changed)), at)}
          <IconButton label="Move up" icon={IconArrowUp} disabled={at === 0} onClick={() => move(item, at, -1)} />
          <IconButton
            label="Move down"
            icon={IconArrowDown}
            disabled={at === items.length - 1}
            onClick={() => move(item, at, 1)}
          />
          <RemoveButton label="Remove" onRemove={() => onChange(items.toSpliced(at, 1))} />
        </fieldset>
      ))}
      <div className={classes.row}>
        <AddButton label={`Add ${noun.toLowerCase()}`} onAdd={() => onChange([...items, blank])} />
        {extra}
      </div>
    </div>
  );
}
