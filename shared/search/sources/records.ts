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

function typeOf({ counts, filled, blanks }: FieldProfile): ValueType {
  if (filled === blanks) return 'text';
  if (counts.number === filled - blanks) return 'number';
  return counts.date === filled - blanks ? 'date' : 'text';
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
        ? readNumber(text, spelling.decimal ?? 'point')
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
    for (const { cells, line } of rows) profile.add(cells[at], line);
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

  const readId = id && reader(id, id.type === 'number' ? 'number' : 'text', timeZone);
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
