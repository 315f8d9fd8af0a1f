import { withJsonType } from '../schema/compare';
import { type Column, type ColumnType, isKnownType, type Vendor } from '../schema/model';
import { parseColumn } from '../schema/parse';
import { printType } from '../schema/print';
import { has } from '../sql/capabilities';
import { type Token, tokenize } from '../sql/lexer';
import { editColumn, isNumeric, originalColumn, withLength, withTypeName } from './columns';
import { sameData, type TableDraft } from './draft';
import { COLUMN_TYPES, typeSpec } from './type-catalogue';

const SIGN_WORDS = ['UNSIGNED', 'SIGNED', 'ZEROFILL'];
const LATER_WORDS = [...SIGN_WORDS, 'PRECISION', 'VARYING'];

interface WrittenType {
  readonly type: ColumnType;
  readonly saysSize: boolean;
  readonly saysSign: boolean;
}

/** MariaDB keeps JSON as checked text, which is shown as the `json` that was asked for. */
export function typeText(column: Column): string {
  return printType(withJsonType(column).type);
}

function tryColumn(definition: string): Column | undefined {
  try {
    return parseColumn(`c ${definition}`);
  } catch {
    return undefined;
  }
}

function outsideParentheses(tokens: readonly Token[]): Token[] {
  const open = tokens.findIndex(({ text }) => text === '(');
  const close = tokens.findIndex(({ text }) => text === ')');
  return open < 0 ? [...tokens] : [...tokens.slice(0, open), ...(close < 0 ? [] : tokens.slice(close + 1))];
}

/** The type, or what is wrong with the text. */
function readType(text: string): WrittenType | string {
  const tokens = tokenize(text, { comments: true });
  const [first, ...later] = outsideParentheses(tokens);
  if (!first) return 'Write a type, such as int or varchar(100).';
  const name = first.text.toLowerCase();
  const saysSize = tokens.some((token) => token.text === '(');
  // The parser insists on a length or members, which a bare name takes from the column.
  const bare = tokens.length === 1 && isKnownType(name);
  const column: Partial<Column> | undefined = bare ? { type: { name } } : tryColumn(text);
  if (!column?.type && !isKnownType(name) && !tryColumn(name)) return `There is no type ${first.text}.`;
  const stray = later.find(({ upper }) => !LATER_WORDS.includes(upper));
  if (stray) return `Write only the type here, without ${text.slice(stray.start).trim()}.`;
  if (!column?.type) {
    return name === 'enum' || name === 'set'
      ? `Write the values in quotes, as in ${name}('a','b').`
      : 'Write the size in whole numbers, as in varchar(100) or decimal(10,2).';
  }
  const { type } = column;
  if (column.autoIncrement) return 'Write bigint unsigned, and tick Auto-increment.';
  if (column.charset) return `Write ${type.name}, and choose its character set under More.`;
  const saysSign = later.some(({ upper }) => SIGN_WORDS.includes(upper));
  if (saysSign && !isNumeric(type.name)) return `Only a number has a sign, and ${type.name} is not one.`;
  if (type.length !== undefined && !typeSpec(type.name)?.size && type.name !== 'year') {
    return `${type.name} takes no size.`;
  }
  const isBoolean = name.startsWith('bool');
  return { type, saysSize: saysSize || isBoolean, saysSign: saysSign || isBoolean };
}

export function typeTextFault(text: string): string | undefined {
  const written = readType(text);
  return typeof written === 'string' ? written : undefined;
}

/**
 * The column with the type that `text` names, or nothing if it names none. Under another type's name, a sign or size
 * that the text leaves out is kept. Under the same name, leaving it out is how it is removed.
 */
export function withTypeText(column: Column, text: string, original?: Column): Column | undefined {
  if (text.trim() === typeText(column)) return column;
  const written = readType(text);
  if (typeof written === 'string') return undefined;
  const { type, saysSize, saysSign } = written;
  if (type.name === 'json' && original && typeText(original) === 'json') {
    const { charset, collation, check } = original;
    return { ...withTypeName(column, 'json'), type: original.type, charset, collation, check: check ?? column.check };
  }
  const holdsJson = typeText(column) !== printType(column.type);
  const carried = withTypeName(holdsJson ? { ...column, check: undefined } : column, type.name, original);
  const sameName = column.type.name === type.name;
  const needsSize = typeSpec(type.name)?.size?.required || carried.type.values !== undefined;
  const { length, scale, values } = saysSize || (sameName && !needsSize) ? type : carried.type;
  const { unsigned, zerofill } = saysSign || sameName ? type : carried.type;
  const typed = { ...carried, type: { name: type.name, length, scale, values, unsigned, zerofill } };
  return length === column.type.length ? typed : withLength(typed, length);
}

/** Text that names no type changes nothing, and waits beside the column as a problem. */
export function commitType(entry: TableDraft, at: number, text: string): TableDraft {
  const column = entry.table.columns[at];
  if (!column) return entry;
  const typed = withTypeText(column, text, originalColumn(entry, at));
  const tracks = entry.tracks.map((track, n) => (n === at ? { ...track, typedType: typed ? undefined : text } : track));
  return { ...(typed && !sameData(typed, column) ? editColumn(entry, at, () => typed) : entry), tracks };
}

/** What a change of type takes from a column. */
export function lostAttributes(before: Column, after: Column): string[] {
  const attributes = (column: Column): Record<string, unknown> => ({
    UNSIGNED: column.type.unsigned,
    ZEROFILL: column.type.zerofill,
    AUTO_INCREMENT: column.autoIncrement,
    'ON UPDATE': column.onUpdate,
    'its character set': column.charset ?? column.collation,
    SRID: column.srid !== undefined,
  });
  const [had, kept] = [attributes(before), attributes(after)];
  return Object.keys(had).filter((name) => had[name] && !kept[name]);
}

/** Types that begin as typed, then those that hold the text. */
export function suggestTypes(text: string, vendor: Vendor | undefined): string[] {
  const typed = text.trimStart().toLowerCase();
  const [, stem, word = ''] = /^(.*\S)\s+(\w*)$/.exec(typed) ?? [];
  if (stem !== undefined) {
    const written = readType(stem);
    const signless = typeof written !== 'string' && isNumeric(written.type.name) && !written.saysSign;
    const signs = signless ? SIGN_WORDS.map((sign) => sign.toLowerCase()) : [];
    return signs.filter((sign) => sign.startsWith(word)).map((sign) => `${stem} ${sign}`);
  }
  const offered = COLUMN_TYPES.filter(({ needs }) => !needs || has(vendor, needs)).map(({ name }) => name);
  return [...offered, 'boolean']
    .filter((name) => name.includes(typed))
    .sort((a, b) => Number(b.startsWith(typed)) - Number(a.startsWith(typed)));
}
