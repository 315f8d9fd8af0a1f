import { quoteString } from '../../sql/quote';
import { type ColumnType, familyOf, integerRange, lobBytes, maxBytesPerCharacter } from '../model';
import type { Stored } from './conversions';

// Each value is SQL.

/** Longer than a TEXT, which is enough to show what the larger types lose. */
const LONGEST = 70_000;
const MOST_MEMBERS = 1000;

const SHAPES: Record<string, string> = {
  point: 'POINT(# 2)',
  linestring: 'LINESTRING(0 0, # 2)',
  polygon: 'POLYGON((0 0, # 0, 0 2, 0 0))',
  multipoint: 'MULTIPOINT(0 0, # 2)',
  multilinestring: 'MULTILINESTRING((0 0, # 2))',
  multipolygon: 'MULTIPOLYGON(((0 0, # 0, 0 2, 0 0)))',
  geometrycollection: 'GEOMETRYCOLLECTION(POINT(# 2))',
};

function shape(name: string, n: number, srid = 0): string {
  return `ST_GeomFromText('${(SHAPES[name] ?? 'POINT(# 2)').replace('#', String(1 + (n % 80)))}', ${srid})`;
}

function quoted(...texts: string[]): string[] {
  return texts.map((text) => quoteString(text));
}

/** An unremarkable value, which differs for each `n` from 1 as far as the type allows. */
export function plainValue({ name, values = [], length = 1 }: ColumnType, n: number, srid?: number): string {
  const moment = new Date(Date.UTC(2001, 0, n, 12, 0, n)).toISOString();
  switch (familyOf(name)) {
    case 'enum':
      return quoteString(values[(n - 1) % values.length] ?? '');
    case 'temporal':
      if (name === 'year') return String(2000 + n);
      return `'${name === 'time' ? moment.slice(11, 19) : moment.slice(0, 10)}'`;
    case 'spatial':
      return shape(name, n, srid);
    case 'other':
      if (name === 'vector') return `REPEAT(x'0000803F', ${length})`;
      if (name === 'uuid') return `'123e4567-e89b-12d3-a456-${String(n).padStart(12, '0')}'`;
      return name === 'inet4' ? `'10.0.${n >> 8}.${n & 255}'` : `'2001:db8::${n}'`;
    case 'integer':
    case 'decimal':
    case 'float':
    case 'bit':
      return String(n);
    default:
      return `'${n}'`;
  }
}

function numberEnds({ name, length = 10, scale, unsigned }: ColumnType): string[] {
  const signed = (most: string): string[] => (unsigned ? [most] : [most, `-${most}`, '-1']);
  if (scale === undefined) {
    const [most, finest] =
      name === 'float' ? ['3.4e38', '1.2345678'] : ['1.7976931348623157e308', '1.2345678901234567'];
    return ['0', '0.1', finest, '1e-30', ...signed(most)];
  }
  const fraction = (digits: string): string => (scale > 0 ? `.${digits}` : '');
  const least = `0${fraction('1'.padStart(scale, '0'))}`;
  return ['0', least, ...signed(`${'9'.repeat(length - scale) || '0'}${fraction('9'.repeat(scale))}`)];
}

function textEnds({ type, encoding }: Stored): string[] {
  const bytes = lobBytes(type.name);
  const longest = Math.min(LONGEST, bytes ?? type.length ?? 1);
  const width = maxBytesPerCharacter(encoding.charset);
  const widest = width === 4 ? '😀' : width === 1 ? 'é' : '名';
  const fitting = ['', 'a', 'A ', 'é', widest, '0', '007', '1e2', '-1.5', '2020-02-29', "it's \\"].filter(
    (text) => [...text].length <= longest,
  );
  const mostWide = bytes ? Math.floor(longest / width) : longest;
  return [...quoted(...fitting), `REPEAT('x', ${longest})`, `REPEAT('${widest}', ${mostWide})`];
}

function momentEnds({ name, length = 0 }: ColumnType, zeroDates: boolean): string[] {
  const last = `23:59:59${length > 0 ? `.${'9'.repeat(length)}` : ''}`;
  if (name === 'year') return ['0', '1901', '2155'];
  if (name === 'time') return quoted('00:00:00', last, '838:59:59', '-838:59:59');
  // A TIMESTAMP's ends depend on the time zone, so these stay a day inside them.
  const [first, final] = name === 'timestamp' ? ['1970-01-02', '2038-01-17'] : ['1000-01-01', '9999-12-31'];
  const time = name === 'date' ? '' : ` ${last}`;
  return quoted(first, `2020-02-29${time}`, final + time, ...(zeroDates ? ['0000-00-00'] : []));
}

/** The values at which a type is most likely to be hurt: its ends, zero, every member, the longest and widest text. */
export function boundaryValues(stored: Stored, { srid, zeroDates }: { srid?: number; zeroDates: boolean }): string[] {
  const { type } = stored;
  const { name, values = [], length = 1 } = type;
  switch (familyOf(name)) {
    case 'integer': {
      const { min, max } = integerRange(name, !!type.unsigned);
      return ['0', '2', String(max), ...(min < 0n ? ['-1', String(min)] : [])];
    }
    case 'decimal':
    case 'float':
      return numberEnds(type);
    case 'bit':
      return ['0', String(2n ** BigInt(length) - 1n)];
    case 'char':
    case 'text':
      return textEnds(stored);
    case 'binary':
    case 'blob':
      return ["''", "x'00'", "'a'", `REPEAT(x'FF', ${Math.min(LONGEST, lobBytes(name) ?? length)})`];
    case 'enum':
      return quoted(...values.slice(0, MOST_MEMBERS), ...(name === 'set' ? ['', values.join()] : []));
    case 'temporal':
      return momentEnds(type, zeroDates);
    case 'json':
      return quoted('null', '[]', '"😀"', '[1, 2]', '{"a": 1.5, "b": 9007199254740993}');
    case 'spatial':
      return (name === 'geometry' ? Object.keys(SHAPES) : [name]).map((kind) => shape(kind, 7, srid));
    case 'other':
      return [plainValue(type, 255)];
  }
}
