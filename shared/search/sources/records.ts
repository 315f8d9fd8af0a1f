import { type DateOrder, momentText, readMoment } from '../../transfer/dates';
import { FieldProfile } from '../../transfer/field-profile';
import { readNumber } from '../../transfer/numbers';
import { cellText, type SourceCell, type SourceRow } from '../../transfer/source-row';
import { ambiguity, decideSpellings, type Spelling } from '../../transfer/spelling';
import { parseInstant } from '../dates';
import { type Cell, emptySchema, fieldName, type Role, type Slot, type Value, type ValueType } from '../schema';
import { fold } from '../text';
import { badFile, type Dataset, idType, jsonText } from './dataset';
import { likelyColumn, type MappedRole } from './mapping';

/** A text column with no more different values than this, each used several times, is offered as a list. */
const MAX_OPTIONS = 12;

/** The slots that a column fills when its name suggests a role. */
const ROLE_SLOTS: Record<MappedRole, Role[]> = {
  url_title: ['url_title'],
  status: ['status'],
  channel: ['channel', 'channel_title'],
  site: ['site'],
  author: ['username', 'screen_name'],
  group: ['group_title'],
  categories: ['category_name'],
  tags: ['tags'],
  entry_date: ['entry_date'],
  expiry_date: ['expiry_date'],
  sticky: ['sticky'],
};

interface Column {
  name: string;
  at: number;
  type: ValueType;
  profile: FieldProfile;
  spelling: Spelling;
}

function textOf(cell: SourceCell): Value {
  const text = cellText(cell);
  return text === 'NULL' ? null : text;
}

function withoutCurrency(text: string): string {
  return text.length > 40 ? text : text.replace(/^[$£€]\s*(?=[-\d])|(?<=\d)\s*[$£€]$/, '');
}

/** An "n/a" among numbers must not turn a range on them into one on text. */
function typeOf({ counts, filled, blanks, labels }: FieldProfile): ValueType {
  const values = filled - blanks;
  if (counts.number * 2 > values && labels === 0) return 'number';
  return values > 0 && counts.date === values ? 'date' : 'text';
}

/** Says so where a column's type was a close call. */
function typeNote({ name, type, profile: { counts, first, filled, blanks, labels, maxLength } }: Column): string[] {
  if (!first.text || labels > 0) return [];
  const example = `“${first.text.value}” on line ${first.text.line}`;
  if (type === 'number') return [`${name} is read as numbers. What is not one, such as ${example}, passes no range.`];
  const almost =
    counts.date * 2 > filled - blanks || (maxLength <= 20 && /^-?\d[\d.,]*\s*\D{1,6}$/.test(first.text.value));
  return almost ? [`${name} is read, sorted and compared as text, because of values such as ${example}.`] : [];
}

/** A JSON list, or names parted by pipes, or else by semicolons, or else by commas. */
function splitList(cell: SourceCell): Value[] {
  const text = textOf(cell) ?? '';
  if (/^\[.*\]$/s.test(text)) {
    try {
      return (JSON.parse(text) as unknown[]).map(jsonText);
    } catch {
      // A name that happens to be in brackets.
    }
  }
  const separator = ['|', ';'].find((mark) => text.includes(mark)) ?? ',';
  return text
    .split(separator)
    .map((name) => name.trim())
    .filter(Boolean);
}

function instantOf(text: string, order: DateOrder, timeZone: string): number | undefined {
  const moment = readMoment(text, order);
  return parseInstant(moment ? momentText(moment) : text.trim(), moment?.zoned ? 'UTC' : timeZone);
}

function reader({ name, at, profile, spelling }: Column, type: ValueType, timeZone: string): (row: SourceRow) => Value {
  const about = type === 'number' ? 'decimal' : 'dateOrder';
  const doubtful = type === 'text' || spelling[about] ? undefined : profile[about].ambiguous;
  if (doubtful) throw ambiguity(about, name, doubtful);
  return ({ cells, line }) => {
    const text = textOf(cells[at]);
    if (!text || type === 'text' || (type === 'number' && typeof cells[at] !== 'string')) return text;
    const value =
      type === 'number'
        ? (readNumber(withoutCurrency(text), spelling.decimal ?? 'point') ??
          (profile.counts.number < profile.filled - profile.blanks ? text : undefined))
        : instantOf(text, spelling.dateOrder ?? 'dmy', timeZone);
    if (value !== undefined) return String(value);
    throw badFile(
      `“${text}” in ${name} on line ${line} is not a ${type} as the rest of the file spells them.`,
      'Correct it, or leave it empty.',
    );
  };
}

function columnsOf(names: string[], rows: SourceRow[], given: Spelling): Column[] {
  const profiles = names.map((_, at) => {
    const profile = new FieldProfile(false);
    for (const { cells, line } of rows) {
      const cell = cells[at];
      profile.add(typeof cell === 'string' ? withoutCurrency(cell) : cell, line);
    }
    return profile;
  });
  const spellings = decideSpellings(profiles, { ...given, assumePoint: true });
  return profiles.map((profile, at) => ({
    name: names[at] ?? '',
    at,
    type: typeOf(profile),
    profile,
    spelling: spellings[at] ?? {},
  }));
}

/** Makes a source of plain rows, telling roles by the columns' names and types by their values. */
export function readRecords(names: string[], rows: SourceRow[], options: Spelling & { timeZone?: string }): Dataset {
  const broken = rows.find(({ problem }) => problem);
  if (broken)
    throw badFile(
      `Line ${broken.line} cannot be read. ${broken.problem}`,
      'Look for a missing quote or a stray separator.',
    );
  const { timeZone = 'UTC' } = options;
  const columns = columnsOf(names, rows, options);
  const id = likelyColumn(columns, 'id');
  const title =
    likelyColumn(columns, 'title') ?? columns.find((column) => column.type === 'text' && column !== id) ?? columns[0];
  if (!title) throw badFile('The file has no columns.', 'Give it a header and some rows.');

  const readId = id && reader(id, id.type === 'number' && !id.profile.first.text ? 'number' : 'text', timeZone);
  const ids = rows.map((row, at) => (readId ? readId(row) : String(at + 1)));
  const schema = emptySchema(timeZone, idType(ids, id?.name ?? 'id'));
  const readers: ((row: SourceRow, at: number) => Cell)[] = [
    (_, at) => ids[at] ?? null,
    reader(title, 'text', timeZone),
  ];
  const addSlot = (slot: Slot, read: (row: SourceRow) => Cell): number => {
    readers.push(read);
    return schema.slots.push(slot) - 1;
  };
  const notes = id ? [] : ['There is no id column, so the rows are numbered from 1.'];
  schema.aliases.push([fieldName(title.name), 'title'], [fieldName(id?.name ?? 'id'), 'entry_id']);

  let free = columns.filter((column) => column !== id && column !== title);
  let lists = 0;
  for (const [mapped, roles] of Object.entries(ROLE_SLOTS)) {
    const column = likelyColumn(free, mapped as MappedRole);
    if (!column) continue;
    // The status role hides every row that is not open, which would be all of them where statuses have other names.
    if (mapped === 'status' && !rows.some(({ cells }) => fold(textOf(cells[column.at]) ?? '') === 'open')) continue;
    const type = mapped.endsWith('_date') ? 'date' : 'text';
    const many = mapped === 'categories' || mapped === 'tags';
    const slot = many
      ? addSlot({ type, list: lists++ }, ({ cells }) => splitList(cells[column.at]))
      : addSlot({ type }, reader(column, type, timeZone));
    for (const role of roles) schema.roles[role] = slot;
    schema.aliases.push([fieldName(column.name), mapped]);
    free = free.filter((other) => other !== column);
  }
  for (const column of free) {
    notes.push(...typeNote(column));
    const { name, type, at, profile } = column;
    const few = (): boolean =>
      new Set(rows.map(({ cells }) => textOf(cells[at]))).size <= Math.min(MAX_OPTIONS, rows.length / 3);
    const slot = addSlot({ type }, reader(column, type, timeZone));
    schema.fields.push({
      name: fieldName(name, schema.fields),
      type,
      searchable: true,
      slot,
      options: type === 'text' && profile.maxLength <= 40 && few(),
    });
  }
  return { schema, entries: rows.map((row, at) => readers.map((read) => read(row, at))), notes };
}
