import { withJsonType } from '@shared/schema/compare';
import { type Column, sameName, type Table } from '@shared/schema/model';
import type { ReactNode } from 'react';
import classes from '../rows.module.css';

export interface KeyMark {
  text: 'UQ' | 'IX' | 'FK';
  detail: string;
}

/** The keys that a column is in, apart from the primary key, which has its own switch. */
export function keyMarksOf({ indexes, foreignKeys }: Table, { name }: Column): KeyMark[] {
  const holding = indexes.filter(({ parts }) => parts.some(({ column = '' }) => sameName(column, name)));
  const unique = holding.filter(({ kind }) => kind === 'unique');
  const plain = holding.filter(({ kind }) => kind !== 'unique' && kind !== 'primary');
  const foreign = foreignKeys.filter(({ columns }) => columns.some((column) => sameName(column, name)));
  const mark = (text: KeyMark['text'], details: string[]): KeyMark[] =>
    details.length > 0 ? [{ text, detail: details.join(', ') }] : [];
  return [
    ...mark(
      'UQ',
      unique.map((index) => `Unique key ${index.name}`),
    ),
    ...mark(
      'IX',
      plain.map((index) => `Index ${index.name}`),
    ),
    ...mark(
      'FK',
      foreign.map((key) => `Foreign key to ${key.referencedTable} (${key.referencedColumns.join(', ')})`),
    ),
  ];
}

export function KeyMarks({ marks }: { marks: readonly KeyMark[] }): ReactNode {
  return (
    <span className={classes.marks}>
      {marks.map(({ text, detail }) => (
        <abbr key={text} title={detail} data-mark={text}>
          {text}
        </abbr>
      ))}
    </span>
  );
}

export interface Flag {
  text: string;
  detail?: string;
  /** Marks what the draft did to the column, as against what the column is. */
  tone?: 'edit';
}

/** The attributes that have no cell in the row. */
export function flagsOf(column: Column, original: Column | undefined, isMoved: boolean): Flag[] {
  const { autoIncrement, onUpdate, generated, invisible, check, collation, charset, srid } = withJsonType(column);
  const encoding = collation ?? charset;
  const flags: (Flag | '' | false | undefined)[] = [
    isMoved && { text: 'moved', tone: 'edit' },
    original && original.name !== column.name && { text: 'renamed', detail: `was ${original.name}`, tone: 'edit' },
    autoIncrement && { text: 'auto-increment' },
    onUpdate && { text: 'on update', detail: `on update ${onUpdate}` },
    generated && { text: generated.stored ? 'stored' : 'virtual' },
    invisible && { text: 'invisible' },
    check && { text: 'check', detail: `check ${check}` },
    encoding && { text: encoding },
    srid !== undefined && { text: `SRID ${srid}` },
  ];
  return flags.flatMap((flag) => flag || []);
}
